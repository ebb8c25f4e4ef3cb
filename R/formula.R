#' Find lines in the variables of a formula
#'
#' `y ~ x` finds lines, `y ~ a + b` finds planes, and `~ a + b + c` finds lines in three
#' dimensions. Each term is a coordinate of the points, and the response comes last.
#'
#' The response decides how results are written: [coef()][coef.lineclust] solves for it, and
#' [fitted()][fitted.lineclust] gives its values. It does not change the model, in which every
#' coordinate may be noisy, so the slope of a single line is not that of [lm()].
#'
#' Terms may be transformed, as in `log(y) ~ sqrt(x)` or `y ~ poly(x, 2)`, and
#' [predict()][predict.lineclust] transforms new data in the same way. As with `lm()`, `scale()`
#' and `poly()` remember the fitted data, and a term such as `I(x - mean(x))` does not. Factors,
#' interactions, offsets and `- 1` are refused.
#'
#' @param x A formula, with or without a response. A dot stands for all other columns of `data`.
#' @param data A data frame, a list, or a matrix with column names; or `NULL` to take the
#'   variables from the formula's environment.
#' @param ... Arguments of [lineclust()], such as `k` and `outliers`.
#' @param dim As in [lineclust()], or `NULL` for the number of predictors if there is a response,
#'   and 1 if there is none.
#' @param subset A logical vector with one entry per row, or a vector of row numbers: the rows to
#'   use. It is evaluated in `data`, and `NA` counts as `FALSE`.
#' @param na.action A function, or its name. By default, and with [na.exclude()], an incomplete row
#'   keeps its place with the label `NA`. [na.omit()] drops it, and [na.fail()] refuses it.
#' @return A fit as from [lineclust()], with three more fields:
#'   * `terms`: the formula's terms. Their environment holds a copy of the constants and functions
#'     that the formula names, and none of the data.
#'   * `variables`: the names of the variables that new data must have.
#'   * `rows`: the row of `data` that each entry of `cluster` belongs to.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' fit
#'
#' crabs <- lineclust(log(CW) ~ log(FL), data = MASS::crabs, subset = sex == "M", k = 2)
#' table(crabs$cluster, MASS::crabs$sp[crabs$rows])
#' predict(crabs, data.frame(FL = 15, CW = c(33, 37)))
#' @export
lineclust.formula <- function(x, data = NULL, ..., dim = NULL, subset = NULL, # nolint: object_name.
                              na.action = stats::na.pass) { # nolint: object_name.
  data <- check_formula_data(data, "data")
  frame <- formula_frame(plain_terms(x, data), data, "Cannot evaluate the formula")
  terms <- attr(frame, "terms")
  points <- frame_to_points(frame)
  if (ncol(points) < 2) abort("The formula has one variable. Give two or more, as in ~ a + b.")
  chosen <- with_context(eval(substitute(subset), data, environment(x)), "Cannot use `subset`")
  rows <- apply_na_action(points, subset_rows(chosen, nrow(points)), na.action)
  if (is.null(check_present(dim, "dim"))) {
    dim <- if (attr(terms, "response") == 1) ncol(points) - NCOL(frame[[1]]) else 1
  }

  fit <- lineclust.default(take_rows(points, rows), ..., dim = dim)
  fit$call <- generic_call(match.call())
  fit$variables <- row_variables(terms, data, nrow(points))
  environment(terms) <- portable_environment(terms, fit$variables)
  fit$terms <- terms
  fit$rows <- rows
  fit
}

check_formula_data <- function(data, name) {
  check_present(data, name)
  if (is.matrix(data) && !is.null(colnames(data))) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) {
    abort(
      "`", name, "` must be a data frame, or a matrix with column names, that holds the ",
      "formula's variables; it is ", describe(data), "."
    )
  }
  data
}

# The terms with the dot expanded, and with no trace of the variables that were subtracted.
plain_terms <- function(formula, data) {
  terms <- with_context(stats::terms(formula, data = data), "Cannot read the formula")
  labels <- attr(terms, "term.labels")
  response <- if (attr(terms, "response") == 1) formula[[2]]
  if (any(attr(terms, "order") > 1)) {
    abort(
      "The formula has the interaction ", backticks(labels[attr(terms, "order") > 1][1]),
      ". Join coordinates with +, and write a product as I(a * b)."
    )
  }
  if (attr(terms, "intercept") == 0 || !is.null(attr(terms, "offset"))) {
    abort("Every line has its own intercept. Remove `- 1`, `+ 0` or offset() from the formula.")
  }
  if (length(labels) == 0 || !is.null(response) && any(attr(terms, "factors")[1, ] > 0)) {
    abort("The formula needs terms on its right, other than the response, as in y ~ x or ~ a + b.")
  }
  variables <- as.list(attr(terms, "variables"))[-1][rowSums(attr(terms, "factors")) > 0]
  right <- Reduce(function(left, term) call("+", left, term), variables)
  formula[[length(formula)]] <- right
  stats::terms(formula)
}

