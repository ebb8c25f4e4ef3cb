# The cautions that come from looking at each line's own points.

# The first lines, which are the largest, each placed with some of its `rows`. This bounds the time
# that printing takes.
examined_lines <- function(fit) {
  most_lines <- 50
  most_rows <- 1000
  members <- utils::head(rows_by_line(fit), most_lines)
  lines <- Map(function(j, rows) {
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
  noise <- cpp_bands(fit$model$core, seq_along(lines), lapply(lines, `[[`, "members"))
  Map(function(line, noise) c(line, noise["sd"]), lines, noise)
}

lines_where <- function(lines, test) which(vapply(lines, function(line) isTRUE(test(line)), NA))

# How many distinct points a line needs before its shape can be judged.
least_support <- function(dim) 10 + 2 * dim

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

# A line whose points share one value of a column, as at a ceiling, a code or a round number. If all
# the lines are so, they are the data's own design, like the walls of a room.
heap_caution <- function(fit, lines) {
  most_tied <- 0.8
  columns <- if (is_regression(fit)) ncol(fit$points) else fit$model$columns
  heaped_in <- vapply(lines, function(line) {
    tied <- apply(line$points[, columns, drop = FALSE], 2, function(values) {
      max(tabulate(match(values, values)))
    })
    columns[tied > most_tied * max(length(line$rows), 2)][1]
  }, 1)
  heaped <- which(!is.na(heaped_in))
  if (length(heaped) > 0 && length(heaped) < length(lines)) {
    caution(
      c(
        lines_that(fit, heaped, "is a heap on one value", "are heaps on single values"), "of",
        some_of(variable_names(fit)[unique(heaped_in[heaped])])
      ),
      "That may be a limit, a code for a missing value or a round number, and no relation. Set ",
      "such values to NA, or give the rounding as `resolution`."
    )
  }
}

blend_caution <- function(fit, lines) {
  blends <- lines_where(lines, function(line) {
    has_two_humps(line, false_alarms / length(lines))
  })
  if (length(blends) > 0) {
    caution(
      c(lines_that(fit, blends, "may", "may each"), "be several", fit_noun(fit, 2), "side by side"),
      "The points do not thin out from the middle as noise does. Try `k = ", fit$k + length(blends),
      "`, perhaps with `parallel = TRUE`, and compare the fits with anova()."
    )
  }
}

# Kurtosis less squared skewness less 1 is 2 for a normal law, 0.8 for an even one, and 0 for one on
# two values. In normal samples its logarithm has a variance of about 6 / n.
has_two_humps <- function(line, level) {
  most_excess <- 1.3
  n <- nrow(line$members)
  # Across a hairline the residuals are mostly rounding, which is even.
  hairline <- 0.02
  if (n < least_support(ncol(line$basis)) || line$aspect < hairline) {
    return(FALSE)
  }
  across <- line$residuals / line$sd
  z <- scale(across %*% svd(across, 0, 1)$v) * sqrt(n / (n - 1))
  excess <- max(mean(z^4) - mean(z^3)^2 - 1, 0)
  excess < most_excess && log(excess / 2) < stats::qnorm(level) * sqrt(6 / n)
}
