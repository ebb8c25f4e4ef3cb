#' Log likelihood of a fit
#'
#' The log density of the fitted mixture, in the units of the data, summed over the complete rows.
#' It makes [AIC()] and [BIC()] work.
#'
#' The degrees of freedom count each flat's position, share, noise level, spread and any bend or
#' flare, the shape of the noise and of its tails, and the background that takes the outliers. A
#' noise level that was given as `sigma` is counted too.
#'
#' [lineclust()] does not choose k by BIC. Its own criterion, in `fit$criterion`, charges more for
#' a thin line, because chance alignments are many. The two may disagree.
#'
#' @inheritParams coef.lineclust
#' @param use.fallback Ignored; some functions in 'stats' pass it.
#' @return `logLik()`: one number of class `logLik`, with the attributes `df` and `nobs`.
#'
#'   `nobs()`: the number of complete rows, outliers included.
#' @examples
#' one <- lineclust(Gas ~ Temp, data = MASS::whiteside, k = 1)
#' two <- update(one, k = 2)
#' logLik(two)
#' BIC(one, two)
#' @export
logLik.lineclust <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  value <- call_model(cpp_log_likelihood, fit, complete_points(fit))
  structure(value, df = count_parameters(fit), nobs = fit$n, class = "logLik")
}

#' @rdname logLik.lineclust
#' @importFrom stats nobs
#' @export
nobs.lineclust <- function(object, ..., use.fallback = FALSE) { # nolint: object_name.
  check_dots_empty(...)
  check_fit(object)$n
}

count_parameters <- function(fit) {
  model <- fit$model
  p <- length(model$columns)
  shares <- fit$k + fit$outliers - 1
  background <- if (length(model$background$mean)) p * (p + 3) / 2 else 2 * p
  flats <- vapply(model$components, flat_parameters, numeric(1))
  noise <- is.finite(model$tails) + metric_parameters(fit) + 2 * length(model$idle$columns)
  sum(flats) + shares + fit$outliers * background + noise
}

flat_parameters <- function(flat) {
  dim <- ncol(flat$basis)
  codim <- nrow(flat$basis) - dim
  # A normal spread has a mean and an sd, an even one two ends; a further step or a pile adds two.
  spread <- vapply(flat$profiles, function(axis) {
    2 * (max(length(axis$log_heights), 1) + (axis$pile_rho < 1))
  }, numeric(1))
  warp <- codim * (length(flat$bend) > 0) + (flat$flare != 0)
  (dim + 1) * codim + choose(dim, 2) + sum(spread) + 1 + warp
}

# Across a hyperplane there is one direction, so the noise has no shape to estimate.
metric_parameters <- function(fit) {
  metric <- fit$model$metric
  p <- nrow(metric)
  if (fit$k == 0 || all(fit$dim == p - 1) || all(metric == diag(p))) {
    return(0)
  }
  sum(metric[upper.tri(metric, diag = TRUE)] != 0) - 1
}
