#' Wald tests and contrasts with other packages
#'
#' A fit works with the usual tools for testing coefficients: `car::Anova()`,
#' `car::linearHypothesis()`, `car::deltaMethod()`, `car::Confint()`, `lmtest::coeftest()`,
#' `lmtest::coefci()` and `multcomp::glht()`. To compare slopes and heights by name, see
#' [emmeans][lineclust-emmeans].
#'
#' All of them take the coefficients line after line, in the order and with the names of
#' [vcov()][confint.lineclust]: `1:intercept`, `1:slope`, `2:intercept` and so on. In the text of a
#' hypothesis for `deltaMethod()` or `glht()`, put such a name in backticks. The tests allow for
#' uncertain labels, and take the number of lines as known. They cannot test that two lines are one:
#' use [anova()][anova.lineclust] for that.
#'
#' `Anova()` tests each term of the formula in all the lines together. Coefficients that the lines
#' share count once.
#'
#' @section Tools that cannot be used:
#' [coef()][coef.lineclust] is a matrix with a row for each line, and R reads a matrix column by
#' column. So any other code that pairs `coef(fit)` with `vcov(fit)` must be given
#' `c(t(coef(fit)))`.
#'
#' * [confint.default()] finds no coefficient. Use `confint()`.
#' * `lmtest::waldtest()`, `car::vif()` and `car::compareCoefs()` stop with errors of their own.
#' * `lmtest::lrtest()` refers the ratio to a chi-squared law, which does not hold between
#'   different numbers of lines. Use `anova()`.
#' * `mice::pool()` needs line 1 to be the same line in every imputation. It works for `k = 1`, and
#'   where `labels` names every line, and is refused otherwise.
#'
#' @param mod,model,object,x A fit of regressions or hyperplanes from [lineclust()].
#' @param type `"II"` or 2 to test each term after all that do not contain it; `"III"` or 3 to test
#'   it after all the others.
#' @param test.statistic One string: `"Chisq"`, or `"F"` on the
#'   [residual degrees of freedom][deviance.lineclust].
#' @param vcov. A covariance matrix in the order of `vcov()`, a function that gives one for the fit,
#'   or `NULL` for `vcov()`.
#' @param g. One string: an expression in the coefficients.
#' @param parameterNames A character vector with a name for each row of `vcov()`, to use in `g.`; or
#'   `NULL` for its own names.
#' @param envir The environment in which other names in `g.` are found.
#' @param df One number: the degrees of freedom of the t law, or `Inf` for the normal. `NULL` means
#'   each line's own, as in [summary()][summary.lineclust], but for `glht()` the normal law.
#' @param estimate `TRUE` or `FALSE`: whether to put the estimates beside the limits.
#' @param parm A vector of names or numbers of rows of `vcov()`, or `NULL` for all.
#' @param level One number between 0 and 1: the confidence level.
#' @param coef. A numeric vector of coefficients in the order of `vcov()`, or `NULL` for the fit's.
#' @param ... Further arguments of the generic's default method, such as the hypothesis. For
#'   `Anova()` and `Confint()` it must be empty.
#' @return What each generic returns for [lm()], with a row for each line and term where that has
#'   one for each coefficient.
#' @examplesIf requireNamespace("car", quietly = TRUE)
#' fit <- lineclust(CW ~ FL + RW, data = MASS::crabs, k = 2, noise = "response")
#' car::Anova(fit)
#' car::linearHypothesis(fit, "1:FL = 2:FL")
#' car::deltaMethod(fit, "`1:FL` / `2:FL`")
#' @name lineclust-tests
NULL

# The names of these methods and of their arguments are those of other packages.
# nolint start: object_name.

