# A direction that every line is parallel to, and the levels of `y ~ 1`.
#
# Levels are regressions with the slope 0. Their one predictor is the number of the row, along which
# they are drawn.

# The settings with a `direction` in the order of the columns, whose largest entry has size 1.
with_direction <- function(settings, direction, points) {
  if (is.null(check_present(direction, "direction"))) {
    return(settings)
  }
  direction <- drop(point_as_vector(direction))
  valid <- is.numeric(direction) && all(is.finite(direction)) && any(direction != 0)
  if (!valid || length(direction) != ncol(points)) {
    abort(
      "`direction` must be ", ncol(points), " finite numbers that are not all 0, a step in each ",
      "of ", some_of(column_names(points)), "; it is ", describe(direction), "."
    )
  }
  direction <- as.double(in_column_order(direction, "direction", points))
  check_direction_fits(settings, direction)
  c(settings, list(direction = direction / max(abs(direction))))
}

check_direction_fits <- function(settings, direction) {
  if (settings$free_point || length(settings$point) > 0) {
    abort("`direction` cannot go with `through` or a formula with no intercept. Leave one out.")
  }
  if (!is.null(settings[["shared"]])) {
    abort("`direction` cannot go with a formula for `parallel`. Leave one out.")
  }
  if (settings$regression && all(utils::head(direction, -1) == 0)) {
    abort(
      "`direction` changes the response alone, and a regression cannot be vertical. Give a step ",
      "in a predictor too, or use noise = \"all\"."
    )
  }
}

# What the user says about a column would be lost with it.
check_direction_columns <- function(settings, columns) {
  lost <- setdiff(seq_along(settings[["direction"]]), columns)
  if (length(lost) > 0) {
    abort(
      "Column ", lost[1], " is constant or computed from the others, so `direction` can have no ",
      "step in it. Leave the column out."
    )
  }
}

has_directed_lines <- function(fit) !is.null(fit$settings[["direction"]]) && all(fit$dim == 1)

# The predictor whose slope the direction fixes, if it is along one alone.
fixed_slope <- function(fit) {
  along <- which(utils::head(fit$settings[["direction"]], -1) != 0)
  along[length(along) == 1]
}

direction_note <- function(fit, digits) {
  direction <- fit$settings[["direction"]]
  if (!is.null(direction) && !has_levels(fit)) {
    paste0(
      "The ", fit_noun(fit, fit$k), if (fit$k == 1) " is" else " are", " parallel to (",
      toString(format_each(direction, digits), width = 60), ")."
    )
  }
}

# Whether the flats of `a` hold any direction that those of `b` must.
holds_direction_of <- function(a, b) {
  own <- a$settings[["direction"]]
  other <- b$settings[["direction"]]
  is.null(other) || !is.null(own) && is_in_span(cbind(own), cbind(other))
}

# A regression's `span` and `shift`, from its centred `terms`, once the direction binds its slopes.
directed_responses <- function(terms, direction) {
  step <- utils::head(direction, -1)
  others <- qr.Q(qr(step), complete = TRUE)[, -1, drop = FALSE]
  slopes <- step * direction[length(direction)] / sum(step^2)
  list(span = terms %*% others, shift = drop(terms %*% slopes))
}

lacks_terms <- function(terms) length(attr(terms, "term.labels")) == 0

has_levels <- function(fit) isTRUE(fit$settings[["levels"]])

# The settings for a formula with these terms.
with_levels_only <- function(settings, terms) {
  if (!lacks_terms(terms)) {
    return(settings)
  }
  if (!is.null(settings[["direction"]]) || settings$free_point || length(settings$point) > 0) {
    abort("The levels of `y ~ 1` have no slope. Leave out `direction` and `through`.")
  }
  c(settings, list(direction = c(1, 0), levels = TRUE))
}

# The order of the rows says nothing of levels, so the search sees their numbers shuffled, in a way
# that depends on the response alone.
with_shuffled_index <- function(rows) {
  shuffled <- keeping_random_state({
    set_default_seed(1)
    sample.int(nrow(rows$points))
  })
  rows$points[order(rows$points[, 2]), 1] <- shuffled
  rows
}
