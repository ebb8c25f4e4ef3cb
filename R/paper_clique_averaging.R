#' Clique averaging, and the similarity matrix of any edge list
#'
#' Two ways from weighted triples to weighted pairs, ready for [spectral_labels()]. The *sum* gives
#' a pair the total weight of the triples that hold it, and is the paper's W when every edge weighs
#' 1. The *average* (Agarwal and others, 2005) finds pair weights from 0 to 1 such that the mean
#' over a triple's three pairs is nearest to the triple's weight, in least squares over all triples.
#'
#' `hypergraph_similarity()` does either for an edge list, where a triple that is not listed weighs
#' 0. `clique_averaging()` does the second for points, as in the paper's second experiment: a
#' triple with TLS residual r weighs `exp(-(r / scale)^2)`.
#'
#' The bounded least squares problem is solved by projected gradient descent, until no weight moves
#' by more than 1e-12. That takes about 40 steps of quadratic cost. The solution is unique from
#' five vertices up. `clique_averaging()` visits every triple but stores none: its time is cubic
#' and its memory quadratic.
#'
#' @inheritParams tls_hypergraph
#' @param scale One positive number in the units of `x`, or `NULL` for the paper's choice: the root
#'   of the median squared residual, but no less than rounding error.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param edges Integer matrix, m x 3: one edge per row, as three different vertex numbers from 1.
#' @param n One whole number: how many vertices there are. `NULL` takes the largest in `edges`,
#'   which misses any later vertex that is in no edge.
#' @param weights Numbers, at least 0, one for all edges or one each.
#' @param method One string: `"sum"` or `"average"`.
#' @return An n x n symmetric numeric matrix with a zero diagonal.
#' @examples
#' set.seed(1)
#' d <- rlinemix(60, angle = pi / 2, sigma = 0.02)
#' ari(spectral_labels(clique_averaging(d[c("x", "y")])), d$line)
#'
#' edges <- rbind(c(1, 2, 3), c(1, 2, 4), c(3, 4, 5))
#' hypergraph_similarity(edges)
#' round(hypergraph_similarity(edges, weights = c(1, 0.8, 0.3), method = "average"), 2)
#' @export
clique_averaging <- function(x, scale = NULL, ..., threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  points <- as_points(x, min_rows = 3)
  threads <- check_threads(threads)
  n <- nrow(points)
  check_memory(16 * n^2, paste("Clique averaging on", format_count(n), "points"))
  scale <- if (is.null(check_present(scale, "scale"))) {
    median_residual(points, threads)
  } else {
    check_number(scale, "scale", lower = 0, open = TRUE)
  }
  with_context(cpp_clique_averaging(points, scale, threads), "Cannot average the cliques")
}

#' @rdname clique_averaging
#' @export
hypergraph_similarity <- function(edges, n = NULL, ..., weights = 1,
                                  method = c("sum", "average")) {
  check_dots_empty(...)
  graph <- check_hypergraph(edges, n)
  m <- nrow(graph$edges)
  if (m == 0 && length(check_present(weights, "weights")) == 0) weights <- 1
  weights <- check_each(weights, "weights", 0, largest_value / max(m, 1))
  average <- check_choice(method, "method", c("sum", "average")) == "average"
  edge_similarity(graph, one_or_each(weights, "weights", m, "edge"), average, "Use fewer vertices")
}

edge_similarity <- function(graph, weights, average, cure) {
  what <- paste("The similarity matrix of", format_count(graph$n), "vertices")
  check_memory(16 * graph$n^2, what, cure)
  with_context(
    cpp_edge_similarity(graph$edges, weights, graph$n, average),
    "Cannot build the similarity matrix"
  )
}

# The root of the median squared residual of all triples.
median_residual <- function(points, threads) {
  middle <- (choose(nrow(points), 3) + 1) / 2
  residuals <- vapply(unique(c(floor(middle), ceiling(middle))), function(rank) {
    cpp_residual_order_statistic(points, rank, threads)
  }, 0)
  unit <- binary_unit(residuals)
  max(unit * sqrt(mean((residuals / unit)^2)), cpp_rounding_residual(points), .Machine$double.xmin)
}