formula_frame <- function(terms, data, context) {
  with_context(stats::model.frame(terms, data, na.action = stats::na.pass), context)
}

# One column per coordinate, the response last. A term such as poly(x, 2) gives several.
frame_to_points <- function(frame) {
  order <- seq_along(frame)
  if (attr(attr(frame, "terms"), "response") == 1) order <- c(order[-1], 1)
  columns <- lapply(order, function(j) split_term(frame[[j]], names(frame)[j]))
  table_to_matrix(list2DF(do.call(c, columns)))
}

split_term <- function(values, name) {
  if (NCOL(values) == 1) {
    return(stats::setNames(list(values), name))
  }
  columns <- seq_len(ncol(values))
  own <- colnames(values)
  named <- !is.null(own) && all(nzchar(own))
  if (!named || !startsWith(name, "cbind(")) own <- paste0(name, if (named) own else columns)
  stats::setNames(lapply(columns, function(j) values[, j]), own)
}

subset_rows <- function(chosen, n) {
  if (is.null(chosen)) {
    return(seq_len(n))
  }
  if (is.logical(chosen) && length(chosen) == n) {
    return(which(unname(chosen)))
  }
  if (!is_whole(chosen) || any(abs(chosen) > n) || any(chosen < 0) && any(chosen > 0)) {
    abort(
      "`subset` must be ", format_count(n), " logical values, or row numbers up to ",
      format_count(n), "; it is ", describe(chosen), "."
    )
  }
  seq_len(n)[chosen]
}

# The rows that remain. Those that na.exclude() takes out keep their place.
apply_na_action <- function(points, rows, action) {
  action <- with_context(match.fun(action), "Cannot use `na.action`")
  if (identical(action, stats::na.pass)) {
    return(rows)
  }
  table <- as.data.frame(points[rows, , drop = FALSE])
  kept <- with_context(action(table), "`na.action` refused the data")
  dropped <- attr(kept, "na.action")
  remain <- setdiff(seq_along(rows), dropped)
  if (!identical(unname(as.list(kept)[names(table)]), unname(lapply(table, `[`, remain)))) {
    abort("`na.action` may only drop rows, as na.omit() does. Fill in missing values beforehand.")
  }
  if (inherits(dropped, "exclude")) rows else rows[remain]
}

# Values are checked in place, so that a message gives the row's number in the user's data.
take_rows <- function(points, rows) {
  if (identical(rows, seq_len(nrow(points)))) {
    return(points)
  }
  points[!seq_len(nrow(points)) %in% rows, ] <- NA
  check_values(points, allow_missing = TRUE)
  taken <- points[rows, , drop = FALSE]
  time_columns(taken) <- time_columns(points)
  taken
}

# The variables that come from the data or have one value per row, as opposed to constants.
row_variables <- function(terms, data, n) {
  per_row <- function(name) name %in% names(data) || NROW(get0(name, environment(terms))) == n
  Filter(per_row, all.vars(terms))
}

# What the formula needs besides new data. The caller's environment could hold anything, and would
# travel with the fit to every file and worker.
portable_environment <- function(terms, per_row) {
  home <- environment(terms)
  variables <- attr(terms, "predvars")
  find <- function(names, mode) mget(names, home, mode, ifnotfound = list(NULL), inherits = TRUE)
  functions <- Filter(
    function(f) !is.primitive(f) && !identical(environment(f), .BaseNamespaceEnv),
    find(called_functions(variables), "function")
  )
  constants <- find(setdiff(all.vars(variables), per_row), "any")
  needed <- Filter(Negate(is.null), c(functions, constants))
  if (length(needed) == 0) globalenv() else list2env(needed, parent = globalenv())
}

called_functions <- function(code) {
  if (!is.call(code)) {
    return(character())
  }
  own <- if (is.name(code[[1]])) as.character(code[[1]])
  unique(c(own, unlist(lapply(as.list(code), called_functions))))
}
