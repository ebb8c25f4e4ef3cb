#' Log likelihood of a fit
#'
#' The log density of the fitted mixture, in the units of the data, summed over the complete rows
#' with their weights. For regressions it is the density of the response, given the predictors. It
#' makes [AIC()] and [BIC()] work.
#'
#' The degrees of freedom count the position, share, noise and spread of each of the
#' [pieces][lineclust-search] that make up the lines, less what constraints fix; the shape of the
#' noise; and the background that takes the outliers. A noise level that was given as `sigma` is
#' counted too. One regression with no outliers has the log likelihood of [lm()]. In other fits the
#' noise levels are the unbiased ones, which puts the value slightly below its maximum.
#'
#' [lineclust()] does not choose k by BIC. Its own criterion, in `fit$criterion`, charges more for
#' a thin line, because chance alignments are many. The two may disagree. To test one fit against
#' another, use [anova()][anova.lineclust].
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
  structure(
    on_fitted_rows(cpp_log_likelihood, fit),
    df = as.double(df), nobs = total_weight(fit), class = "logLik"
  )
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
  likelihood <- logLik.lineclust(check_fit(fit, "fit"))
  c(attr(likelihood, "df"), stats::AIC(likelihood, k = check_number(k, "k", 0)))
}
