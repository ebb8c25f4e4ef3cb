#' Drop or add terms of regressions
#'
#' Refits with each term dropped or added in turn, and compares the fits by AIC. These methods also
#' make [step()] work.
#'
#' They need regressions, from a formula. With noise in every variable the likelihood is the density
#' of all the variables, so fits of different ones cannot be compared, and are refused.
#'
#' Each refit chooses its own number of lines unless the fit was given `k`, so give `k` before you
#' ask for a `test`. A line needs a term, so the last one is never dropped, and its row is `NA`,
#' except with a `family` and an intercept. Terms that `parallel` or `random` name are kept too, and
#' have no row.
#'
#' @param object A fit of regressions from [lineclust.formula()].
#' @param scope A formula, or a character vector of terms: those to try. For `drop1()` the default
#'   is every term that no other contains.
#' @param ... Named arguments of the default methods of [drop1()] and [add1()], such as `test`, and
#'   `k` for the penalty on each degree of freedom.
#' @return A data frame of class `anova`, with a row for the fit and one for each term.
#' @examples
#' fit <- lineclust(mpg ~ wt + qsec + drat, data = mtcars, k = 1, noise = "response")
#' drop1(fit)
#' formula(step(fit, trace = 0))
#' @importFrom stats drop1
#' @export
drop1.lineclust <- function(object, scope, ...) {
  fit <- ready_for_terms(object, "drop1()", users_frame(sys.nframe()))
  terms <- labels.lineclust(fit)
  compare <- function(scope) {
    if (is.character(scope)) scope <- setdiff(scope, fit$scope[["held"]])
    with_context(utils::getS3method("drop1", "default")(fit, scope, ...), "Cannot drop terms")
  }
  if (length(terms) != 1 || is_glm(fit) && length(fit$through) == 0) {
    return(compare(if (missing(scope)) stats::drop.scope(fit$terms) else scope))
  }
  inform("The last term, ", backticks(terms), ", is not dropped: a line needs one.")
  table <- compare(character())
  table[terms, ] <- NA
  table
}

#' @rdname drop1.lineclust
#' @importFrom stats add1
#' @export
add1.lineclust <- function(object, scope, ...) {
  fit <- ready_for_terms(object, "add1()", users_frame(sys.nframe()))
  check_present(scope, "scope")
  with_context(utils::getS3method("add1", "default")(fit, scope, ...), "Cannot add terms")
}

# Where the user called the method in this frame, or step() on its behalf.
users_frame <- function(frame) {
  parents <- sys.parents()
  caller <- parents[frame]
  if (caller > 0 && identical(sys.function(caller), stats::step)) caller <- parents[caller]
  sys.frame(caller)
}

# The default methods refit in the formula's environment, which in a fit holds none of the data.
ready_for_terms <- function(object, verb, caller) {
  fit <- check_fit(object)
  if (!is_regression(fit) || is.null(fit$terms)) {
    abort(
      verb, " and step() compare regressions of one response on the terms of a formula. ",
      if (!is_regression(fit)) {
        "With noise in every variable, fits of different variables cannot be compared. "
      },
      "Fit with a formula and noise = \"response\"."
    )
  }
  if (!is.null(fit$call[["direction"]])) {
    abort(verb, " changes the terms, and `direction` has a step for each. Compare with anova().")
  }
  environment(object$terms) <- formula_home(fit, list(), caller)
  # Without its factor or its curve, the formula alone would no longer ask for regressions.
  object$call$noise <- "response"
  object
}
