#' Residual sum of squares and degrees of freedom
#'
#' Both count the points that lie on a line, each with its own line and as often as its weight says.
#' Outliers are left out. For one regression with no outliers they are those of [lm()]. With a
#' [`family`][glm-mixtures] the residuals are the deviance residuals of [glm()].
#'
#' They take the labels as known, so an F test made from them would find too many lines. Compare
#' fits with [anova()][anova.lineclust] or [BIC()].
#'
#' @inheritParams coef.lineclust
#' @return `deviance()`: one number, the sum of the squared [residuals()][fitted.lineclust]. On a
#'   vertical line, which gives no response, the distance from the line is used.
#'
#'   `df.residual()`: one number, the count of those residuals less that of the free coefficients.
#'   A point has one residual for each direction across its flat, such as two about a line in three
#'   columns.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside, noise = "response")
#' sqrt(deviance(fit) / df.residual(fit))
#' @importFrom stats deviance
#' @export
deviance.lineclust <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  if (is_glm(fit)) {
    return(sum((fit$given$weights %or% 1) * family_residuals(fit, "deviance")^2, na.rm = TRUE))
  }
  cluster <- counted_cluster(fit)
  residuals <- row_lengths(own_offsets(fit, fit$points, cluster))
  if (solves_response(fit)) {
    upright <- response_residuals(fit, fit$points, cluster)
    residuals[!is.na(upright)] <- upright[!is.na(upright)]
  }
  sum((fit$given$weights %or% 1) * residuals^2, na.rm = TRUE)
}

#' @rdname deviance.lineclust
#' @importFrom stats df.residual
#' @export
df.residual.lineclust <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  if (fit$k == 0) {
    return(0)
  }
  weights <- fit$given$weights %or% rep(1, length(fit$cluster))
  counts <- vapply(rows_by_line(fit), function(rows) sum(weights[rows]), 1)
  columns <- length(model_columns(fit$model))
  across <- if (is_regression(fit)) rep(1, fit$k) else columns - fit$dim
  sum(counts * across) - free_coefficients(fit, across, columns)
}

# A flat has a position in each direction `across` it, and a slope there for each of its own.
free_coefficients <- function(fit, across, columns) {
  along <- fit$dim
  if (is_regression(fit)) {
    aliased <- lapply(seq_len(fit$k), aliased_terms, fit = fit)
    along <- ncol(fit$points) - 1 - lengths(aliased)
  }
  along <- along - !is.null(fit$settings[["direction"]])
  slopes <- if (fit$settings$parallel) max(along * across) else sum(along * across)
  slopes <- slopes - (fit$k - 1) * sum(fit$settings[["shared"]][fit$model$columns], na.rm = TRUE)
  positions <- if (fit$settings$free_point) {
    min(columns, sum(across))
  } else if (length(fit$settings$point) > 0) {
    0
  } else {
    sum(across)
  }
  slopes + positions
}
