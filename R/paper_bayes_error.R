#' The model's density, its oracle, and the error that no method can beat
#'
#' These describe the model of [rlinemix()] with random labels, the power law, isotropic noise and
#' no outliers. An oracle that knows the two lines does best by giving each point to the nearer
#' one. It errs with probability
#' \deqn{2\, E[\Phi(V \cos(\alpha/2) / \sigma)\, \Phi(-V \sin(\alpha/2) / \sigma)],}{2 E[Phi(V
#' cos(angle / 2) / sigma) Phi(-V sin(angle / 2) / sigma)],}
#' which is of order \eqn{\sigma^\rho}{sigma^rho} for small noise. So exact recovery of n labels
#' needs `sigma` well below `n^(-1 / rho)`.
#'
#' The bound is on the mean: on one data set a method may do better by luck. Also,
#' [misclassified()] swaps the two labels when that helps, so it falls below the bound where the
#' error is near one half.
#'
#' The integrals use Gaussian quadrature fitted to the power law, and are good to about ten
#' significant digits, also for tiny noise and, with `log = TRUE`, far from the lines.
#'
#' @param angle Numbers above 0 and below pi: the angle between the lines, in radians.
#' @param sigma Numbers: the standard deviation of the noise. Only `bayes_error()` allows 0.
#' @param rho Numbers above 0 and at most 1: the exponent of the power law. `bayes_error()` takes
#'   vectors of one common length for `angle`, `sigma`, `rho` and `n`, or single numbers; the other
#'   functions take single numbers.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param n Whole numbers: how many points there are.
#' @param x Numeric matrix or data frame with one row per point, none missing. It has two columns,
#'   or as many as `flats`.
#' @param log `TRUE` or `FALSE`: whether to return the logarithm.
#' @param flats In place of `angle`, a list of matrices of corners as in [rflatmix()]. Each point
#'   goes to the nearest flat, extended without end. With unequal sizes or noise, or with outliers,
#'   that is no longer the best rule.
#' @return `bayes_error()`: the oracle's expected number of errors among `n` points, which by
#'   default is its probability of error.
#'
#'   `dlinemix()`: the density at each point.
#'
#'   `oracle_labels()`: an integer per point, numbered like the sampler's `line`.
#' @examples
#' bayes_error(angle = pi / 3, sigma = c(0.001, 0.01, 0.1))
#'
#' set.seed(1)
#' d <- rlinemix(5000, angle = pi / 3, sigma = 0.02)
#' sum(oracle_labels(d[c("x", "y")], angle = pi / 3) != d$line)
#' bayes_error(angle = pi / 3, sigma = 0.02, n = 5000)
#'
#' sum(dlinemix(d[c("x", "y")], angle = pi / 3, sigma = 0.02, log = TRUE))
#' @export
bayes_error <- function(angle, sigma, rho = 1, ..., n = 1) {
  check_dots_empty(...)
  given <- list(
    angle = check_angles(angle), sigma = check_each(sigma, "sigma", 0), rho = check_rhos(rho),
    n = check_each_count(n, "n", lower = 0)
  )
  each <- Map(one_or_each, given, names(given), max(lengths(given)), "setting")
  error <- double(length(each$rho))
  for (rows in split(seq_along(error), match(each$rho, each$rho))) {
    error[rows] <- cpp_bayes_error(each$angle[rows], each$sigma[rows], each$rho[rows[1]])
  }
  each$n * error
}

#' @rdname bayes_error
#' @export
dlinemix <- function(x, angle, sigma, rho = 1, ..., log = FALSE) {
  check_dots_empty(...)
  points <- as_plane_points(x)
  sigma <- check_number(sigma, "sigma", 0, largest_value, open = TRUE)
  log <- check_flag(log, "log")
  density <- cpp_two_lines_log_density(points, check_angle(angle), sigma, check_rho(rho))
  if (log) density else exp(density)
}

#' @rdname bayes_error
#' @export
oracle_labels <- function(x, angle = NULL, ..., flats = NULL) {
  check_dots_empty(...)
  if (is.null(check_present(angle, "angle")) == is.null(check_present(flats, "flats"))) {
    abort("Give either `angle`, for the lines of rlinemix(), or `flats`, for those of rflatmix().")
  }
  if (is.null(angle)) {
    return(nearest_piece(as_points(x), lapply(check_corners(flats), piece_from_corners)))
  }
  points <- as_plane_points(x)
  check_angle(angle)
  # At every angle the axes bisect the two lines, so the signs decide, with no rounding.
  1L + as.vector(sign(points[, 1]) * sign(points[, 2]) < 0)
}

nearest_piece <- function(points, pieces) {
  p <- length(pieces[[1]]$centre)
  if (ncol(points) != p) {
    abort("`x` has ", ncol(points), " columns and `flats` has ", p, ". Select the coordinates.")
  }
  unit <- binary_unit(c(points, unlist(pieces)))
  points <- points / unit
  nearest <- integer(nrow(points))
  least <- rep(Inf, nrow(points))
  for (j in seq_along(pieces)) {
    basis <- qr.Q(edge_decomposition(pieces[[j]]))
    distance <- cpp_squared_distance_to_piece(points, pieces[[j]]$centre / unit, basis)
    nearest[distance < least] <- j
    least <- pmin(least, distance)
  }
  nearest
}
