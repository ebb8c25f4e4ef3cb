#' Lines that follow one another
#'
#' @description
#' With `along`, each value of x has one line, and the lines take over from one another at *breaks*:
#' a threshold, a plateau, a change of trend, a shift of level. No starting values are needed.
#'
#' ```r
#' lineclust(y ~ x, d, along = ~ x)                      # joined lines; chooses how many
#' lineclust(y ~ x, d, along = ~ x, k = 2)               # one break
#' lineclust(y ~ x, d, along = ~ x, slopes = c(NA, 0))   # a slope, and then a plateau
#' lineclust(y ~ x, d, along = ~ x, joined = FALSE)      # lines that may jump
#' lineclust(y ~ 1, d, along = ~ x)                      # shifts of level
#' lineclust(y ~ x, d, along = ~ x, family = poisson)    # counts
#' ```
#'
#' See [broken-methods] for the breaks, their intervals and tests, predictions and plots.
#'
#' @section The model:
#' The lines are numbered from the left. If the variable of `along` is a term of the formula, each
#' line has its own intercept and its own slope on it. If it is not, each has only an intercept, and
#' these levels always jump. Any other term, and any offset, has one coefficient throughout.
#'
#' x may be unsorted, tied or uneven, and may be a date, a time or a duration. A break between
#' joined lines may lie anywhere, also between two values of x. A jump is reported midway between
#' the two values that it parts. A value exactly at a break is on the line before it.
#'
#' A line needs two distinct values of x, and a level one. Each also gets about three rows, so that
#' a spike cannot be a line, unless the rows are too few for that or both `family` and `k` are
#' given.
#'
#' @section The noise:
#' Serial correlation and spikes both look like breaks to a model that lacks them. So without
#' `family` the noise is normal, and takes each of these traits where it pays BIC's price.
#' `print()` says which it has.
#'
#' * **Serial correlation.** A residual is a positive multiple of the mean residual at the previous
#'   value of x, plus new noise. Distance in x plays no part.
#' * **Shared at one x.** Rows with the same x have a normal effect in common, as the readings of
#'   one day do. This needs at least 15 values of x.
#' * **Widening or narrowing.** The size of the noise is linear in x, or has one step, which need
#'   not be at a break.
#' * **Heavy tails.** Student's t, on 10, 5 or 3 degrees of freedom.
#' * **Outliers.** Up to a quarter of the rows, if they do not come in long runs. They get the label
#'   0, and play no part in the lines. `outliers = FALSE` rules them out, and `TRUE` waives the
#'   price.
#'
#' With `family` the rows are independent, the noise is the family's own, and the lines are straight
#' on the scale of its link. The fit is by maximum likelihood: `family = gaussian` is least squares.
#' The response is given as to [glm()], and a binomial one may be `cbind(successes, failures)`, or
#' shares with their trials in `weights`.
#'
#' @section The number of lines:
#' k maximises the log likelihood less a price. That is BIC's for each coefficient and each trait
#' of the noise. A break's place is the best of many, so it counts as 1.5 parameters between joined
#' lines, and as 2 at a jump; the j-th break is priced for n / j rows. Prices are a little higher in
#' small samples. `fit$criterion` has the numbers near the best, with a `probability` in proportion
#' to `exp(-criterion / 2)`.
#'
#' `k` may be any numbers from 1 to 1,000. The search is exact for one break under least squares
#' with no other terms. Otherwise it is local, from many starts. It does not use the random stream.
#'
#' @section Limits:
#' * Serial correlation and breaks can describe the same data, and the simpler account wins. Many
#'   short, small steps pass for correlated noise, and a staircase for a random walk. If you know
#'   that the rows are independent, say so with `family = gaussian`.
#' * The correlation has one lag. Noise with a longer memory, or a season, gives false breaks. Add a
#'   season as a term, such as a factor of the month.
#' * Only the mean breaks. A change in the size of the noise alone is no break.
#' * A smooth curve is cut into as many lines as it takes.
#'
#' @section Other arguments:
#' `weights`, `subset`, `na.action`, `contrasts`, `outliers` and `progress` work as in
#' [lineclust.formula()]. Weights are counts, so a row of weight 2 is two equal rows. The fit uses
#' one thread. The arguments for mixtures, such as `group`, `se` and `parallel`, are refused.
#' Without a formula, the last column of `x` is the response and the others are its terms.
#'
#' @return A fit of class `lineclust`, as from [lineclust.formula()], with the class
#'   `lineclust_broken` before that. It has no `centre` or `basis`. `sigma` is the noise's standard
#'   deviation over each line, and `NA` for counts and proportions. The last column of `points` is
#'   the response, with any offset left in it.
#' @seealso `vignette("broken-lines")`
#' @examples
#' # The Nile's flow dropped once.
#' nile <- data.frame(year = 1871:1970, flow = as.vector(Nile))
#' fit <- lineclust(flow ~ 1, nile, along = ~year)
#' fit
#' plot(fit)
#'
#' # A plant's uptake of carbon dioxide rises, and then levels off.
#' lineclust(uptake ~ conc + Type + Treatment, CO2, along = ~conc, slopes = c(NA, 0))
#'
#' # Counts: great discoveries in each year.
#' found <- data.frame(year = 1860:1959, count = as.vector(discoveries))
#' lineclust(count ~ year, found, along = ~year, family = poisson)
#' @name broken-lines
#' @aliases along
NULL
