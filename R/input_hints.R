# Calls that a user of lm() makes by habit, and what to tell them.

# With the data first, a formula lands in the next free argument of the default method.
check_formula_first <- function(k, outliers, dim, named) {
  given <- list(
    check_present(k, "k"), check_present(outliers, "outliers"), check_present(dim, "dim")
  )
  if ("formula" %in% named || any(vapply(given, inherits, NA, "formula"))) {
    abort(
      "The formula comes before the data: write lineclust(y ~ x, data = d), or in a pipe ",
      "d |> lineclust(y ~ x, data = _)."
    )
  }
}

# glm() takes its family by position.
family_hint <- function(value) {
  if (is.function(value) || inherits(value, "family")) " Give a family by name: `family = poisson`."
}

# `dim` is as the user gave it.
check_few_predictors <- function(model, dim) {
  count <- formula_dim(model)
  if (!model$regression && is.null(dim) && count > limits$dim) {
    abort(
      "The formula has ", count, " predictors, and with noise in every variable the limit is ",
      limits$dim, ". For regressions of ", backticks(names(model$frame)[1]), " on them all, give ",
      "noise = \"response\". Otherwise use fewer, or give a lower `dim`."
    )
  }
}

# Each value of a predictor such as a dose or a switch is a perfect vertical flat.
report_design_variables <- function(model, noise) {
  most_values <- 5
  least_repeats <- 3
  if (model$regression || !is.null(noise) || attr(model$terms, "response") == 0) {
    return()
  }
  predictors <- seq_len(formula_dim(model))
  counts <- vapply(predictors, function(j) {
    values <- model$points[, j, drop = FALSE]
    count_distinct(values[!is.na(values), , drop = FALSE], most_values + 1)
  }, 1)
  few <- which(counts > 1 & counts <= min(most_values, nrow(model$points) / least_repeats))[1]
  if (!is.na(few)) {
    inform(
      backticks(column_names(model$points)[few]), " takes only ", counts[few], " values, and with ",
      "noise in every variable each can pass for a vertical ", flat_noun(length(predictors), 1),
      ". For regressions of ", backticks(names(model$frame)[1]), ", give noise = \"response\"."
    )
  }
}

# `se` is the code that predict() was given for it, and `named` the names in its dots.
check_no_standard_errors <- function(se, named) {
  asked <- is.logical(se) || is.name(se) && as.character(se) %in% c("T", "F")
  if (asked && !identical(se, NA) || "se.fit" %in% named) {
    abort(
      "predict() gives intervals in place of standard errors: use `type = \"response\"` with ",
      "`interval = \"confidence\"` or \"prediction\". `se` is for the known errors of `newdata`."
    )
  }
}

# The rows of new data that must have the response. If they would serve without it, the error says
# how to ask for that.
rows_with_response <- function(fit, table) {
  tryCatch(new_rows(fit, table, "newdata"), lineclust_error = function(error) {
    serves <- has_hyperplanes(fit) && tryCatch(
      is.list(new_rows(fit, table, "newdata", response = FALSE)),
      lineclust_error = function(other) FALSE
    )
    if (!serves) stop(error)
    abort(
      conditionMessage(error), " To predict ", backticks(utils::tail(variable_names(fit), 1)),
      " from the other columns, use `type = \"response\"`."
    )
  })
}