#' @rdname lineclust-tests
#' @exportS3Method car::Anova
Anova.lineclust <- function(mod, type = "II", test.statistic = "Chisq", vcov. = NULL, ...) {
  check_dots_empty(...)
  fit <- check_fit(mod, "mod")
  types <- c("II", "III", "2", "3")
  marginal <- check_choice(as.character(type), "type", types) %in% c("II", "2")
  test <- check_choice(test.statistic, "test.statistic", c("Chisq", "F"))
  parts <- stacked_estimates(fit, vcov.)
  design <- fitted_design(fit)
  term <- rep(c(0, design$assign)[reported_terms(fit)], fit$k)[parts$known]
  wald <- function(terms) {
    own <- term %in% terms
    wald_statistic(parts$coef[own], parts$vcov[own, own, drop = FALSE])
  }
  labels <- attr(design$terms, "term.labels")
  coding <- attr(design$terms, "factors") > 0
  tests <- vapply(seq_along(labels), function(a) {
    containing <- if (marginal) setdiff(which(colSums(coding[, a] & !coding) == 0), a)
    wald(c(a, containing)) - wald(containing)
  }, double(2))
  wald_table(tests[1, ], tests[2, ], labels, if (test == "F") stats::df.residual(fit), paste0(
    "Wald tests of each term in all the lines (type ", if (marginal) "II" else "III", ")\n"
  ))
}

#' @rdname lineclust-tests
#' @exportS3Method car::linearHypothesis
linearHypothesis.lineclust <- function(model, ..., coef. = NULL) {
  default <- default_method("car", "linearHypothesis")
  coefficients <- coef. %or% stacked_coefficients(check_fit(model, "model"))
  with_context(default(model, ..., coef. = coefficients), "Cannot test the hypothesis")
}

#' @rdname lineclust-tests
#' @exportS3Method car::deltaMethod
deltaMethod.lineclust <- function(object, g., vcov. = NULL, parameterNames = NULL, ...,
                                  envir = parent.frame()) {
  parts <- stacked_estimates(check_fit(object), vcov.)
  if (!is.null(parameterNames)) {
    if (!is.character(parameterNames) || length(parameterNames) != length(parts$known)) {
      abort("`parameterNames` must be ", length(parts$known), " names, one for each row of vcov().")
    }
    names(parts$coef) <- parameterNames[parts$known]
  }
  with_context(
    car::deltaMethod(parts$coef, g., parts$vcov, ..., envir = envir), "Cannot evaluate `g.`"
  )
}

#' @rdname lineclust-tests
#' @exportS3Method car::Confint
Confint.lineclust <- function(object, estimate = TRUE, level = 0.95, vcov. = NULL, ...) {
  check_dots_empty(...)
  limits <- if (is.null(vcov.)) {
    stats::confint(object, level = level)
  } else {
    coefci.lineclust(object, level = level, vcov. = vcov.)
  }
  estimates <- stacked_coefficients(check_fit(object))[rownames(limits)]
  if (check_flag(estimate, "estimate")) cbind(Estimate = estimates, limits) else limits
}

#' @rdname lineclust-tests
#' @exportS3Method lmtest::coeftest
coeftest.lineclust <- function(x, vcov. = NULL, df = NULL, ...) {
  fit <- check_fit(x, "x")
  parts <- stacked_estimates(fit, vcov., ...)
  df <- df %or% stacked_freedom(fit)[parts$known]
  structure(
    lmtest::coeftest(list(coefficients = parts$coef), parts$vcov, df),
    nobs = fit$n, logLik = stats::logLik(fit)
  )
}

#' @rdname lineclust-tests
#' @exportS3Method lmtest::coefci
coefci.lineclust <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) {
  level <- check_number(level, "level", 0, 1, open = TRUE)
  tests <- coeftest.lineclust(x, vcov., df, ...)
  df <- attr(tests, "df")
  reach <- tests[, 2] * stats::qt((1 + level) / 2, ifelse(df > 0, df, Inf))
  limits <- named_limits(tests[, 1] - reach, tests[, 1] + reach, rownames(tests), level)
  with_context(limits[parm %or% TRUE, , drop = FALSE], "Cannot use `parm`")
}

#' @rdname lineclust-tests
#' @exportS3Method multcomp::modelparm
modelparm.lineclust <- function(model, coef. = NULL, vcov. = NULL, df = NULL, ...) {
  fit <- check_fit(model, "model")
  if (is.function(coef.)) coef. <- t(coef.(model))
  parts <- stacked_estimates(fit, vcov.)
  coefficients <- replace(stacked_coefficients(fit), TRUE, coef. %or% stacked_coefficients(fit))
  default <- default_method("multcomp", "modelparm")
  replace(default(NULL, coefficients[parts$known], parts$vcov, df), "estimable", list(parts$known))
}

