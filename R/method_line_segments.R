#' The ends of the fitted lines
#'
#' Gives the stretch that each line's points cover, cut at any gaps, ready for [segments()] or
#' `ggplot2::geom_segment()`. These are the segments that [plot()][plot.lineclust] draws.
#'
#' The ends lie on the fitted line, beside its outermost points. With `max_gap`, every longer gap
#' ends a segment. Without it only an evident gap does: one that is at least a twentieth of the
#' line, and twenty times the spacing of the points on either side. The levels of a designed
#' variable have no gaps between them, and a regression line is always one segment.
#'
#' @param fit A fit from [lineclust()] that has lines, or regressions on one predictor. Any planes
#'   in it are left out.
#' @param ... Must be empty.
#' @param max_gap One positive number, a distance along a line in the units of the data; `Inf` for
#'   one segment a line; or `NULL` for the `max_gap` of the fit, if it has one.
#' @return A data frame with one row per segment: `line` (its integer label), `size` (its number of
#'   points), and its two ends, in `from_<column>` and `to_<column>` for each column of the points.
#' @examples
#' set.seed(1)
#' x <- c(runif(60, 0, 1), runif(40, 3, 4))
#' wall <- data.frame(x, y = 2 * x + rnorm(100, 0, 0.02))
#' ends <- line_segments(lineclust(wall, max_gap = 1))
#' ends
#' plot(wall, col = "grey")
#' with(ends, segments(from_x, from_y, to_x, to_y, lwd = 2))
#' @export
line_segments <- function(fit, ..., max_gap = NULL) {
  check_dots_empty(...)
  fit <- check_fit(fit, "fit")
  if (is_broken(fit)) {
    return(broken_segments(fit, max_gap))
  }
  if (link_name(fit) != "identity") {
    abort("With the ", link_name(fit), " link the lines are curves. Use lines() or predict().")
  }
  if (!any(fit$dim == 1)) {
    what <- if (is_regression(fit)) "regressions on several terms" else flat_noun(fit$dim, 2)
    abort("Only a straight line has two ends, and this fit has ", what, ". See coef().")
  }
  if (!is.null(check_present(max_gap, "max_gap"))) {
    max_gap <- check_ceiling(max_gap, "max_gap")
    check_combination(list(
      parallel = FALSE, max_sigma = Inf, max_gap = max_gap, regression = is_regression(fit), dim = 1
    ))
  }
  lines <- Filter(function(flat) ncol(flat$basis) == 1, placed_flats(fit))
  stretches <- lapply(lines, function(line) line_stretches(fit, line, max_gap))
  ends <- function(side) {
    working <- Map(function(line, own) points_at(line, own[, side, drop = FALSE]), lines, stretches)
    working <- do.call(rbind, c(list(matrix(0, 0, length(fit$view$centre))), working))
    table <- points_to_table(fit, from_working(fit, working))
    stats::setNames(table, paste0(side, "_", names(table)))
  }
  list2DF(c(
    list(
      line = rep(vapply(lines, `[[`, 1L, "cluster"), vapply(stretches, nrow, 1L)),
      size = as.integer(unlist(lapply(stretches, function(own) own[, "size"])))
    ),
    ends("from"), ends("to")
  ))
}

# One row for each segment of a placed line: the positions that it runs `from` and `to`, and its
# `size`. They run with the first column in which the line moves.
line_stretches <- function(fit, line, max_gap = NULL) {
  direction <- fit$view$scale * drop_rounding(drop(fit$view$inverse_metric %*% line$basis))
  side <- sign(direction[direction != 0][1])
  at <- sort.int(side * as.vector(line$positions))
  if (is.null(max_gap) && fit$settings$max_gap < Inf) max_gap <- fit$settings$max_gap
  last <- if (is_regression(fit)) {
    integer()
  } else if (is.null(max_gap)) {
    evident_gaps(at, line$sigma)
  } else {
    which(diff(at) * row_lengths(t(direction)) > max_gap)
  }
  last <- c(last, length(at))[length(at) > 0]
  size <- diff(c(0, last))
  cbind(from = side * at[last - size + 1], to = side * at[last], size = size)
}

# The sorted positions after which there is a gap that neither chance nor a thinning tail explains.
evident_gaps <- function(at, sigma) {
  least_share <- 0.05
  least_spacings <- 20
  # The spacing on a side comes from this many points, at most and at least.
  neighbours <- c(10, 2)
  # A run of points shorter than this many noise levels is at one place, as at a dose.
  heap <- 10
  n <- length(at)
  last <- which(diff(at) > least_share * (at[n] - at[1]))
  last <- last[pmin(last - 1, n - last - 1) >= neighbours[2]]
  first <- c(1, last + 1)
  end <- c(last, n)
  before <- pmax(last - neighbours[1], first[-length(first)])
  after <- pmin(last + 1 + neighbours[1], end[-1])
  spacing <- pmax(
    (at[last] - at[before]) / (last - before), (at[after] - at[last + 1]) / (after - last - 1)
  )
  long <- at[end] - at[first] > heap * sigma
  last[which(at[last + 1] - at[last] > least_spacings * spacing & (long[-1] | long[-length(long)]))]
}
