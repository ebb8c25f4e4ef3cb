# From new data to points with the columns of a fit.

# The fitted points if `newdata` is NULL. Rows may be incomplete.
new_points <- function(fit, newdata, name = "newdata") {
  if (is.null(check_present(newdata, name))) {
    return(fit$points)
  }
  if (!is.matrix(newdata) && !is.data.frame(newdata)) {
    abort(
      "`", name, "` must be a matrix or data frame with one row per point; it is ",
      describe(newdata), ". Make one with data.frame() or rbind()."
    )
  }
  table <- if (needs_formula(fit, colnames(newdata))) {
    formula_points(fit, check_formula_data(newdata, name), name)
  } else {
    fitted_columns(fit, newdata, name)
  }
  in_time_units(as_points(table, name, allow_missing = TRUE), time_columns(fit$points))
}

# Data that hold the transformed columns in place of the variables, as simulate() gives, need none.
needs_formula <- function(fit, given) {
  !is.null(fit$terms) && (all(fit$variables %in% given) || !all(colnames(fit$points) %in% given))
}

formula_points <- function(fit, data, name) {
  check_has_columns(names(data), fit$variables, name)
  points <- frame_to_points(
    formula_frame(fit$terms, data, paste0("Cannot evaluate the formula in `", name, "`"))
  )
  if (!identical(dim(points), c(nrow(data), ncol(fit$points)))) {
    abort(
      "The formula does not give one point for each row of `", name, "`. ",
      "Fit again with `data`, and name only its columns in the formula."
    )
  }
  points
}

# By name where both sides have names to go by, and otherwise by position.
fitted_columns <- function(fit, newdata, name) {
  given <- colnames(newdata)
  if (identical(given, colnames(fit$points)) && ncol(newdata) == ncol(fit$points)) {
    return(newdata)
  }
  wanted <- variable_names(fit)
  named <- identical(wanted, colnames(fit$points))
  if (!is.null(given) && (named || all(wanted %in% given))) {
    check_has_columns(given, wanted, name)
    if (is.data.frame(newdata)) newdata <- as.data.frame(newdata)
    return(newdata[, match(wanted, given), drop = FALSE])
  }
  if (ncol(newdata) != length(wanted)) {
    abort(
      "`", name, "` has ", ncol(newdata), " column(s), and the fit has ", length(wanted),
      ". With no names to match, give exactly the fitted columns, in order."
    )
  }
  newdata
}

check_has_columns <- function(given, wanted, name) {
  absent <- setdiff(wanted, given)
  if (length(absent)) {
    abort(
      "`", name, "` lacks the fitted column(s) ", backticks(absent), ". ",
      "Add or rename columns so that it has ", backticks(wanted), "."
    )
  }
  twice <- intersect(wanted, given[duplicated(given)])
  if (length(twice)) {
    abort("`", name, "` has more than one column named ", backticks(twice[1]), ". Keep one.")
  }
}
