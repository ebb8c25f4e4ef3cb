# From new data to rows with the columns of a fit.

# New data as a matrix or data frame. A list of columns becomes the second.
as_table <- function(newdata, name) {
  if (is.matrix(newdata) || is.data.frame(newdata)) {
    return(newdata)
  }
  sizes <- if (is.list(newdata)) unique(vapply(newdata, NROW, 1))
  if (length(sizes) != 1 || sum(nzchar(names(newdata))) < length(newdata)) {
    abort(
      "`", name, "` must be a matrix or data frame with one row per point, or a list of named ",
      "columns of one length; it is ", describe(newdata), ". Make one with data.frame() or rbind()."
    )
  }
  structure(unclass(newdata), class = "data.frame", row.names = .set_row_names(as.integer(sizes)))
}

# The `points` of a table, which may be incomplete, and any `offset`. If the `response` is not
# needed, the table may lack it, and the last column of the points is 0.
new_rows <- function(fit, table, name, response = TRUE) {
  rows <- if (needs_formula(fit, colnames(table), response)) {
    formula_rows(fit, check_formula_data(table, name), name, response)
  } else {
    list(points = fitted_columns(fit, table, name, response))
  }
  points <- as_points(rows$points, name, allow_missing = TRUE)
  rows$points <- in_time_units(points, time_columns(fit$points))
  if (is_glm(fit) && is.null(fit$terms) && response) {
    rows <- with_new_response(fit, rows, response_values(rows), table, name)
  }
  rows
}

# Data that hold the transformed columns in place of the variables, as simulate() gives, need none.
needs_formula <- function(fit, given, response) {
  if (is.null(fit$terms)) {
    return(FALSE)
  }
  wanted <- utils::head(colnames(fit$points), ncol(fit$points) - !response)
  is_regression(fit) || all(fit$variables %in% given) || !all(wanted %in% given)
}

formula_rows <- function(fit, data, name, response = TRUE) {
  terms <- terms_for(fit, names(data), response)
  wanted <- intersect(fit$variables, all.vars(attr(terms, "predvars")))
  check_has_columns(names(data), wanted, name)
  frame <- formula_frame(terms, data, paste0("Cannot evaluate the formula in `", name, "`"))
  if (is_glm(fit)) {
    rows <- family_frame_rows(fit, conform_frame(frame, fit$scope$frame, name), data, name)
  } else if (is_regression(fit)) {
    rows <- frame_to_design(conform_frame(frame, fit$scope$frame, name), fit$scope$contrasts)
  } else {
    if (has_response(fit) && attr(terms, "response") == 0) frame$.response <- double(nrow(frame))
    rows <- list(points = frame_to_points(frame))
  }
  if (!identical(dim(rows$points), c(nrow(data), ncol(fit$points)))) {
    abort(
      "The formula does not give one point for each row of `", name, "`. ",
      "Fit again with `data`, and name only its columns in the formula."
    )
  }
  Filter(Negate(is.null), rows[intersect(c("points", "offset", "trials"), names(rows))])
}

# The terms to evaluate among the `given` columns, which may hold the response ready transformed.
terms_for <- function(fit, given, response) {
  terms <- fit$terms
  if (!has_response(fit)) {
    return(terms)
  }
  if (!response && (is_glm(fit) || NCOL(fit$scope$frame[[1]]) <= 1)) {
    return(without_response(terms))
  }
  ready <- names(fit$scope$frame)[1]
  if (isTRUE(ready %in% given) && !all(intersect(all.vars(terms[[2]]), fit$variables) %in% given)) {
    attr(terms, "predvars")[[2]] <- as.name(ready)
  }
  terms
}

without_response <- function(terms) {
  shorter <- stats::delete.response(terms)
  attr(shorter, "offset") <- if (!is.null(attr(terms, "offset"))) attr(terms, "offset") - 1L
  shorter
}

# By name where both sides have names to go by, and otherwise by position.
fitted_columns <- function(fit, newdata, name, response) {
  p <- ncol(fit$points)
  if (is.data.frame(newdata)) newdata <- as.data.frame(newdata)
  chosen <- match_columns(fit, newdata, name, p - !response)
  if (!identical(chosen, seq_len(ncol(newdata)))) newdata <- newdata[, chosen, drop = FALSE]
  if (response) newdata else cbind(newdata, double(nrow(newdata)))
}

# Where the first `count` columns of the fit are in the new data.
match_columns <- function(fit, newdata, name, count) {
  given <- colnames(newdata)
  if (identical(given, colnames(fit$points)) && ncol(newdata) == ncol(fit$points)) {
    return(seq_len(count))
  }
  wanted <- variable_names(fit)[seq_len(count)]
  named <- identical(variable_names(fit), colnames(fit$points))
  if (!is.null(given) && (named || all(wanted %in% given))) {
    check_has_columns(given, wanted, name)
    return(match(wanted, given))
  }
  if (!ncol(newdata) %in% c(count, ncol(fit$points))) {
    abort(
      "`", name, "` has ", ncol(newdata), " column(s), and the fit needs ", count,
      ". With no names to match, give exactly the fitted columns, in order."
    )
  }
  seq_len(count)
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

# Adds the `group` and errors of new rows. Where they are NULL, they and the weights are found in
# the table as they were in the data of a formula, if it has the columns.
with_new_given <- function(fit, rows, table, name, group = NULL, se = NULL, se_cor = NULL) {
  find <- function(argument) {
    code <- fit$scope$lookup[[argument]]
    if (length(all.vars(code)) > 0 && all(all.vars(code) %in% colnames(table))) {
      look_up(code, as.data.frame(table), environment(fit$terms), argument)
    }
  }
  n <- nrow(rows$points)
  group <- group %or% find("group")
  se <- se %or% find("se")
  if (is.null(se) && !is.null(fit$given$se)) {
    abort(
      "The fit was made with `se`, so it needs the errors of `", name, "` too. Give ",
      "predict() `se`, which may be 0 for exact values, or add the column that the formula used."
    )
  }
  check_no_errors(fit, se)
  se_cor <- new_se_cor(fit, se, se_cor, find("se_cor"), name)
  weights <- if (!is.null(group)) find("weights")
  given <- shaped_given(n, if (!isTRUE(all(weights == 0))) weights, se, group, se_cor = se_cor)
  given$membership <- new_covariates(fit, table, name)
  gaps <- which(is.na(rowSums(given$membership %or% matrix(0, 0, 0))))
  checked_rows(rows$points, c(given, rows[-1]), is_regression(fit), excused = gaps)
}
