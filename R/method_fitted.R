#' Fitted values and residuals
#'
#' Splits each point into a part on its own line and a remainder, so that the fitted values and
#' the residuals add up to the data.
#'
#' * `"response"` moves a point along the last column only, as [lm()] does. It needs regressions
#'   or hyperplanes, such as lines in two columns or planes in three, and is `NA` on one that is
#'   exactly vertical.
#' * `"projection"` moves it to the nearest place on the line, in the units of the data. The length
#'   of the residual is then the distance that [predict()][predict.lineclust] gives. In a
#'   regression the predictors are exact, and stay as they are.
#'
#' @inheritParams coef.lineclust
#' @param type One string: `"response"` or `"projection"`. `NULL` means the first for regressions
#'   and for hyperplanes fitted by a formula with a response, and the second otherwise. With a
#'   [`family`][glm-mixtures] the residuals are `"response"`, `"pearson"` or `"deviance"`.
#' @return For `"response"`, a numeric vector with one entry per row of the fitted data. For
#'   `"projection"`, a matrix of the same shape as those data. Outliers and incomplete rows have no
#'   line, and are `NA`.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' plot(fitted(fit), residuals(fit), col = fit$cluster)
#' head(fitted(fit, "projection"))
#' @export
fitted.lineclust <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  if (is_glm(fit)) {
    check_choice(check_present(type, "type") %or% "response", "type", "response")
    return(own_means(fit))
  }
  residuals <- residuals.lineclust(fit, type)
  observed <- if (is.matrix(residuals)) fit$points else observed_response(own_rows(fit))
  as.vector(observed) - residuals
}

#' @rdname fitted.lineclust
#' @export
residuals.lineclust <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  check_present(type, "type")
  if (is_glm(fit)) {
    return(family_residuals(fit, type))
  }
  if (is.null(type)) type <- if (solves_response(fit)) "response" else "projection"
  if (check_choice(type, "type", c("response", "projection")) == "projection") {
    return(own_offsets(fit, fit$points, fit$cluster))
  }
  check_hyperplanes(fit, "`type = \"response\"`", "Use `type = \"projection\"`.")
  response_residuals(fit, fit$points, fit$cluster)
}

observed_response <- function(rows) unname(rows$points[, ncol(rows$points)]) + (rows$offset %or% 0)

own_offsets <- function(fit, points, cluster) {
  offsets <- matrix(NA_real_, nrow(points), ncol(points))
  colnames(offsets) <- variable_names(fit)
  rows <- rows_by_line(fit, cluster)
  for (j in which(lengths(rows) > 0)) {
    offsets[rows[[j]], ] <- offsets_from_flat(fit, j, points[rows[[j]], , drop = FALSE])
  }
  offsets
}

response_residuals <- function(fit, points, cluster) {
  residuals <- rep(NA_real_, nrow(points))
  rows <- rows_by_line(fit, cluster)
  for (j in which(lengths(rows) > 0)) {
    residuals[rows[[j]]] <- residuals_on(fit, j, points[rows[[j]], , drop = FALSE])
  }
  residuals
}
