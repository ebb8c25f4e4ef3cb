#' Hyperedge probabilities and the expected similarity matrix
#'
#' The paper's analysis rests on two numbers: p, the probability that three points of one line form
#' a hyperedge, and q, the same for three points that are not all on one line.
#' `hyperedge_probability()` estimates both by drawing independent triples from [rlinemix()].
#'
#' Given the labels, they fix the mean of the similarity matrix W. Of N points, a pair on a line
#' with n points has the mean `(n - 2) * p + (N - n) * q`, and a pair on two lines `(N - 2) * q`.
#'
#' @inheritParams rlinemix
#' @param threshold Numbers, at least 0: thresholds on the TLS residual. All share one sample.
#' @param m One whole number: how many triples of each kind to draw.
#' @param labels Vector or factor, one label per point: its line. Every label counts as a line.
#' @param within,between One number from 0 to 1 each: p and q.
#' @return `hyperedge_probability()`: a data frame with one row per threshold and the columns
#'   `threshold`, `within` (p), `between` (q), and their standard errors `within_se` and
#'   `between_se`. An estimate of 0 or 1 has the standard error 0, but may be off by about `3 / m`.
#'
#'   `expected_similarity()`: an N x N symmetric matrix with a zero diagonal.
#' @seealso [tls_similarity()]
#' @examples
#' set.seed(1)
#' chance <- hyperedge_probability(0.03, angle = pi / 3, sigma = 0.01)
#' chance
#' expected_similarity(c(1, 1, 1, 2, 2), chance$within, chance$between)
#' @export
hyperedge_probability <- function(threshold, angle, sigma, rho = 1, ..., m = 1e5, along = NULL,
                                  noise = c("isotropic", "vertical")) {
  check_dots_empty(...)
  threshold <- check_each(threshold, "threshold", lower = 0)
  m <- check_count(m, "m")
  share_of_edges <- function(lines) {
    edges <- 0
    for (count in diff(c(seq(0, m - 1, by = triples_per_draw), m))) {
      d <- rlinemix(
        3 * count, angle, sigma, rho,
        labels = rep(lines, each = count), along = along, noise = noise
      )
      residuals <- cpp_tls_residual(cbind(d$x, d$y), matrix(seq_len(3 * count), count))
      edges <- edges + findInterval(threshold, sort(residuals))
    }
    edges / m
  }
  p <- share_of_edges(c(1, 1, 1))
  # A reflection swaps the lines, so two points on line 2 give the same probability.
  q <- share_of_edges(c(1, 1, 2))
  data.frame(
    threshold = threshold, within = p, between = q,
    within_se = sqrt(p * (1 - p) / m), between_se = sqrt(q * (1 - q) / m)
  )
}

# Keeps the memory to a few megabytes for any m.
triples_per_draw <- 5e4

#' @rdname hyperedge_probability
#' @export
expected_similarity <- function(labels, within, between, ...) {
  check_dots_empty(...)
  line <- number_groups(check_label_vector(labels, "labels"))
  within <- check_number(within, "within", 0, 1)
  between <- check_number(between, "between", 0, 1)
  n <- length(line)
  check_memory(8 * n^2, paste("The matrix for", format_count(n), "points"), "Give fewer `labels`")
  w <- matrix((n - 2) * between, n, n)
  for (rows in split(seq_len(n), line)) {
    w[rows, rows] <- (length(rows) - 2) * within + (n - length(rows)) * between
  }
  w[cbind(seq_len(n), seq_len(n))] <- 0
  w
}
