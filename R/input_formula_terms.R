# Reads a formula: its terms, its group, and whether it can only be a regression.

is_call_to <- function(code, names) is.call(code) && deparse1(code[[1]]) %in% names

# The `formula` without its `| id`, and that `group`, which is NULL if there is none.
split_group <- function(formula) {
  right <- formula[[length(formula)]]
  if (!is_call_to(right, "|")) {
    return(list(formula = formula))
  }
  if (is_call_to(right[[3]], c("+", "-", "*", "/", ":"))) {
    abort("After `|` the formula takes one grouping variable. Combine several with interaction().")
  }
  formula[[length(formula)]] <- right[[2]]
  list(formula = formula, group = right[[3]])
}

with_group <- function(formula, group) {
  if (!is.null(group)) formula[[length(formula)]] <- call("|", formula[[length(formula)]], group)
  formula
}

# The terms, with no trace of variables that were subtracted. A dot stands for the columns of `data`
# that are not `reserved`.
model_terms <- function(formula, data, reserved) {
  if (!is.null(data)) {
    names <- setdiff(names(data), setdiff(reserved, all.vars(formula)))
    data <- list2DF(stats::setNames(rep(list(logical()), length(names)), names))
  }
  terms <- with_context(stats::terms(formula, data = data), "Cannot read the formula")
  factors <- attr(terms, "factors")
  response <- attr(terms, "response")
  simplified <- function() {
    stats::terms(stats::formula(stats::terms(formula, data = data, simplify = TRUE)))
  }
  if (all(lacks_terms(terms), response == 1, attr(terms, "intercept") == 1)) {
    return(simplified())
  }
  if (length(factors) == 0 || response == 1 && any(factors[1, ] > 0)) {
    abort("The formula needs terms on its right, other than the response, as in y ~ x or ~ a + b.")
  }
  if (any(vapply(term_variables(terms), is_call_to, NA, "|"))) {
    abort("Put the group last and outside any brackets, as in y ~ x | id.")
  }
  if (length(setdiff(which(rowSums(factors) == 0), c(response, attr(terms, "offset")))) > 0) {
    terms <- simplified()
  }
  terms
}

# The expressions that give the columns of the model frame.
term_variables <- function(terms) as.list(attr(terms, "variables"))[-1]

predictor_positions <- function(terms) {
  setdiff(seq_along(term_variables(terms)), c(attr(terms, "response"), attr(terms, "offset")))
}

predictor_names <- function(terms) {
  unique(unlist(lapply(term_variables(terms)[predictor_positions(terms)], all.vars)))
}

is_categorical <- function(values) {
  is.factor(values) || is.character(values) || is.logical(values) && !all(is.na(values))
}

factor_terms <- function(frame) {
  names(Filter(is_categorical, as.list(frame)[predictor_positions(attr(frame, "terms"))]))
}

# The part of a formula that no coordinate of a point can be, in words; NULL if there is none.
regression_part <- function(frame) {
  terms <- attr(frame, "terms")
  interactions <- attr(terms, "term.labels")[attr(terms, "order") > 1]
  factors <- factor_terms(frame)
  if (lacks_terms(terms)) {
    "an intercept alone"
  } else if (length(interactions) > 0) {
    paste("the interaction", backticks(interactions[1]))
  } else if (!is.null(attr(terms, "offset"))) {
    "an offset"
  } else if (length(factors) > 0 && attr(terms, "response") == 1) {
    paste("the factor", backticks(factors[1]))
  }
}

# Whether some predictors are functions of the others, as in poly(x, 2) or x + log(x).
is_curved <- function(frame, data) {
  terms <- attr(frame, "terms")
  predictors <- predictor_positions(terms)
  widths <- lapply(term_variables(terms)[predictors], function(code) {
    source_widths(code, data, environment(terms), nrow(frame))
  })
  sources <- lapply(widths, function(own) unique(names(own)))
  widths <- unlist(widths)
  columns <- vapply(frame[predictors], NCOL, 1L)
  any(vapply(unique(c(sources, list(unique(unlist(sources))))), function(own) {
    within <- vapply(sources, function(names) length(names) > 0 && all(names %in% own), NA)
    sum(columns[within]) > sum(widths[own])
  }, NA))
}

# The number of columns of each variable in some code that has n rows. A part of a table, such as
# d$x or m[, 1], is a variable of its own.
source_widths <- function(code, data, home, n) {
  if (is.name(code) || is_call_to(code, c("$", "[[", "["))) {
    value <- tryCatch(
      eval(code, data, home),
      error = function(e) if (is_time_limit(e)) stop(e)
    )
    return(if (NROW(value) == n) stats::setNames(NCOL(value), deparse1(code)))
  }
  if (is.call(code)) unlist(lapply(unname(as.list(code)[-1]), source_widths, data, home, n))
}

is_constant <- function(values) {
  is.numeric(values) && all(values == values[!is.na(values)][1], na.rm = TRUE)
}

# Whether to fit regressions. A given `dim` asks for flats, if the formula allows them.
choose_regression <- function(noise, frame, curved, dim, family = NULL) {
  part <- regression_part(frame)
  response <- attr(attr(frame, "terms"), "response") == 1
  regression <- if (is.null(noise)) {
    response && (!is.null(part) || (curved || is_constant(frame[[1]])) && is.null(dim))
  } else {
    identical(noise, "response")
  }
  if (regression && !response) {
    asking <- if (is.null(family)) "noise = \"response\"" else "`family`"
    abort(asking, " needs a response. Put it on the left, as in y ~ x.")
  }
  if (!regression && !is.null(part)) {
    abort(
      "The formula has ", part, ", which only a regression can have. ",
      if (response) "Use noise = \"response\"" else "Give it a response", ", or leave that out."
    )
  }
  regression
}
