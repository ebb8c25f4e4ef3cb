#' The TLS hypergraph and its similarity matrix
#'
#' The total least squares (TLS) residual of three points is the root of their least sum of
#' squared distances to a line. A triple is a hyperedge when its residual is at most `threshold`.
#' The similarity matrix W counts the hyperedges that hold each pair of points.
#'
#' These functions are exact: they use every triple, in the units given, so their time is cubic in
#' the number of points. W is the same for any number of threads and on any instruction set,
#' because a triple that the fast filter cannot settle is decided by `tls_residual()`. The filter
#' settles few when the threshold is below about 1e-14 of the points' spread (1e-7 beyond two
#' columns), and the work is then much slower.
#'
#' A result larger than `getOption("lineclust.memory_limit")` is refused: see [lineclust-package].
#' The edge list needs twice its own size while it is built.
#'
#' @param x Numeric matrix or data frame, n x p with p >= 2: one row per point, none missing.
#' @param triples Integer matrix, m x 3: row numbers of `x`.
#' @param threshold One number, at least 0, in the units of `x`. See [tls_threshold()].
#' @param threads One whole number: how many threads to use.
#' @param ... Must be empty.
#' @return `tls_residual()`: m residuals, not squared.
#'
#'   `tls_hypergraph()`: an integer matrix with three columns and one row per hyperedge, each row
#'   ascending, the rows in lexicographic order.
#'
#'   `tls_similarity()`: W, an n x n symmetric integer matrix with a zero diagonal.
#' @seealso [tls_spectral()] for the whole method.
#' @examples
#' x <- cbind(c(0, 1, 2, 3, 1), c(0, 1, 2, 3.1, 3))
#' tls_residual(x, rbind(1:3, 2:4, 3:5))
#' tls_hypergraph(x, threshold = 0.1)
#' tls_similarity(x, threshold = 0.1)
#' @export
tls_hypergraph <- function(x, threshold, threads = getOption("lineclust.threads", 2), ...) {
  check_dots_empty(...)
  points <- as_points(x)
  threshold <- check_number(threshold, "threshold", lower = 0)
  threads <- check_threads(threads)
  check_edges_fit(fewest_hyperedges(points, threshold), "at least")
  check_similarity_fits(nrow(points))
  count <- cpp_count_hyperedges(points, threshold, threads)
  check_edges_fit(count, "its")
  with_context(cpp_list_hyperedges(points, threshold, count, threads), "Cannot list the edges")
}

#' @rdname tls_hypergraph
#' @export
tls_similarity <- function(x, threshold, threads = getOption("lineclust.threads", 2), ...) {
  check_dots_empty(...)
  points <- as_points(x)
  threshold <- check_number(threshold, "threshold", lower = 0)
  check_similarity_fits(nrow(points))
  with_context(
    cpp_tls_similarity(points, threshold, check_threads(threads)),
    "Cannot build the similarity matrix"
  )
}

#' @rdname tls_hypergraph
#' @export
tls_residual <- function(x, triples, ...) {
  check_dots_empty(...)
  points <- as_points(x)
  cpp_tls_residual(points, check_triples(triples, nrow(points)))
}

# The chosen instruction set, as its position among those that this processor has. The glue
# calls this if the option is set.
instruction_set <- function() {
  available <- cpp_instruction_sets()
  chosen <- getOption("lineclust.instructions")
  match(check_choice(chosen, "options(lineclust.instructions)", available), available)
}

# A lower confidence bound from a sample of triples, so that a hopeless request fails at once.
fewest_hyperedges <- function(points, threshold) {
  triples <- choose(nrow(points), 3)
  sampled <- 1e5
  if (triples < 100 * sampled) {
    return(0)
  }
  hits <- sampled * cpp_hyperedge_share(points, threshold, sampled)
  floor(triples * stats::qbeta(1e-9, hits, sampled - hits + 1))
}

check_edges_fit <- function(count, qualifier) {
  what <- paste("The edge list, with", qualifier, format_count(count), "hyperedges,")
  check_memory(12 * count, what)
  if (count > .Machine$integer.max / 3) {
    abort(what, " is too long for a matrix. Lower `threshold`, or use lineclust().")
  }
}