# nolint end

default_method <- function(package, generic) {
  utils::getS3method(generic, "default", envir = asNamespace(package))
}

# In the order of vcov().
stacked_coefficients <- function(fit) {
  check_hyperplanes(fit, "A test of coefficients", "Fit fewer columns at a time.")
  stats::setNames(as.vector(t(stats::coef(fit))), stacked_names(fit))
}

stacked_freedom <- function(fit) {
  if (is_broken(fit)) {
    return(rep(fit$model$df, length(stacked_names(fit))))
  }
  uncertainty <- uncertainty_of(fit)
  terms <- seq_along(equation_terms(fit))
  unlist(lapply(seq_len(fit$k), function(j) term_freedom(fit, uncertainty, j)[terms]))
}

# The `coef` and `vcov` of the coefficients that are `known`, and not aliased. `given` is the user's
# covariance, or a function of the fit and the dots that gives it.
stacked_estimates <- function(fit, given = NULL, ...) {
  if (fit$k == 0) abort("The fit has no line, and so no coefficient to test. Give `k`.")
  coefficients <- stacked_coefficients(fit)
  known <- !is.na(coefficients)
  covariance <- check_present(given, "vcov.") %or% vcov.lineclust(fit)
  if (is.function(covariance)) covariance <- covariance(fit, ...)
  if (identical(dim(covariance), rep(length(known), 2))) {
    covariance <- covariance[known, known, drop = FALSE]
  }
  if (!is.numeric(covariance) || !identical(dim(covariance), rep(sum(known), 2))) {
    abort("`vcov.` must be a square matrix with the ", length(known), " rows of vcov().")
  }
  list(coef = coefficients[known], vcov = covariance, known = known)
}

# Wald's statistic for all the estimates being 0, and its degrees of freedom. Those count what the
# constraints leave free, and the statistic is NA if the constraints alone rule 0 out.
wald_statistic <- function(estimates, covariance) {
  # Shared coefficients leave eigenvalues of the correlations that are rounding error.
  least_variance <- 1e-10
  if (anyNA(covariance) || any(diag(covariance) == 0 & estimates != 0)) {
    return(c(NA, NA))
  }
  free <- diag(covariance) > 0
  if (!any(free)) {
    return(c(0, 0))
  }
  parts <- eigen(stats::cov2cor(covariance[free, free, drop = FALSE]), symmetric = TRUE)
  scores <- crossprod(parts$vectors, (estimates / sqrt(diag(covariance)))[free])
  kept <- parts$values > least_variance
  possible <- all(abs(scores[!kept]) <= relation_tolerance * max(abs(scores), 1))
  c(if (possible) sum(scores[kept]^2 / parts$values[kept]) else NA, sum(kept))
}

# With `residual` degrees of freedom the tests are F tests.
wald_table <- function(statistic, df, terms, residual, heading) {
  statistic[df %in% 0] <- NA
  tests <- if (is.null(residual)) {
    list(Chisq = statistic, `Pr(>Chisq)` = stats::pchisq(statistic, df, lower.tail = FALSE))
  } else {
    list(F = statistic / df, `Pr(>F)` = stats::pf(statistic / df, df, residual, lower.tail = FALSE))
  }
  table <- data.frame(Df = df, tests, row.names = terms, check.names = FALSE)
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

# The design of a fit's predictors: see design_of_columns().
fitted_design <- function(fit) {
  if (is.null(fit$terms) || !is_regression(fit)) {
    return(design_of_columns(fit$points))
  }
  frame <- frame_rows(fit$scope$frame, integer())
  attr(frame, "terms") <- fit$terms
  assign <- attr(stats::model.matrix(fit$terms, frame, fit$scope$contrasts), "assign")
  list(terms = fit$terms, assign = assign[assign > 0])
}
