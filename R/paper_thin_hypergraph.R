#' Thin a hypergraph by its true labels
#'
#' The thinning of the paper's first experiment. Each edge within a group is kept with probability
#' `keep`. Each other edge is kept with the probability that makes such edges the share `mixed` of
#' the result in expectation, or always if there are too few of them for that.
#'
#' **The result holds information about `labels` that the data do not.** A method run on it can
#' beat the oracle, so its accuracy says little about real data. Use it to reproduce the
#' experiment, and show the unthinned result beside it.
#'
#' @inheritParams hypergraph_similarity
#' @param labels Vector or factor with one label per vertex, none missing. The label 0 marks an
#'   outlier, and an edge that holds one is never within a group.
#' @param keep One number from 0 to 1: the probability of keeping an edge within a group.
#' @param mixed One number from 0 to 1: the share of the other edges to aim for.
#' @param ... Must be empty.
#' @return The rows of `edges` that were kept, in order, as an integer matrix.
#' @examples
#' set.seed(1)
#' d <- rlinemix(60, angle = pi / 2, sigma = 0.01)
#' edges <- tls_hypergraph(d[c("x", "y")], threshold = 0.1)
#' c(before = nrow(edges), after = nrow(thin_hypergraph(edges, d$line)))
#' @export
thin_hypergraph <- function(edges, labels, keep = 0.1, mixed = 1 / 3, ...) {
  check_dots_empty(...)
  group <- number_groups(check_label_vector(labels, "labels"), outlier = 0)
  edges <- check_edge_rows(edges, .Machine$integer.max)
  if (max(edges, 0) > length(group)) {
    abort(
      "`edges` holds vertex ", max(edges), ", but `labels` has ", length(group), " values. ",
      "Give one label per vertex."
    )
  }
  keep <- check_number(keep, "keep", 0, 1)
  mixed <- check_number(mixed, "mixed", 0, 1)
  first <- group[edges[, 1]]
  within <- first > 0 & first == group[edges[, 2]] & first == group[edges[, 3]]
  keep_other <- if (mixed == 1) 1 else mixed * keep * sum(within) / ((1 - mixed) * sum(!within))
  edges[stats::runif(nrow(edges)) < ifelse(within, keep, keep_other), , drop = FALSE]
}
