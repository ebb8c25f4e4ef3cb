#' Mixtures of linear, Poisson or binomial regressions
#'
#' @description
#' With `family`, [lineclust()] fits the textbook mixture of generalised linear models by maximum
#' likelihood, and chooses the number of lines by BIC. Use it for counts and proportions, or for a
#' model that can be stated in one sentence.
#'
#' ```r
#' lineclust(y ~ x, d, family = poisson)                         # counts
#' lineclust(y ~ x + offset(log(years)), d, family = poisson)    # rates
#' lineclust(cbind(dead, alive) ~ dose | litter, d, family = binomial)
#' lineclust(y ~ x, d, k = 2, family = gaussian)                 # even, normal noise
#' ```
#'
#' @section The model:
#' A row is on line j with the chance \eqn{\pi_j}{pi[j]}, which is the line's `share`. Its response
#' then follows the family, with a mean \eqn{\mu}{mu} for which
#' \eqn{g(\mu) = x^\top \beta_j + \mathrm{offset}}{g(mu) = x'beta[j] + offset}, where g is the link.
#' A normal line has its own noise. There are no outliers, tails or bends, and the fitted
#' [score][lineclust-search] plays no part. One line is the fit of [glm()].
#'
#' | `family` | The response | Links, the default first |
#' |:--|:--|:--|
#' | `gaussian` | numbers | identity, log, inverse, sqrt |
#' | `poisson` | whole numbers from 0 | log, identity, sqrt, inverse |
#' | `binomial` | see below | logit, probit, cloglog, cauchit, log, identity |
#'
#' A binomial response is `cbind(successes, failures)`; or shares, with their trials as `weights`;
#' or single trials, as 0 and 1, logical values, or a factor whose first level is failure. All the
#' trials of a row are on one line. A row of no trials gets the weight 0.
#'
#' Other `weights` count equal rows, each of which may be on another line. So for `gaussian` they
#' are not the precisions of `glm()`.
#'
#' `k`, `group`, `labels`, `parallel`, `membership`, `y ~ 1` and `- 1` work as for other
#' regressions. A point in `through` gives the mean of the response there, and cannot go with an
#' offset. These are refused: `outliers = TRUE`, `k = 0`, `sigma`, `se`, `se_cor`, `resolution`,
#' `max_sigma`, `max_gap`, `random`, `direction`, `through = TRUE`, and any `noise` but
#' `"response"`.
#'
#' @section The maximum, and the number of lines:
#' The likelihood has many peaks. EM climbs from many starts, among them the best fit with one line
#' fewer and that with parallel lines, so neither fits better than the fuller model. No starting
#' values are needed, though no search can promise the highest peak. A normal line is never made
#' thinner than the rounding of the response allows. The log odds of `membership` have a slight
#' penalty, a normal prior of standard deviation 10 on standardised covariates, to keep them finite.
#'
#' k is that of the least [BIC()], with n the number of rows or the sum of their weights. The
#' covariates of `membership` count in it. Lines are added until two more have not lowered it, or up
#' to the largest `k` allowed. In `fit$criterion` the `criterion` is BIC, and the `probability` of
#' each k that was tried is proportional to exp(-BIC / 2). Where a normal line has collapsed onto a
#' few rows, that k gets the probability 0.
#'
#' @section What the methods give:
#' * [coef()][coef.lineclust], [confint()][confint.lineclust], `vcov()`, the
#'   [tidiers][tidy.lineclust] and the [Wald tests][lineclust-tests] are on the scale of the link.
#'   The intervals are Wald's, and allow for uncertain labels. `fit$centre`, `fit$basis` and
#'   `fit$through` are on that scale too, and the last column of `fit$points` is the response
#'   itself, as a share for `binomial`.
#' * [predict()][predict.lineclust] gives each line's mean with `type = "response"`, its linear
#'   predictor with `"link"`, and the mean of the mixture with `"mean"`. Prediction intervals are
#'   for normal responses and counts. To label new shares, give their trials too.
#' * `fitted()`, [residuals()][fitted.lineclust], `rstandard()` and `deviance()` take each row on
#'   its most probable line. The residuals are `"response"` by default, or `"pearson"` or
#'   `"deviance"`.
#' * `sigma()` is `NA` unless the family is `gaussian`. It is that of `glm()` for one line, and that
#'   of the maximum for several.
#' * [simulate()][simulate.lineclust] draws the response in the form that it was given in.
#' * [emmeans][lineclust-emmeans] knows the link, and so takes `type = "response"`.
#' * [plot()][plot.lineclust] and [geom_lineclust()] draw the means as curves. Under the log link
#'   an offset turns the response into rates, and the band is then for the median exposure. That of
#'   a share is for the median number of trials. Crossings in `summary()` are for an offset of 0.
#'
#' @section Cautions:
#' Besides doubt about k and the labels, `print()` and `summary()` look for these.
#'
#' * **Not identified.** A mixture of k binomial lines needs 2 k - 1 trials in a row or group
#'   (Teicher, 1963), so single responses of 0 and 1 will not do. Nor is a mixture identified if two
#'   lines are the same, if the likelihood is flat, or, but for the shares, if each line has a free
#'   mean at every setting of the predictors.
#' * **Collapse.** A normal line closes in on a few rows or on tied values, where the likelihood has
#'   no bound. A line of any family that has fewer than four rows for each parameter is named too.
#' * **Separation.** Some of a line's means are 0, or for `binomial` 1, and its coefficients could
#'   grow without end. A class of excess zeros is such a line. Or the covariates of `membership`
#'   tell the classes apart without error.
#' * **Overdispersion.** The squared Pearson residuals average over 1.25, and chance does not
#'   explain it. Or one negative binomial or beta-binomial regression has a lower BIC than the
#'   mixture, whose lines may then be slices of one wide class.
#' * **A line holds no row**, since another is more probable in each.
#'
#' @references Teicher, H. (1963). Identifiability of finite mixtures. *Annals of Mathematical
#'   Statistics*, 34, 1265-1269.
#' @seealso `vignette("counts")`; [broken-lines] for `family` with `along`.
#' @examples
#' # Seizures in four periods, against those before the trial. A patient keeps to one line.
#' fit <- lineclust(y ~ log(base) | subject, data = MASS::epil, k = 1:3, family = poisson)
#' fit
#' plot(fit)
#' predict(fit, data.frame(base = 20), interval = "confidence")
#'
#' # One line is glm().
#' cases <- cbind(ncases, ncontrols) ~ as.integer(agegp)
#' coef(lineclust(cases, data = esoph, k = 1, family = binomial))
#' coef(glm(cases, binomial, esoph))
#' @name glm-mixtures
NULL
