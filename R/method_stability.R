#' How much of a fit survives resampling
#'
#' Fits the same model to resamples of the data, and reports how often the number of lines, each
#' line and each label come back. Unlike the probabilities of [predict()][predict.lineclust], this
#' allows for the lines themselves being uncertain.
#'
#' A resample draws as many rows as there are, with replacement; where there are groups it draws
#' whole groups. With whole-number weights it draws as many sightings as the weights add up to, and
#' any other weights stay with their rows. Each refit has the settings of `fit`, so it chooses k
#' only if `fit` did. It then labels all the original rows.
#'
#' For a fit with [`along`][broken-lines], x is kept and the response is drawn again from the fit,
#' as by [simulate()][simulate.lineclust]. `certainty` then plays no part.
#'
#' The agreement of two lines is Jaccard's: the rows on both, over the rows on either. Hennig (2007)
#' reads a mean of 0.5 or less as a cluster that has dissolved, and 0.75 or more as one that is
#' recovered well.
#'
#' A row keeps its label if its old line and its new one are each other's best match, or if it is
#' again an outlier, and the refit gives that label a probability of at least `certainty`. Without
#' the last condition a row where two lines cross would look stable, for every refit hands it to the
#' larger line, however narrowly.
#'
#' A resample holds about 63% of the distinct rows, and a repeated row is no new evidence of a line.
#' So a line that the data only just support is often lost, and `k` errs on the low side. Nor does a
#' stable fit have to be right: a curve is cut in much the same places every time. Read
#' `summary(fit)$cautions` too.
#'
#' @section Time and randomness:
#' The cost is that of `times` fits. They run on the workers of the current `future::plan()`, if
#' the 'future' package is installed. The result follows [set.seed()], and depends on neither the
#' plan nor `threads`. A resample that cannot be fitted is left out, with a warning.
#'
#' @param fit A fit from [lineclust()].
#' @param times One whole number: how many resamples to draw.
#' @param ... Must be empty.
#' @param certainty One number from 0 to 1: how probable a label must be in a refit to count as
#'   kept. With 0 it need only be the most probable.
#' @param progress `TRUE` or `FALSE`: whether to count the refits, once they have run for a second.
#' @param threads One whole number: how many threads each fit uses.
#' @return A list of class `lineclust_stability`, which has a [plot][plot.lineclust_stability]:
#'   * `k`: a numeric vector named by the values of k that came up: the share of refits with each.
#'   * `line`: a numeric vector with one entry per line of `fit`: its mean agreement with its best
#'     match.
#'   * `point`: a numeric vector with one entry for each of `fit$cluster`: the share of refits in
#'     which the row keeps its label, or `NA` for an incomplete row.
#'   * `times`: the number of refits that these rest on.
#'   * `fit`: the fit.
#' @references Hennig, C. (2007). Cluster-wise assessment of cluster stability. *Computational
#'   Statistics and Data Analysis*, 52, 258-271.
#' @seealso [anova.lineclust()] for a test of k.
#' @examples
#' set.seed(1)
#' fit <- lineclust(CW ~ FL, data = MASS::crabs, k = 2)
#' stable <- stability(fit, times = 20)
#' stable
#' plot(stable)
#'
#' # The labels to rely on, against the species.
#' sure <- stable$point >= 0.95
#' table(fit$cluster[sure], MASS::crabs$sp[sure])
#' @export
stability <- function(fit, times = 100, ..., certainty = 0.9, progress = interactive(),
                      threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  checked <- check_refittable(fit, "fit")
  times <- check_count(times, "times", upper = most_refits)
  input <- list(fit = checked, certainty = check_number(certainty, "certainty", 0, 1))
  refits <- repeat_refits(
    if (is_broken(checked)) compare_with_redraw else compare_with_resample,
    input, times, check_threads(threads), check_flag(progress, "progress")
  )
  part <- function(name) lapply(refits, `[[`, name)
  times <- length(refits)
  changes <- tabulate(unlist(part("changed")), length(checked$cluster))
  structure(list(
    k = c(table(unlist(part("k")))) / times,
    line = stats::setNames(Reduce(`+`, part("agreement")) / times, line_names(checked)),
    point = replace((times - changes) / times, is.na(checked$cluster), NA),
    times = times, fit = fit
  ), class = "lineclust_stability")
}

compare_with_resample <- function(input) {
  fit <- input$fit
  other <- refit(resampled_rows(fit), fit$settings)
  if (is_failure(other)) {
    return(other)
  }
  rows <- own_rows(fit)
  # A class that the resample lacks has no line, and its rows count as unknown.
  if (!is.null(rows$labels)) rows$labels <- factor(rows$labels, other$classes)
  found <- label_rows(other, rows, probability = TRUE)
  match <- match_lines(counted_cluster(fit), found$cluster, fit$k)
  kept <- found$cluster == c(0L, match$partner)[fit$cluster + 1] &
    found$probability >= input$certainty
  list(k = other$k, agreement = match$agreement, changed = which(!kept))
}

resampled_rows <- function(fit) {
  counted <- which(!is.na(counted_cluster(fit)))
  rows <- take_rows(own_rows(fit), counted)
  draw <- function(count) sample.int(count, count, replace = TRUE)
  if (!is.null(rows$group)) {
    members <- split(seq_along(counted), match(rows$group, rows$group))
    members <- members[draw(length(members))]
    rows <- take_rows(rows, unlist(members, use.names = FALSE))
    rows$group <- rep(seq_along(members), lengths(members))
    return(rows)
  }
  if (!is_whole(rows$weights) || sum(rows$weights) > .Machine$integer.max) {
    return(take_rows(rows, draw(length(counted))))
  }
  rows$weights <- as.double(stats::rmultinom(1, sum(rows$weights), rows$weights))
  rows
}

# For each of the k `old` lines, its Jaccard `agreement` with the best of the `new`, and that
# `partner` if the choice is mutual, or else -1.
match_lines <- function(old, new, k) {
  new[is.na(old)] <- NA
  match <- list(agreement = double(k), partner = rep(-1L, k))
  both <- which(old > 0 & new > 0)
  if (length(both) == 0) {
    return(match)
  }
  cells <- filled_cells(old[both], new[both])
  either <- tabulate(old)[cells$row] + tabulate(new)[cells$column] - cells$count
  cells <- take_rows(c(cells, list(jaccard = cells$count / either)), order(-cells$count / either))
  best <- !duplicated(cells$row)
  mutual <- best & !duplicated(cells$column)
  match$agreement[cells$row[best]] <- cells$jaccard[best]
  match$partner[cells$row[mutual]] <- cells$column[mutual]
  match
}
