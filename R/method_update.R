#' Fit again with some changes
#'
#' Repeats the call of a fit with a changed formula or arguments, as [update()] does for [lm()].
#'
#' `x`, `data` and the other arguments are evaluated again where `update()` is called. The formula
#' keeps the variables and functions that it had, wherever it was written.
#'
#' @param object A fit from [lineclust()].
#' @param formula. A formula of changes, as in [update.formula()], for a fit made from a formula. A
#'   group after `|` stays, unless this names another or `group` is given.
#' @param ... Named arguments of [lineclust()]. `NULL` takes an argument back to its default.
#' @param evaluate `TRUE` to fit, or `FALSE` to return the call.
#' @return A fit, or its call.
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs)
#' update(fit, log(.) ~ log(.), k = 2)
#' update(fit, parallel = TRUE)
#' @export
update.lineclust <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name.
  fit <- check_fit(object)
  caller <- parent.frame()
  changes <- as.list(substitute(list(...)))[-1]
  if (sum(nzchar(names(changes))) < length(changes)) abort("Name each argument, as in `k = 2`.")
  call <- match.call(if (is.null(fit$terms)) lineclust.default else lineclust.formula, fit$call)
  # step() writes its terms into the call, and must keep the kind of fit whichever term it drops.
  if ("formula" %in% names(call)) {
    call <- with_arguments(call, list(formula = NULL, noise = fit$noise))
  }
  if (!is.null(fit$terms) || !missing(formula.)) {
    formula <- changed_formula(fit, if (!missing(formula.)) formula., "group" %in% names(changes))
    environment(formula) <- formula_home(fit, changes, caller)
    call$x <- formula
  }
  call <- with_arguments(call, changes)
  if (!identical(get0("lineclust", caller, "function"), lineclust)) {
    call[[1]] <- quote(lineclust::lineclust)
  }
  if (check_flag(evaluate, "evaluate")) eval(call, caller) else call
}

# NULL takes an argument out.
with_arguments <- function(call, changes) {
  for (name in names(changes)) {
    if (!is.null(changes[[name]]) || name %in% names(call)) call[[name]] <- changes[[name]]
  }
  call
}

changed_formula <- function(fit, change, regrouped) {
  old <- split_group(formula.lineclust(fit))
  if (is.null(check_present(change, "formula."))) {
    # A dot that was written is read again, for the data may change.
    if (is_call_to(fit$call$x, "~")) old <- split_group(eval(fit$call$x, baseenv()))
    return(with_group(old$formula, if (!regrouped) old$group))
  }
  with_context(
    {
      new <- split_group(stats::as.formula(change))
      group <- new$group %or% if (!regrouped) old$group
      with_group(stats::update(old$formula, new$formula), group)
    },
    "Cannot use `formula.`"
  )
}

# What the fit's formula and its companions meant, in front of what the caller can see. A name in
# the `changes` is the caller's, unless the formula has it.
formula_home <- function(fit, changes, caller) {
  home <- environment(fit$terms)
  code <- as.call(c(quote(list), attr(fit$terms, "variables"), fit$scope$lookup))
  kept <- c(
    fit$scope$inputs, Filter(Negate(is.function), find_all(all.vars(code), home)),
    find_all(called_functions(code), home, "function")
  )
  fresh <- setdiff(all.names(as.call(c(quote(list), changes))), all.names(fit$terms))
  list2env(kept[!duplicated(names(kept)) & !names(kept) %in% fresh], parent = caller)
}
