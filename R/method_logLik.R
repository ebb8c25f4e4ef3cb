#' Log likelihood of a fit
#'
#' The log density of the fitted mixture, in the units of the data, summed over the complete rows
#' with their weights. For regressions it is the density of the response, given the predictors. It
#' makes [AIC()] and [BIC()] work.
#'
#' The degrees of freedom count each line's position, share, noise and spread along its length, with
#' any bend, growth or heavy tails, less what constraints fix; and the background that takes the
#' outliers. A noise level that was given as `sigma` is counted too. One regression with
#' `outliers = FALSE` has the log likelihood of [lm()]. In other fits the noise levels are the
#' unbiased ones, which puts the value slightly below its maximum.
#'
#' With a [`family`][glm-mixtures] it is the maximum, and k is chosen by BIC. Otherwise
#' [lineclust()] chooses k by its own [score][lineclust-search]. Real lines are never quite those of
#' the model, so with many points BIC tends to ask for more lines. To test one fit against another,
#' use [anova()][anova.lineclust].
#'
#' @inheritParams coef.lineclust
#' @param fit A fit from [lineclust()].
#' @param use.fallback,scale Ignored; some functions in 'stats' pass them.
#' @param ... Must be empty, though `extractAIC()` ignores it.
#' @param k One number: the penalty for each degree of freedom, and not a number of lines.
#' @return `logLik()`: one number of class `logLik`, with the attributes `df` and `nobs`. With
#'   weights the second is their sum, so that BIC is that of the repeated rows.
#'
#'   `nobs()`: the number of complete rows of positive weight, outliers included.
#'
#'   `extractAIC()`: two numbers, the degrees of freedom and the AIC, with which
#'   [drop1()][drop1.lineclust] and [step()] compare the terms of regressions.
#' @examples
#' one <- lineclust(Gas ~ Temp, data = MASS::whiteside, k = 1)
#' two <- update(one, k = 2)
#' logLik(two)
#' BIC(one, two)
#' @export
logLik.lineclust <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  df <- fit$model$parameters %or% cpp_count_parameters(fit$model$core, fit$outliers)
  structure(log_likelihood_of(fit), df = as.double(df), nobs = total_weight(fit), class = "logLik")
}

#' @rdname logLik.lineclust
#' @importFrom stats nobs
#' @export
nobs.lineclust <- function(object, ..., use.fallback = FALSE) { # nolint: object_name.
  check_dots_empty(...)
  check_fit(object)$n
}

#' @rdname logLik.lineclust
#' @importFrom stats extractAIC
#' @export
extractAIC.lineclust <- function(fit, scale = 0, k = 2, ...) {
  # step() hands its own arguments on.
  likelihood <- stats::logLik(check_fit(fit, "fit"))
  c(attr(likelihood, "df"), stats::AIC(likelihood, k = check_number(k, "k", 0)))
}
