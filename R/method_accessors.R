#' Parts of a fit
#'
#' R's usual questions to a model, answered as for [lm()]. `sigma()` gives each line's noise, as a
#' standard deviation in the units of the data: across the line, or for a regression that of the
#' residuals. With `se` it is the scatter beyond the known errors. The others give back what was
#' fitted.
#'
#' @param object,x,formula A fit from [lineclust()].
#' @param ... Must be empty.
#' @param env Ignored; [as.formula()] passes it.
#' @param data A matrix, a data frame or a list of columns, to use in place of the fitted rows; or
#'   `NULL`.
#' @return
#'   * `sigma()`: k numbers.
#'   * `formula()`, `terms()`: those of a fit that was made from a formula.
#'   * `labels()`: a character vector of the terms, or without a formula of all the columns but the
#'     last. The labels of the points are `fit$cluster`.
#'   * `variable.names()`: the column names of [coef()][coef.lineclust].
#'
#'   The others have a row or entry for each entry of `cluster`, incomplete ones included:
#'   * `model.frame()`: a data frame of the fitted columns. For a formula it has the response first,
#'     the attribute `terms`, and any of `(weights)`, `(se)`, `(group)` and `(labels)`.
#'   * `model.matrix()`: the matrix of the intercept and the predictors, which are all the columns
#'     but the last, unless a formula says otherwise.
#'   * `weights()`: a numeric vector, or `NULL` if none were given.
#'   * `case.names()`: a character vector: the row names of a formula's data, or else row numbers.
#' @seealso [update.lineclust()] to fit again.
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs)
#' sigma(fit)
#' head(model.frame(fit))
#' head(model.matrix(fit))
#' @importFrom stats sigma
#' @export
sigma.lineclust <- function(object, ...) {
  check_dots_empty(...)
  check_fit(object)$sigma
}

#' @rdname sigma.lineclust
#' @export
formula.lineclust <- function(x, ..., env = NULL) {
  check_dots_empty(...)
  with_group(stats::formula(terms.lineclust(x)), x$scope$bar)
}

#' @rdname sigma.lineclust
#' @importFrom stats terms
#' @export
terms.lineclust <- function(x, ...) {
  check_dots_empty(...)
  check_fit(x, "x")$terms %or%
    abort("This fit was not made from a formula. Fit with one, as in lineclust(y ~ x, data).")
}

#' @rdname sigma.lineclust
#' @export
labels.lineclust <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  attr(fit$terms, "term.labels") %or% utils::head(variable_names(fit), -1)
}

#' @rdname sigma.lineclust
#' @importFrom stats variable.names
#' @export
variable.names.lineclust <- function(object, ...) {
  check_dots_empty(...)
  colnames(stats::coef(object))
}

#' @rdname sigma.lineclust
#' @importFrom stats case.names
#' @export
case.names.lineclust <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  rownames(fit$scope$frame) %or% as.character(fit[["rows"]] %or% seq_along(fit$cluster))
}

#' @rdname sigma.lineclust
#' @export
model.frame.lineclust <- function(formula, ..., data = NULL) {
  check_dots_empty(...)
  fit <- check_fit(formula, "formula")
  if (!is.null(check_present(data, "data"))) {
    return(new_frame(fit, as_table(data, "data")))
  }
  frame <- fit$scope$frame %or% frame_from_points(fit)
  for (name in setdiff(names(fit$given), "offset")) {
    frame[[paste0("(", name, ")")]] <- fit$given[[name]]
  }
  attr(frame, "terms") <- fit$terms
  attr(frame, "na.action") <- fit$na.action # nolint: object_name.
  frame
}

new_frame <- function(fit, table) {
  # This checks the columns and their types.
  points <- (if (is_broken(fit)) broken_rows else new_rows)(fit, table, "data")$points
  if (is.null(fit$terms)) {
    return(points_to_table(fit, points))
  }
  frame <- formula_frame(fit$terms, as.data.frame(table), "Cannot evaluate the formula in `data`")
  if (is_regression(fit)) conform_frame(frame, fit$scope$frame, "data") else frame
}

# For a fit that keeps no frame. The terms record how many columns each has.
frame_from_points <- function(fit) {
  table <- points_to_table(fit, fit$points)
  if (is.null(fit$terms)) {
    return(table)
  }
  terms <- names(attr(fit$terms, "dataClasses"))
  widths <- as.integer(sub("^nmatrix[.]|^.*$", "", attr(fit$terms, "dataClasses"), perl = TRUE))
  widths[is.na(widths)] <- 1L
  order <- if (has_response(fit)) c(seq_along(terms)[-1], 1) else seq_along(terms)
  columns <- split(seq_along(table), rep(order, widths[order]))
  variable_table(stats::setNames(lapply(columns, function(j) {
    if (length(j) == 1) table[[j]] else fit$points[, j]
  }), terms), nrow(table))
}

#' @rdname sigma.lineclust
#' @importFrom stats model.matrix
#' @export
model.matrix.lineclust <- function(object, ..., data = NULL) {
  check_dots_empty(...)
  fit <- check_fit(object)
  if (is.null(fit$terms)) {
    given <- !is.null(check_present(data, "data"))
    points <- if (given) new_rows(fit, as_table(data, "data"), "data")$points else fit$points
    design <- cbind(rep(1, nrow(points)), points[, -ncol(points), drop = FALSE])
    colnames(design) <- c("(Intercept)", utils::head(variable_names(fit), -1))
    return(design)
  }
  stats::model.matrix(fit$terms, model.frame.lineclust(fit, data = data), fit$scope$contrasts)
}

#' @rdname sigma.lineclust
#' @importFrom stats weights
#' @export
weights.lineclust <- function(object, ...) {
  check_dots_empty(...)
  check_fit(object)$given$weights
}
