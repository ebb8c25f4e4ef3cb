#' Cluster a similarity matrix
#'
#' `spectral_labels()` runs k-means on the rows of the k leading eigenvectors, as in the paper's
#' Algorithm 1. `anchor_labels()` is the paper's simpler rule, which cuts a single row.
#'
#' The leading eigenvectors belong to the algebraically largest eigenvalues, repeated ones
#' included. Where the k-th eigenvalue equals the next, as in a zero matrix, the matrix does not
#' determine the clusters, and the labels are one of several equally good answers.
#'
#' k-means is Lloyd's method from k-means++ seeds, and the best of `restarts` runs is kept. It
#' returns a local optimum with no empty cluster. Each run's expected cost is within a factor
#' 8 (log k + 2) of the least (Arthur and Vassilvitskii, 2007). That is weaker than the factor
#' 1 + epsilon that the paper's theorems assume, which no number of restarts guarantees.
#'
#' The anchor rule gives the anchor's cluster every point whose similarity to the anchor is above
#' `cutoff`. For k above 2 it repeats on the points that remain, anchored on the first of them.
#'
#' @param w Symmetric numeric matrix, n x n, such as [tls_similarity()] gives.
#' @param k One whole number from 1 to n: the number of clusters.
#' @param restarts One whole number: how many times to run k-means.
#' @param anchor One whole number: the row to start from.
#' @param cutoff One number, or `NULL` to cut each anchor's row where the two parts have the least
#'   sum of squares. The paper's guarantee holds for any cutoff between the mean similarity within
#'   lines and that between them.
#' @param ... Must be empty.
#' @return An integer vector of n labels from 1 to k, numbered by falling cluster size.
#' @examples
#' set.seed(1)
#' d <- rlinemix(100, angle = pi / 3, sigma = 0.002)
#' w <- tls_similarity(d[c("x", "y")], threshold = 0.01)
#' table(spectral_labels(w), d$line)
#' table(anchor_labels(w), d$line)
#' @export
spectral_labels <- function(w, k = 2, restarts = 10, ...) {
  check_dots_empty(...)
  w <- check_similarity(w)
  k <- check_count(k, "k", upper = nrow(w))
  spectral_partition(w, k, check_count(restarts, "restarts"))$cluster
}

#' @rdname spectral_labels
#' @export
anchor_labels <- function(w, k = 2, anchor = 1, cutoff = NULL, ...) {
  check_dots_empty(...)
  w <- check_similarity(w)
  k <- check_count(k, "k", upper = nrow(w))
  anchor <- check_count(anchor, "anchor", upper = nrow(w))
  if (!is.null(cutoff)) cutoff <- check_number(cutoff, "cutoff")
  cluster <- rep(k, nrow(w))
  for (label in seq_len(k - 1)) {
    others <- setdiff(which(cluster == k), anchor)
    row <- w[others, anchor]
    joins <- row > if (is.null(cutoff)) two_means_cutoff(row) else cutoff
    cluster[c(anchor, others[joins])] <- label
    if (all(joins)) break
    anchor <- others[!joins][1]
  }
  by_falling_size(cluster, k)
}

spectral_partition <- function(w, k, restarts) {
  pairs <- with_context(cpp_leading_eigenpairs(w, k), "Cannot find the eigenvectors")
  list(
    cluster = by_falling_size(cpp_kmeans(pairs$vectors, k, restarts), k),
    eigenvalues = pairs$values,
    embedding = pairs$vectors
  )
}

# Renumbers labels 1 to k by falling size; equal sizes go by first appearance.
by_falling_size <- function(cluster, k) {
  match(cluster, order(-tabulate(cluster, k), match(seq_len(k), cluster)))
}

# The largest value of the lower group, in the best split of `values` into two.
two_means_cutoff <- function(values) {
  n <- length(values)
  if (n < 2) {
    return(Inf)
  }
  sorted <- sort(as.double(values))
  size <- as.double(seq_len(n - 1))
  between <- abs(cumsum(sorted - mean(sorted))[size]) / sqrt(size * (n - size))
  sorted[which.max(between)]
}

check_similarity <- function(w) {
  check_present(w, "w")
  if (isS4(w) || is.data.frame(w)) w <- with_context(as.matrix(w), "Cannot use `w` as a matrix")
  if (is.logical(w)) storage.mode(w) <- "integer"
  square <- is.matrix(w) && nrow(w) == ncol(w)
  if (!square || !is.numeric(w) || nrow(w) == 0) {
    abort("`w` must be a square numeric matrix, such as tls_similarity() gives.")
  }
  size <- max(-min(w), max(w))
  if (!is.finite(size)) abort("`w` holds missing or infinite values; all must be finite.")
  if (!cpp_is_symmetric(w, sqrt(.Machine$double.eps) * size)) {
    abort("`w` is not symmetric. If that is intended, pass (w + t(w)) / 2.")
  }
  w
}
