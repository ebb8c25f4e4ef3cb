#' Breaks, their intervals and tests, and other results of a broken line
#'
#' Every method of a fit serves one with [`along`][broken-lines] too, except `reorder()` and
#' `ranef()`. This page says what they add, and where they differ.
#'
#' @section Intervals:
#' The interval for a break holds every place that a likelihood ratio test would not reject, so it
#' need not be symmetric. The profile of a corner is rough, which makes the usual critical value too
#' small, so its root is raised by half the share of the two lines that the interval would span. The
#' interval reaches no further than the neighbouring breaks. At a jump the test has Hansen's (2000)
#' critical value, and errs on the wide side when the jump is large.
#'
#' Between joined lines, the standard errors of coefficients and predictions allow for the unknown
#' breaks (Hinkley, 1969). A jump's place is known far better than the lines are, and is taken as
#' exact. All intervals allow for the traits of the noise, and take the number of lines as known.
#'
#' @section Tests:
#' `anova(fit)` tests for one further break, with every slope free. `anova(fit, other)` tests any
#' two fits of the same rows of which one is a special case: it has fewer lines or terms, joined
#' lines, or given slopes. As in [anova.lineclust()], the law of the ratio is simulated from the
#' simpler fit, here with its serial correlation and other traits. `LR` is twice the gain in log
#' likelihood, after each fit has paid for the traits of its noise.
#'
#' With [emmeans][lineclust-emmeans], `emtrends(fit, consec ~ line, var = "x")` estimates each
#' change of slope. Its p-value does not test that there is a break, for the break was chosen to
#' make that change large.
#'
#' @section Plots:
#' [plot()][plot.lineclust] draws the line in its `band`, and each break as a dashed rule in its
#' shaded interval at that `level`. Counts and proportions get the confidence band. Other terms and
#' any offset are set to their means, and the points are *adjusted* to match. `"residuals"` are
#' drawn against x. [line_segments()] gives the ends of the lines that are drawn.
#'
#' @section Cautions:
#' `print()` names these, and `summary()` adds what to try.
#'
#' * k is in doubt, or was held to a number that the data do not show.
#' * A break could be almost anywhere.
#' * A polynomial with no more parameters fits better than the lines do.
#' * The serial correlation is over 0.9, so that the noise wanders much as a trend does.
#' * With `family`: the response is overdispersed or serially correlated, or a line's responses are
#'   nearly all 0 or all successes.
#' * The weights do not look like counts, or the response is 0 or 1 and has no `family`.
#'
#' @inheritParams confint.lineclust
#' @inheritParams print.lineclust
#' @inheritParams tidy.lineclust
#' @inheritParams anova.lineclust
#' @param object,x,model A fit from [lineclust()] with `along`, or for `print()` its summary.
#' @param type One string, or `NULL` for the first of these.
#'   * `coef()`: `"equation"` or `"breaks"`.
#'   * `predict()`: `"cluster"` for a row's line, or 0 if it has a response that is far from it;
#'     `"mean"` for the one value that its predictors give, and `"link"` for that on the scale of
#'     the link. `"response"`, `"distance"`, `"share"` and `"posterior"` have a column for each
#'     line, as in [predict.lineclust()]. The last two are 0 or 1, since x decides the line.
#'   * `residuals()`: `"response"`, `"pearson"` or `"deviance"`. They differ only for counts and
#'     proportions, and are those of one sighting of a row.
#'   * `fitted()`: `"response"`.
#' @param parm `"breaks"`, or coefficients as in [confint.lineclust()].
#' @param newdata,data A data frame, a matrix with column names or a list of columns, with one row
#'   per point; or `NULL` for the fitted rows. It need not have the response.
#' @param interval One string: `"none"`, or a `"confidence"` or `"prediction"` interval for the
#'   mean. A prediction is for a new row that is no outlier, and makes no use of its neighbours'
#'   residuals. It is not for proportions.
#' @param by One string: `"line"`, `"term"` or `"breaks"`.
#' @param ... For `anova()`, further fits. The tidiers ignore it, and otherwise it must be empty.
#' @return As for other fits, and:
#'   * `coef(fit, "breaks")`: k - 1 values in the class of x, named as in `"1|2"`.
#'   * `confint(fit, "breaks")`: a matrix with a row of limits for each. If x is a date, a time or a
#'     duration, it is a data frame with columns of that class.
#'   * `predict()` with an `interval`: a data frame with one row for each row of `newdata`: its
#'     number `row`, its `line`, the value `fit`, and the limits `lwr` and `upr`.
#'   * `fitted()`, `residuals()`, `rstandard()`: an outlier has a value too, from the line of its x.
#'   * `df.residual()`, `logLik()`: each break counts as one parameter.
#'   * `summary()`: a list of the `fit`, `coefficients`, `level`, `log_likelihood` and `cautions`,
#'     as in [summary.lineclust()]; the `breaks`, as from `tidy()`; and the `noise`, a vector of its
#'     standard deviation at the first and last x, its `serial` correlation, the part of its new
#'     variance that is `shared` at one x, the degrees of freedom of its `tails`, and the share of
#'     `outliers`.
#'   * `tidy()`: each line also has the x that it runs `from` and `to`. `by = "breaks"` gives a row
#'     for each break: the lines `before` and `after` it, its `estimate`, `conf.low` and
#'     `conf.high`, and the `slope.change` and `jump` there.
#'   * `augment()` has no `.probability`, and in `glance()` `expected.wrong` and `entropy` are `NA`.
#' @references Hansen, B. E. (2000). Sample splitting and threshold estimation. *Econometrica*, 68,
#'   575-603.
#'
#'   Hinkley, D. V. (1969). Inference about the intersection in two-phase regression. *Biometrika*,
#'   56, 495-504.
#' @examples
#' fit <- lineclust(uptake ~ conc + Type + Treatment, CO2, along = ~conc, k = 2)
#' coef(fit, "breaks")
#' confint(fit, "breaks")
#' confint(fit, "conc")
#' plants <- data.frame(conc = c(100, 800), Type = "Quebec", Treatment = "chilled")
#' predict(fit, plants, interval = "confidence")
#'
#' # Is the second line level? Is there a third?
#' set.seed(1)
#' anova(update(fit, slopes = c(NA, 0)), fit, times = 39)
#' anova(fit, times = 39)
#' @name broken-methods
NULL
