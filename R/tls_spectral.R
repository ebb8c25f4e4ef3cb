#' The paper's spectral method
#'
#' Builds the similarity matrix of the TLS hypergraph on all the points and clusters its leading
#' eigenvectors. It neither rescales nor subsamples, its time is cubic in the number of points,
#' and it suits lines of about equal size with no outliers. For other data use [lineclust()].
#'
#' * With `threshold` it is the paper's Algorithm 1.
#' * With `m` it is Algorithm 2 to the letter: the threshold is a quantile of `m` random triples,
#'   and their points are held out of the hypergraph and labelled at random. The theory wants `m`
#'   well below the root of the number of points.
#' * With neither, the threshold is the quantile of all triples, and no point is held out.
#'
#' Each cluster's line is its first principal axis. Refinement moves every point, held out or not,
#' to the nearest line and fits the lines again. It stops when no label changes, or before a pass
#' that would empty a cluster.
#'
#' @inheritParams tls_hypergraph
#' @inheritParams spectral_labels
#' @param k One whole number: the number of lines.
#' @param threshold One number in the units of `x`, or `NULL` for the quantile rule.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param theta One number from 0 to 1: the quantile, as in [tls_threshold()].
#' @param m `NULL`, or one whole number: how many triples to sample and hold out.
#' @param refine `FALSE`, `TRUE` for the paper's single pass, or one whole number: the most passes.
#' @return A list of class `tls_spectral`:
#'   * `cluster`: n labels from 1 to k, numbered by falling size.
#'   * `k`, `threshold`: as used.
#'   * `centre`, `direction`: k x p matrices, a point on each line and its unit direction.
#'   * `eigenvalues`, `embedding`: the k leading eigenvalues, and their eigenvectors as an n x k
#'     matrix that is `NA` in the rows held out.
#'   * `held_out`: the row numbers held out.
#' @examples
#' set.seed(1)
#' d <- rlinemix(200, angle = pi / 3, sigma = 0.01)
#' fit <- tls_spectral(d[c("x", "y")])
#' fit
#' misclassified(fit$cluster, d$line)
#'
#' # Algorithm 2, then refinement
#' misclassified(tls_spectral(d[c("x", "y")], m = 10, refine = TRUE)$cluster, d$line)
#' @export
tls_spectral <- function(x, k = 2, threshold = NULL, ..., theta = 1 / k^2, m = NULL,
                         refine = FALSE, restarts = 10,
                         threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  points <- as_points(x, min_rows = 3)
  n <- nrow(points)
  k <- check_count(k, "k", upper = n)
  if (isTRUE(check_present(refine, "refine")) || isFALSE(refine)) refine <- as.integer(refine)
  passes <- check_count(refine, "refine", lower = 0)
  restarts <- check_count(restarts, "restarts")
  if (!is.null(threshold) && (!is.null(m) || !missing(theta))) {
    abort("`theta` and `m` choose the threshold, so give either those or `threshold`.")
  }
  check_similarity_fits(n)

  held_out <- integer()
  if (!is.null(m)) {
    triples <- draw_triples(n, m)
    held_out <- hold_out(triples, n, k)
    threshold <- sampled_threshold(points, triples, check_number(theta, "theta", 0, 1))
  } else if (is.null(threshold)) {
    threshold <- tls_threshold(points, theta, threads = threads)
  }
  kept <- setdiff(seq_len(n), held_out)
  partition <- spectral_partition(tls_similarity(points[kept, ], threshold, threads), k, restarts)

  cluster <- rep(NA_integer_, n)
  cluster[kept] <- partition$cluster
  cluster <- refine_by_nearest_line(points, cluster, k, passes)
  cluster[is.na(cluster)] <- sample.int(k, sum(is.na(cluster)), replace = TRUE)
  cluster <- by_falling_size(cluster, k)
  trusted <- if (passes > 0) cluster else replace(cluster, held_out, NA)
  embedding <- matrix(NA_real_, n, k)
  embedding[kept, ] <- partition$embedding
  structure(c(
    list(cluster = cluster, k = k, threshold = threshold), principal_lines(points, trusted, k),
    list(eigenvalues = partition$eigenvalues, embedding = embedding, held_out = held_out)
  ), class = "tls_spectral")
}

#' @export
print.tls_spectral <- function(x, digits = 3, ...) {
  cat(sprintf(
    "Spectral clustering of the TLS hypergraph: %s points, threshold %s\n",
    format_count(length(x$cluster)), format(x$threshold, digits = digits)
  ))
  if (length(x$held_out)) cat(length(x$held_out), "points held out of the hypergraph\n")
  lines <- data.frame(size = tabulate(x$cluster, x$k), centre = x$centre, direction = x$direction)
  print(lines, digits = digits)
  invisible(x)
}

hold_out <- function(triples, n, k) {
  held_out <- sort(unique(as.vector(triples)))
  if (n - length(held_out) < max(k, 3)) {
    abort(
      "`m` = ", nrow(triples), " triples hold out ", length(held_out), " of the ", n,
      " points, which leaves too few to cluster. Lower `m`, or leave it NULL."
    )
  }
  held_out
}

# A power of two near the points' size. Dividing by it is exact, and keeps squares in range.
binary_unit <- function(points) 2^floor(log2(max(abs(points), 1e-300)))

# The first principal axis of each cluster. Points labelled NA take no part.
principal_lines <- function(points, cluster, k) {
  unit <- binary_unit(points)
  lines <- lapply(seq_len(k), function(j) {
    cpp_principal_line(points[which(cluster == j), , drop = FALSE] / unit)
  })
  rows <- function(part) {
    values <- unlist(lapply(lines, `[[`, part))
    matrix(values, k, byrow = TRUE, dimnames = list(NULL, colnames(points)))
  }
  list(centre = rows("centre") * unit, direction = rows("direction"))
}

refine_by_nearest_line <- function(points, cluster, k, passes) {
  points <- points / binary_unit(points)
  for (pass in seq_len(passes)) {
    lines <- principal_lines(points, cluster, k)
    distance <- vapply(seq_len(k), function(j) {
      cpp_line_distance(points, lines$centre[j, ], lines$direction[j, ])
    }, numeric(nrow(points)))
    nearest <- max.col(-distance, "first")
    if (identical(nearest, cluster) || any(tabulate(nearest, k) == 0)) break
    cluster <- nearest
  }
  cluster
}
