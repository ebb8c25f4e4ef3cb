# The cautions that come from looking at each line's own points.

# This bounds the time that printing takes.
most_examined <- 50

# The first lines, which are the largest, each placed with some of its `rows`.
examined_lines <- function(fit) {
  most_rows <- 1000
  members <- utils::head(rows_by_line(fit), most_examined)
  Map(function(j, rows) {
    rows <- rows[spread_indices(length(rows), min(length(rows), most_rows))]
    line <- working_flat(fit, j)
    points <- fit$points[rows, , drop = FALSE]
    # Repeated rows are no further evidence of a shape.
    working <- unique(to_working(fit, points))
    positions <- positions_on(line, working)
    c(line, list(
      cluster = j, rows = rows, points = points, members = working, positions = positions,
      residuals = working - points_at(line, positions)
    ))
  }, seq_along(members), members)
}

lines_where <- function(lines, test) which(vapply(lines, function(line) isTRUE(test(line)), NA))

# How many distinct points a line needs before its shape can be judged.
least_support <- function(dim) 8 + 2 * dim

# The share of fits in which a test may find, among all the lines, a shape that is not there.
false_alarms <- 0.01

support_caution <- function(fit, lines) {
  # A point that holds this share of the squared distances from the middle steers the line.
  most_leverage <- 0.5
  groups <- fit$given$group
  frail <- lines_where(lines, function(line) {
    squares <- (line$positions[, 1] - mean(line$positions[, 1]))^2
    nrow(line$members) < least_support(ncol(line$basis)) ||
      ncol(line$basis) == 1 && max(squares) > most_leverage * sum(squares) ||
      fit$k > 1 && length(unique(groups[line$rows])) == 1
  })
  frail <- sort(union(frail, which(fit$size < least_support(fit$dim))))
  if (length(frail) > 0) {
    basis <- c("on a few points", if (!is.null(groups)) "or on one group")
    caution(
      c(lines_that(fit, frail, "rests", "rest"), basis),
      "A few points can line up by chance. See whether stability() finds them again."
    )
  }
}

# Whether two lines share most of their length, and meet or nearly meet within it. The parts of one
# band would lie side by side or end to end.
is_fan <- function(pair) {
  narrowing <- 3
  axis <- stats::prcomp(do.call(rbind, lapply(pair, `[[`, "members")))
  at <- lapply(pair, function(line) stats::predict(axis, line$members))
  ends <- vapply(at, function(own) range(own[, 1]), double(2))
  shared <- c(max(ends[1, ]), min(ends[2, ]))
  heights <- lapply(at, function(own) {
    cbind(1, shared) %*% stats::lm.fit(cbind(1, own[, 1]), own[, 2])$coefficients
  })
  gaps <- heights[[1]] - heights[[2]]
  isTRUE(2 * diff(shared) > diff(range(ends)) && min(gaps / rev(gaps)) < 1 / narrowing)
}

is_one_band <- function(one, pair) isFALSE(is_round(one)) && !is_fan(pair)

# A skewed, layered or wandering band can pass for several lines, and the probability of k often
# does not show it.
close_caution <- function(fit, lines) {
  # One line through both would be less than this many times as thick as they are.
  most_thickening <- 4.5
  chosen <- length(fit$settings[["k"]]) != 1 && !has_limits(fit$settings)
  lines <- Filter(function(line) {
    ncol(line$basis) == 1 && nrow(line$members) > ncol(line$members) &&
      line$cluster > length(fit$classes)
  }, lines)
  if (!chosen || !is.null(fit$given$group) || length(lines) < 2) {
    return(NULL)
  }
  # Of the best line through some points. `noise` is the mean of its logs in each direction.
  shape <- function(points) {
    sizes <- svd(t(points) - colMeans(points), 0, 0)$d / sqrt(nrow(points))
    list(aspect = sqrt(mean(sizes[-1]^2)) / sizes[1], noise = mean(log(sizes[-1] + 1e-4)))
  }
  members <- lapply(lines, `[[`, "members")
  noises <- vapply(members, function(own) shape(own)$noise, 1)
  counts <- vapply(members, nrow, 1)
  pairs <- utils::combn(length(lines), 2)
  thickening <- apply(pairs, 2, function(pair) {
    one <- shape(do.call(rbind, members[pair]))
    own <- stats::weighted.mean(noises[pair], counts[pair])
    if (is_one_band(one, lines[pair])) one$noise - own else Inf
  })
  if (min(thickening) < log(most_thickening)) {
    closest <- vapply(lines[pairs[, which.min(thickening)]], `[[`, 1L, "cluster")
    caution(
      c(lines_that(fit, closest, "lies", "lie"), "close together"),
      "They may be parts of one thicker line whose noise is uneven. Compare with `k = ",
      fit$k - 1, "`."
    )
  }
}

# A line whose points share one value of a column, as at a ceiling, a code or a round number. If all
# the lines are so, they are the data's own design, like the walls of a room.
tie_caution <- function(fit, lines) {
  most_tied <- 0.8
  columns <- if (is_regression(fit)) ncol(fit$points) else fit$model$columns
  tied_in <- vapply(lines, function(line) {
    tied <- apply(line$points[, columns, drop = FALSE], 2, function(values) {
      max(tabulate(match(values, values)))
    })
    columns[tied > most_tied * max(length(line$rows), 2)][1]
  }, 1)
  tied_lines <- which(!is.na(tied_in))
  if (length(tied_lines) > 0 && length(tied_lines) < length(lines)) {
    caution(
      c(
        lines_that(fit, tied_lines, "keeps to one value", "keep to single values"), "of",
        some_of(variable_names(fit)[unique(tied_in[tied_lines])])
      ),
      "That may be a limit, a code for a missing value or a round number, and no relation. Set ",
      "such values to NA, or give the rounding as `resolution`."
    )
  }
}
