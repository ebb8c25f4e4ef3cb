#' Standardised residuals
#'
#' Each row's residual from its own line, over the standard deviation that the fit gives it there.
#' That allows for the line's own noise, for its growth along the line, and for any known errors. So
#' these residuals rank the odd rows of a whole fit, where the raw ones would rank the noisy places.
#'
#' For regressions with no constraint they also allow for a row's leverage within its line, and for
#' one regression with even noise they are those of [lm()]. With `random`, the groups' effects count
#' as noise. Where a line has heavy tails, values beyond 3 are not rare. With a
#' [`family`][glm-mixtures] they are standardised deviance residuals, as for [glm()].
#'
#' @param model A fit of regressions or hyperplanes from [lineclust()].
#' @param ... Must be empty.
#' @return A numeric vector with one entry per row of the fitted data, positive above the line.
#'   Outliers and incomplete rows have no line, and are `NA`.
#' @seealso [residuals()][fitted.lineclust]
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs, k = 2, noise = "response")
#' MASS::crabs[order(-abs(rstandard(fit)))[1:3], ]
#' @importFrom stats rstandard
#' @export
rstandard.lineclust <- function(model, ...) {
  check_dots_empty(...)
  fit <- check_fit(model, "model")
  check_hyperplanes(fit, "rstandard()", "Use predict(type = \"distance\").")
  standardise <- if (is_glm(fit)) standard_deviances else standard_residuals
  on_own_lines(fit, own_rows(fit), fit$cluster, standardise)
}

standard_residuals <- function(fit, j, rows, leverage = TRUE) {
  # They are measured along the last column that the line's equation involves.
  normal <- standard_normal(fit, j)
  column <- max(which(normal != 0))
  factors <- double(ncol(rows$points))
  factors[fit$model$columns] <- normal / normal[column] * fit$view$scale[column] / fit$view$scale
  residuals <- drop(crossprod(t(rows$points) - fit$centre[j, ], factors))
  noise <- noise_along(fit, j, to_working(fit, rows$points), column)
  if (!is.null(rows$se)) noise <- row_lengths(cbind(noise, combined_errors(rows, factors)))
  residuals / (noise * if (leverage) sqrt(1 - leverages(fit, j, rows, noise)) else 1)
}

# Of each of line j's rows; 0 under a constraint.
leverages <- function(fit, j, rows, noise) {
  bound <- c(fit$settings[c("point", "shared", "direction", "random")], fit[["through"]])
  if (!is_regression(fit) || fit$settings$parallel || length(unlist(bound)) > 0) {
    return(0)
  }
  centred <- t(t(rows$points) - fit$centre[j, ])
  hat_values(cbind(1, centred[, -ncol(centred), drop = FALSE]), rows$weights, noise)
}

# Of one sighting of each row. It is NaN where the line must pass through the row.
hat_values <- function(design, weights, noise) {
  weights <- weights %or% 1
  values <- stats::hat(design * sqrt(weights) * min(noise) / noise, FALSE) / pmax(weights, 1)
  replace(values, values > 1 - negligible_entry, NaN)
}
