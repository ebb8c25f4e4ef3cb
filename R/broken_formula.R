# From a formula and data, fitted or new, to the rows of a broken line.
#
# The last column of the `points` is the response itself, with any offset left in it. For levels,
# the variable of `along` is no term, and is the last column before the response.

# `model` is the formula with `along` added, in the chosen rows. `formula` is the user's own.
lineclust_along <- function(model, formula, data, along, contrasts, progress, ...) {
  if (attr(model$terms, "intercept") == 0) {
    abort("With `along` every line has an intercept. Leave the `- 1` or `0 +` out of the formula.")
  }
  reserved <- unlist(lapply(model$lookup[names(model$lookup) != "subset"], all.vars))
  own_terms <- model_terms(formula, data, reserved)
  settings <- broken_settings(..., flat = !is_along_term(own_terms, along))
  position <- which(vapply(term_variables(model$terms), identical, NA, along))
  check_along_values(model$frame[[position]], along)

  observed <- model$frame[[1]]
  response <- broken_response(model$frame, settings$family, model$given$weights)
  model$given[c("weights", "trials")] <- list(response$weights, response$trials)
  model$given <- Filter(Negate(is.null), model$given)
  if (!is.null(settings$family)) model$frame[[1]] <- response$response
  model <- add_points(model, check_present(contrasts, "contrasts"))
  model$frame[[1]] <- observed
  term <- which(attr(model$terms, "factors")[position, ] > 0 & attr(model$terms, "order") == 1)
  column <- match(term, model$assign)
  settings$column <- if (settings$flat) ncol(model$points) - 1L else column
  points <- broken_points(model$points, response$response, names(model$frame)[1], column, settings)
  check_values(cbind(offset = model$given$offset %or% 0), allow_missing = TRUE, model$rows)
  rows <- checked_rows(points, model$given, TRUE, model$rows, model$excused)
  if (settings$flat) check_no_trend(rows)

  fit <- fit_broken(rows, settings, progress)
  fields <- formula_fields(model, data)
  fields$scope[c("terms", "column", "held")] <- list(fields$terms, column, names(term))
  fields$terms <- as_evaluated(own_terms, fields$terms)
  fit[names(fields)] <- fields
  report_broken(fit)
  fit
}

# Some `terms`, with what the `whole` terms of the model frame have recorded of their variables.
as_evaluated <- function(terms, whole) {
  text <- function(terms) vapply(term_variables(terms), deparse1, "")
  own <- match(text(terms), text(whole))
  environment(terms) <- environment(whole)
  attributes(terms)[c("predvars", "dataClasses")] <- list(
    attr(whole, "predvars")[c(1, 1 + own)], attr(whole, "dataClasses")[own]
  )
  terms
}

check_along_values <- function(values, along) {
  if (NCOL(values) > 1 || is_categorical(values) && !is.character(values)) {
    abort(
      "`along` must be one column of numbers, dates or times, and ", backticks(deparse1(along)),
      " is ", if (NCOL(values) > 1) "several" else "a category", ". Convert it, or name another."
    )
  }
  if (is.character(values)) refuse_column(values, paste("`along`,", backticks(deparse1(along))))
}

# A list of the `response` as numbers, any `trials`, and the `weights` that are left.
broken_response <- function(frame, family, weights = NULL) {
  if (is.null(family)) {
    return(list(response = numeric_term(frame[[1]], 1, frame), weights = weights))
  }
  family_response(frame[[1]], family, weights, names(frame)[1])
}

# `column` is where the design has the variable of `along`.
broken_points <- function(design, response, name, column, settings) {
  p <- ncol(design)
  if (settings$flat && column != p - 1) {
    order <- c(seq_len(p - 1)[-column], column, p)
    design <- `time_columns<-`(design[, order, drop = FALSE], time_columns(design)[order])
  }
  design[, p] <- response
  colnames(design)[p] <- name
  design
}

# y ~ log(x) with `along = ~ x` would quietly give levels, under one slope on log(x).
check_no_trend <- function(rows) {
  points <- rows$points
  column <- ncol(points) - 1
  if (column == 1) {
    return()
  }
  counted <- which(counted_rows(rows))
  sorted <- counted[order(points[counted, column])]
  apart <- diff(points[sorted, column]) > 0
  for (j in seq_len(column - 1)) {
    steps <- sign(diff(points[sorted, j]))
    if (sum(apart) > 1 && (all(steps == apart) || all(steps == -apart))) {
      names <- colnames(points)[c(j, column)]
      abort(
        "`along` is ", backticks(names[2]), ", which is no term of the formula, and the term ",
        backticks(names[1]), " is another form of it. Use the same form in both. For parallel ",
        "lines with jumps, give their `slopes`."
      )
    }
  }
}

# The rows of new data, with NA for a response that they lack. They are the fit's own if `table` is
# NULL. The response is read only if it is `wanted`.
broken_rows <- function(fit, table, name, wanted = FALSE) {
  if (is.null(check_present(table, name))) {
    return(own_rows(fit))
  }
  data <- check_formula_data(as_table(table, name), name)
  fit$terms <- fit$scope$terms
  terms <- without_response(fit$terms)
  check_has_columns(names(data), intersect(fit$variables, all.vars(attr(terms, "predvars"))), name)
  context <- paste0("Cannot evaluate the formula in `", name, "`")
  frame <- conform_frame(formula_frame(terms, data, context), fit$scope$frame, name)
  design <- frame_to_design(frame, fit$scope$contrasts)
  if (!identical(dim(design$points), c(nrow(data), ncol(fit$points)))) {
    abort(
      "The formula does not give one point for each row of `", name, "`. ",
      "Fit again with `data`, and name only its columns in the formula."
    )
  }
  response <- if (wanted) new_response(fit, data, context)
  points <- broken_points(
    design$points, response %or% rep(NA_real_, nrow(data)), names(fit$scope$frame)[1],
    fit$scope$column, fit$settings
  )
  check_values(points, allow_missing = TRUE)
  list(points = points, offset = design$offset)
}

# NULL if the data lack it.
new_response <- function(fit, data, context) {
  code <- attr(terms_for(fit, names(data), TRUE), "predvars")[[2]]
  if (length(all.vars(code)) == 0 || !any(all.vars(code) %in% names(data))) {
    return(NULL)
  }
  values <- with_context(eval(code, data, environment(fit$terms)), context)
  fitted <- fit$scope$frame[[1]]
  if (is.factor(fitted)) values <- conform_factor(values, levels(fitted), deparse1(code), "newdata")
  family <- fit$settings$family
  if (all(is.na(values))) {
    NULL
  } else if (is.null(family) || is.numeric(values) && NCOL(values) == 1) {
    column_to_double(values, "The response")
  } else {
    family_response(values, family, name = deparse1(code))$response
  }
}
