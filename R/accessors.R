#' Parts of a fit, and refitting
#'
#' `sigma()` gives each line's noise, as a standard deviation across the line in the units of the
#' data. `formula()` and `model.frame()` give what was fitted, and `update()` fits again with some
#' arguments changed.
#'
#' @param object,x,formula A fit from [lineclust()].
#' @param formula. A formula of changes, as in [update.formula()], for a fit made from a formula.
#' @param ... For `update()`, named arguments of [lineclust()]. Otherwise it must be empty.
#' @param evaluate `TRUE` to fit, or `FALSE` to return the call.
#' @return `sigma()`: k numbers. `formula()`: a formula. `model.frame()`: a data frame of the fitted
#'   columns, with a row for each entry of `cluster`. `update()`: a fit, or its call.
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs)
#' sigma(fit)
#' head(model.frame(fit))
#' update(fit, log(.) ~ log(.), k = 2)
#' @importFrom stats sigma
#' @export
sigma.lineclust <- function(object, ...) {
  check_dots_empty(...)
  check_fit(object)$sigma
}

#' @rdname sigma.lineclust
#' @export
formula.lineclust <- function(x, ...) {
  check_dots_empty(...)
  if (is.null(check_fit(x, "x")$terms)) {
    abort("This fit was not made from a formula. Fit with one, as in lineclust(y ~ x, data).")
  }
  stats::formula(x$terms)
}

#' @rdname sigma.lineclust
#' @export
model.frame.lineclust <- function(formula, ...) {
  check_dots_empty(...)
  fit <- check_fit(formula, "formula")
  points_to_table(fit, fit$points)
}

#' @rdname sigma.lineclust
#' @export
update.lineclust <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name.
  call <- check_fit(object)$call
  if (!missing(formula.)) {
    changed <- with_context(
      stats::update(stats::formula(object), formula.), "Cannot use `formula.`"
    )
    environment(changed) <- parent.frame()
    call$x <- changed
  }
  changes <- match.call(expand.dots = FALSE)$...
  if (sum(nzchar(names(changes))) < length(changes)) abort("Name each argument, as in `k = 2`.")
  for (name in names(changes)) call[name] <- changes[name]
  if (check_flag(evaluate, "evaluate")) eval(call, parent.frame()) else call
}
