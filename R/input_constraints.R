# The settings that bind the lines, and which of them go together.

# The common point in the order of the columns; empty unless one is given.
check_through <- function(through, points) {
  if (is.null(check_present(through, "through")) || isTRUE(through) || isFALSE(through)) {
    return(double())
  }
  through <- point_as_vector(through)
  valid <- is.numeric(through) && all(is.finite(through) & abs(through) <= largest_value)
  if (!valid || length(through) != ncol(points)) {
    abort(
      "`through` must be TRUE, or a point: ", ncol(points), " finite numbers, one for each of ",
      some_of(column_names(points)), "; it is ", describe(through), "."
    )
  }
  as.double(in_column_order(through, "through", points))
}

# A list, or a table of one row, may hold dates.
point_as_vector <- function(point) {
  if (is.matrix(point) && nrow(point) == 1) {
    return(point[1, ])
  }
  if (!is.list(point) || any(lengths(point) != 1)) {
    return(point)
  }
  vapply(point, column_to_double, double(1), "A coordinate of `through`")
}

# Inf for none.
check_ceiling <- function(value, name) {
  if (is.null(check_present(value, name)) || identical(value, Inf)) {
    return(Inf)
  }
  check_number(value, name, 0, open = TRUE)
}

check_combination <- function(settings) {
  if (settings$parallel) check_parallel(settings)
  if (isTRUE(settings$free_point) && max(settings$k) < 2) {
    abort("`through = TRUE` finds where lines meet, so it needs two. Raise `k`, or give the point.")
  }
  if (settings$max_sigma < Inf) check_max_sigma(settings)
  if (settings$max_gap < Inf && (settings$regression || any(settings$dim > 1))) {
    abort(
      "`max_gap` is a distance along a line, so it needs dim = 1 and noise = \"all\". ",
      "Leave it out."
    )
  }
  settings
}

check_parallel <- function(settings) {
  if (settings$free_point || length(settings$point) > 0) {
    abort(
      "Parallel lines through one point are all the same line. Use either `parallel`, or ",
      "`through` or a formula with no intercept."
    )
  }
  if (length(settings$dim) > 1) {
    abort("`parallel` gives every flat the same axes, so `dim` must be one number.")
  }
}

check_max_sigma <- function(settings) {
  if (isFALSE(settings$outliers)) {
    abort(
      "`max_sigma` makes outliers of whatever is thicker, so `outliers` cannot be FALSE. ",
      "Leave one of them out."
    )
  }
  sigma <- if (settings$regression) utils::tail(settings$sigma, 1) else settings$sigma
  if (length(sigma) > 0 && min(sigma) > settings$max_sigma) {
    abort("`sigma` is above `max_sigma`, so there could be no line. Leave one of them out.")
  }
}

# Whether the lines pass through a given point at which every predictor is 0.
has_fixed_intercept <- function(fit) {
  point <- fit$settings$point
  length(point) > 0 && all(point[-length(point)] == 0)
}

constraint_notes <- function(fit, digits) {
  lines <- paste("The", fit_noun(fit, fit$k))
  if (fit$settings$parallel && fit$k > 1) {
    return(paste(lines, "are parallel."))
  }
  if (is.null(fit$through)) {
    return(NULL)
  }
  verb <- function(one, many) if (fit$k == 1) one else many
  if (lacks_intercept_only(fit)) {
    return(paste(lines, verb("has", "have"), "no intercept."))
  }
  paste0(lines, verb(" passes", " pass"), " through ", point_text(fit, digits), ".")
}

# With a factor or a curve, `- 1` recodes the terms, and they need not be 0 where the variables are.
lacks_intercept_only <- function(fit) {
  if (!is_regression(fit) || !identical(attr(fit$terms, "intercept"), 0L)) {
    return(FALSE)
  }
  variables <- term_variables(fit$terms)[-1]
  link_name(fit) != "identity" || !all(vapply(variables, is.name, NA)) ||
    any(vapply(fit$scope$frame, is_categorical, NA))
}

point_text <- function(fit, digits) {
  most <- 5
  point <- as.list(fit$scope$through %or% stated_point(fit))
  if (all(vapply(point, function(value) is.numeric(value) && value == 0, NA))) {
    return("the origin")
  }
  place <- paste(names(point), "=", format_each(point, digits))
  # Too few flats share a whole line or more, and any point of it would do.
  determined <- sum(length(fit$model$columns) - fit$dim) >= length(fit$model$columns)
  paste0(
    toString(c(utils::head(place, most), if (length(place) > most) "and so on")),
    if (fit$settings$free_point) if (determined) " (estimated)" else " (one of many such points)"
  )
}
