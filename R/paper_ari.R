#' Compare two clusterings
#'
#' `ari()` is Hubert and Arabie's adjusted Rand index: 1 for the same partition, and 0 on average
#' for unrelated ones. `misclassified()` counts the points on which the two disagree, after the
#' best one-to-one matching of their groups. Both are symmetric in `a` and `b`, and keep only the
#' non-empty cells of the contingency table, so they suit millions of points and of groups.
#'
#' @section Missing labels:
#' A point whose label is `NA` in either vector is left out, as are the incomplete rows of a fit.
#' If no point is left, that is an error.
#'
#' @section Outliers:
#' In `misclassified()` the label 0 (or `"0"`) marks an outlier and matches only itself: calling a
#' whole line outliers is wrong for each of its points. **If 0 is an ordinary group in your labels,
#' set `outlier = NULL`.** `ari()` treats the outliers as one more group.
#'
#' @param a,b Vectors or factors of the same length, one label per point. They may be of any type,
#'   and may differ in type and in their number of groups.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param outlier One label, which marks outliers in both vectors; or `NULL` if none does.
#' @return `ari()`: one number, at most 1. Where the index is 0 / 0, because both put all points in
#'   one group or both put each point alone, it is 1.
#'
#'   `misclassified()`: one integer. The points of a group that is left unmatched count as wrong.
#' @examples
#' truth <- c(1, 1, 1, 2, 2, 2)
#' ari(truth, c("b", "b", "a", "a", "a", "a"))
#' misclassified(truth, c("b", "b", "a", "a", "a", "a"))
#'
#' misclassified(truth, c(0, 0, 0, 1, 1, 1))
#' misclassified(truth, c(0, 0, 0, 1, 1, 1), outlier = NULL)
#' @export
ari <- function(a, b, ...) {
  check_dots_empty(...)
  groups <- paired_groups(a, b, outlier = NULL)
  pairs <- function(sizes) sum(sizes * (sizes - 1) / 2)
  all <- pairs(length(groups$a))
  in_a <- pairs(tabulate(groups$a))
  in_b <- pairs(tabulate(groups$b))
  in_both <- pairs(filled_cells(groups$a, groups$b)$count)
  if (in_both == in_a && in_both == in_b) {
    return(1)
  }
  expected <- in_a * (in_b / all)
  (in_both - expected) / ((in_a + in_b) / 2 - expected)
}

#' @rdname ari
#' @export
misclassified <- function(a, b, ..., outlier = 0) {
  check_dots_empty(...)
  check_present(outlier, "outlier")
  if (!is.null(outlier) && !(is.atomic(outlier) && length(outlier) == 1 && !is.na(outlier))) {
    abort("`outlier` must be one label, or NULL for none; it is ", describe(outlier), ".")
  }
  groups <- paired_groups(a, b, outlier)
  grouped <- groups$a > 0 & groups$b > 0
  matched <- best_agreement(groups$a[grouped], groups$b[grouped])
  as.integer(length(grouped) - matched - sum(groups$a == 0 & groups$b == 0))
}

paired_groups <- function(a, b, outlier) {
  a <- check_label_vector(a, "a", allow_missing = TRUE)
  b <- check_label_vector(b, "b", allow_missing = TRUE)
  if (length(a) != length(b)) {
    abort(
      "`a` has ", format_count(length(a)), " labels and `b` has ", format_count(length(b)), ". ",
      "Give both one label per point, in the same order."
    )
  }
  complete <- !is.na(a) & !is.na(b)
  if (!any(complete)) abort("No point has a label in both `a` and `b`. Check them for NA.")
  list(a = number_groups(a[complete], outlier), b = number_groups(b[complete], outlier))
}

# The non-empty cells of table(a, b), for groups numbered from 1.
filled_cells <- function(a, b) {
  sorted <- order(a, b, method = "radix")
  a <- a[sorted]
  b <- b[sorted]
  last <- c(which(diff(a) != 0 | diff(b) != 0), length(a))
  list(row = a[last], column = b[last], count = diff(c(0L, last)))
}

# clue's solver wants a dense table, takes cubic time and cannot be interrupted.
most_dense_groups <- 200

# The most points that a one-to-one matching of groups can make agree.
best_agreement <- function(a, b) {
  if (length(a) == 0) {
    return(0)
  }
  if (max(a) > max(b)) {
    return(best_agreement(b, a))
  }
  cells <- filled_cells(a, b)
  if (max(b) > most_dense_groups) {
    return(cpp_heaviest_matching(cells$row, cells$column, cells$count, max(a), max(b)))
  }
  counts <- matrix(0, max(a), max(b))
  counts[cbind(cells$row, cells$column)] <- cells$count
  sum(counts[cbind(seq_len(max(a)), clue::solve_LSAP(counts, maximum = TRUE))])
}
