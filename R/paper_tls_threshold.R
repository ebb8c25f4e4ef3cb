#' Thresholds for the TLS hypergraph
#'
#' `tls_threshold()` takes the threshold from the data, as a quantile of the triples' residuals.
#' `theory_threshold()` gives the two that the paper derives for known noise.
#'
#' Of M residuals, `tls_threshold()` returns the one of rank `round(theta * M)`, or the smallest if
#' that is 0. The triple that it belongs to is a hyperedge. With k lines of equal size, a share
#' `theta = 1 / k^2` of the triples lie within one line. The residuals of all triples are never
#' held in memory. On noiseless data the quantile is rounding error, so the result is never below
#' `32 * sqrt(p) * .Machine$double.eps` times the median size of a point's largest coordinate.
#'
#' For almost exact recovery the theory takes \eqn{t = \sqrt\sigma}{t = sqrt(sigma)}, and for exact
#' recovery \eqn{t^2 = \sigma \sqrt{\log n}\, (n \log n)^{-1/\rho}}{t^2 = sigma sqrt(log n) (n log
#' n)^(-1/rho)}. Both suppose lines of length near 1, and both are asymptotic: at moderate noise
#' the quantile does much better.
#'
#' @inheritParams tls_hypergraph
#' @param theta One number from 0 to 1: the share of triples that should be hyperedges.
#' @param m `NULL` to use all triples, or one whole number: how many to draw, independently.
#' @param sigma One positive number: the standard deviation of the noise.
#' @param n One whole number: the number of points. Needed for exact recovery.
#' @param rho One number in (0, 1]: how the points pile up at the crossing, as in [rlinemix()].
#' @param recovery One string: the regime that the threshold is for.
#' @return One number.
#' @examples
#' x <- MASS::whiteside[c("Temp", "Gas")]
#' threshold <- tls_threshold(x)
#' nrow(tls_hypergraph(x, threshold)) / choose(nrow(x), 3)
#'
#' theory_threshold(sigma = 1e-6, n = 200, recovery = "exact")
#' @export
tls_threshold <- function(x, theta = 1 / 4, m = NULL,
                          threads = getOption("lineclust.threads", 2), ...) {
  check_dots_empty(...)
  points <- as_points(x, min_rows = 3)
  theta <- check_number(theta, "theta", 0, 1)
  threads <- check_threads(threads)
  if (!is.null(m)) {
    return(sampled_threshold(points, draw_triples(nrow(points), m), theta))
  }
  if (4 * nrow(points)^2 > memory_limit()) {
    abort(
      "`x` has ", format_count(nrow(points)), " points, too many to visit every triple. ",
      "Give `m` to sample the triples, or use lineclust()."
    )
  }
  rank <- quantile_rank(theta, choose(nrow(points), 3))
  max(cpp_residual_order_statistic(points, rank, threads), cpp_rounding_residual(points))
}

#' @rdname tls_threshold
#' @export
theory_threshold <- function(sigma, n = NULL, rho = 1, recovery = c("almost_exact", "exact"), ...) {
  check_dots_empty(...)
  sigma <- check_number(sigma, "sigma", lower = 0, open = TRUE)
  rho <- check_number(check_number(rho, "rho", upper = 1), "rho", lower = 0, open = TRUE)
  if (check_choice(recovery, "recovery", c("almost_exact", "exact")) == "almost_exact") {
    return(sqrt(sigma))
  }
  n <- check_count(n, "n", lower = 3)
  sqrt(sigma * sqrt(log(n))) * (n * log(n))^(-1 / (2 * rho))
}

quantile_rank <- function(theta, count) max(round(theta * count), 1)

draw_triples <- function(n, m) {
  m <- check_count(m, "m")
  check_memory(40 * m, paste("A sample of", format_count(m), "triples"), "Lower `m`")
  cpp_random_triples(n, m)
}

sampled_threshold <- function(points, triples, theta) {
  rank <- quantile_rank(theta, nrow(triples))
  residuals <- sort(cpp_tls_residual(points, triples), partial = rank)
  max(residuals[rank], cpp_rounding_residual(points))
}
