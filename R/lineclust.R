#' Find the straight lines in a cloud of points
#'
#' @description
#' Finds the lines, and which point belongs to which, even where they cross. Most uses need one of
#' five calls, and then `plot(fit)` and `summary(fit)`:
#'
#' ```r
#' fit <- lineclust(x)                      # chooses the number of lines
#' fit <- lineclust(x, k = 2)               # fits two lines
#' fit <- lineclust(y ~ x, data = d, noise = "response")    # regressions
#' fit <- lineclust(y ~ x, data = d, family = poisson)      # a mixture of glm()s, by BIC
#' fit <- lineclust(y ~ x, data = d, along = ~ x)           # one line after another
#' ```
#'
#' The other arguments are optional. By purpose:
#'
#' | Purpose | Arguments |
#' |:--|:--|
#' | What to look for | `dim` (planes and higher flats), `outliers` |
#' | The noise | `noise`, `sigma`, `se`, `se_cor`, `resolution` |
#' | [Counts, proportions, or plain normal noise][glm-mixtures] | `family` |
#' | What the lines share | `through`, `parallel`, `direction` |
#' | What is known of the rows | `weights`, `group`, `random`, `labels`, `membership` |
#' | [Lines that follow one another][broken-lines] | `along`, `joined`, `slopes` |
#' | Limits for scans | `max_sigma`, `max_gap` |
#' | Running the fit | `progress`, `threads` |
#'
#' @section What is assumed:
#' The rows are independent draws from a mixture of k lines and a background of outliers. What is
#' said of lines holds for planes and higher flats too, except that those do not bend.
#'
#' * Each line has its own share of the points, position, direction and noise level. In three or
#'   more columns its noise may be larger in some directions than in others.
#' * Across a line the noise is normal or has heavy tails. It may grow along the line, as it does
#'   for sizes and prices. Its middle may follow a slight bend; the straight line is what is
#'   reported.
#' * Along a line the points may be spread in almost any way: evenly, in a bell, with a long tail
#'   or with gaps. Where they lie counts for the labels, so a point far beyond the end of a line is
#'   not on it.
#' * The outliers are spread evenly over the range of the data, or in broad clouds.
#' * Shifting, rescaling or reordering the columns changes the equations, but not the clusters. The
#'   response of a regression must stay last.
#'
#' Columns that are constant, or a linear function of earlier ones, are left out. Those that are
#' unrelated to every other are set aside as noise if they only blur the lines, and `print()` names
#' them.
#'
#' @section Where the noise is:
#' With `noise = "all"` any column may be measured with error, and none is special. Use it for
#' positions in a scan or an image, or two measurements of one object. A line is then an orthogonal
#' fit to the standardised data, which is steeper than the line of [lm()], and may be vertical. But
#' a thick line may be fitted with one column taken as exact, if that describes its points better.
#' That changes its slope, so say how the noise divides if you know it.
#'
#' `noise = c(1, 2)` says that the second column has twice the noise of the first, as standard
#' deviations in the units of the data. Its size is estimated for each line, and the intervals allow
#' for that. One such line, with even and normal noise, is Deming's regression, which is used to
#' compare two instruments. Give `sigma` only if you know the size too, for the intervals follow it.
#'
#' With `noise = "response"` **the last column is the response** and the others are exact
#' predictors. Each line is a regression, as in `lm()`. Use it to predict, or where the predictors
#' were set by design. Nothing is assumed of their distribution, so a line has no ends, and only a
#' row's residuals say which line it is on. For factors, interactions and curves, use a
#' [formula][lineclust.formula].
#'
#' @section Say what you know:
#' Each of these narrows the model, and so helps most where the data are few or the lines overlap.
#'
#' | You know that | Give |
#' |:--|:--|
#' | there are three lines, or two to four | `k = 3`, `k = 2:4` |
#' | every point is on a line | `outliers = FALSE` |
#' | y is proportional to x, as cost is to quantity | `through = c(0, 0)` |
#' | the lines fan out from one unknown point | `through = TRUE` |
#' | the lines differ only by a shift | `parallel = TRUE` |
#' | the regressions share the coefficient of `b` | `parallel = ~ b` |
#' | which way the lines run | `direction` |
#' | a row stands for several equal ones | `weights` |
#' | each value has a standard error | `se` |
#' | the errors of two columns are correlated | `se_cor` |
#' | some rows, such as one subject's, share a line | `group` |
#' | each subject has its own level about its line | `random = ~ 1` |
#' | a covariate `w` sets the chance of each line | `membership = ~ w` |
#' | the class of some rows | `labels` |
#' | the response is a count, or successes among trials | `family = poisson`, `family = binomial` |
#' | the ratio of two instruments' noises | `noise = c(1, 2)` |
#' | the instrument's noise, or its rounding | `sigma`, `resolution` |
#' | real lines are thin, and the rest is clutter | `max_sigma` |
#' | each x has one line, as at a threshold or a change of trend | `along = ~ x` |
#' | two stretches far apart are different things | `max_gap` |
#'
#' `weights` are counts, unlike those of `lm()`. For rows of unequal precision use `se`.
#'
#' @section The number of lines:
#' With `family`, k is [chosen by BIC][glm-mixtures]. Otherwise it is that of the best fit by a
#' [score][lineclust-search], and may be 0. `print()` names the runner-up when it is close.
#' `fit$criterion` is a data frame with a row for k = 0, for the fit's k, and for the numbers that
#' were tried within three of the best. Its columns are:
#'
#' * `k` and `probability`: the chance that the data hold that many lines. The chances sum to 1 over
#'   the rows, whichever of them the argument `k` allowed. They are calibrated on labelled scatter
#'   plots, so trust them less for data of another kind. They are not posterior probabilities under
#'   the model.
#' * `log_likelihood`, `penalty` and `criterion`, which is -2 (`log_likelihood` - `penalty`); lower
#'   is better. They come from the `fit$searched` distinct rows of the search, before the last
#'   refinement, so they differ from [logLik()][logLik.lineclust]. Other numbers of lines than the
#'   fit's are fitted roughly, and a fit with that `k` may score better.
#' * `distinct`: always `TRUE`. It is kept for compatibility.
#'
#' @section Whether to believe the fit:
#' Plot it, and read the [cautions][summary.lineclust] that are printed with it. [stability()] shows
#' which lines and labels survive resampling, and [anova()][anova.lineclust] tests k or a
#' constraint.
#'
#' * A gentle curve is reported as one straight line, and a sharper one is cut into several.
#' * A round cluster can be reported as a thick line or as outliers, and clusters that lie end to
#'   end as one line.
#' * Parallel lines less than about four noise levels apart are found as one.
#' * A line needs about five points on clean ground, and dozens in clutter.
#' * A column with few distinct values is read as rounded or set by design, and not as a row of
#'   lines. Use `resolution = 0` for the other reading. But a few widely spaced doses with a noisy
#'   response can pass for upright lines, unless `noise = "response"`. A 0/1 column separates the
#'   clusters, so leave it out unless it should.
#' * Many columns of mere noise can hide the lines. Drop them, or reduce the data with [prcomp()].
#' * The search is local, and can miss the best mixture when many lines are faint.
#'
#' @param x Numeric matrix or data frame, n x p with p from 2 to 200: one row per point. Dates and
#'   times are allowed, and incomplete rows are left out. Or a formula: see [lineclust.formula()].
#' @param k One whole number: how many lines to fit. Or a vector of whole numbers to choose from, or
#'   `NULL` for any from 0 to 5,000. A warning says if the data hold more than the largest.
#' @param outliers `TRUE` to have a background, `FALSE` to give every point to a line, or `NULL` to
#'   choose. Unless it is `FALSE`, a point very far from every line is an outlier.
#' @param dim One whole number below p, and at most 5: 1 for lines, 2 for planes. Or a vector with
#'   one entry for each flat, in any order, which fixes k. Leave it out for regressions.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param noise One string: `"all"` for noise in every column, or `"response"` for regressions of
#'   the last column on the others. Or a numeric vector of length p: the columns' noises up to one
#'   factor, with 0 for an exact one. `NULL` means `"all"`, unless there is a `family`.
#' @param sigma `NULL` to estimate the noise. Or its standard deviation, in the units of the data
#'   and the same for all lines: one number, or a vector with one per column, 0 for an exact one.
#' @param resolution `NULL` to estimate the rounding. Or the step that the values are rounded to,
#'   with 0 for exact values: one number, or a vector with one per column. No line is made thinner
#'   than the rounding allows.
#' @param through A numeric vector of length p, or a list of p values: a point that every line
#'   passes through. Or `TRUE` to estimate such a point, or `NULL` for none.
#' @param parallel `TRUE` or `FALSE`: whether all lines have one direction, or all regressions one
#'   set of slopes; `TRUE` cannot go with `through`. Or for regressions a one-sided formula, such as
#'   `~ b` or `~ . - a`: the lines share the coefficients of those terms, and each has its own
#'   intercept and other slopes. That cannot go with `through = TRUE`.
#' @param direction A numeric vector of length p, or `NULL`: a direction that every line is parallel
#'   to, as a step in each column in its own units. `c(1, 0)` gives horizontal lines, and `c(1, 2)`
#'   lines of slope 2. Planes and regressions on several terms hold the direction, and are otherwise
#'   free. It cannot go with `through`, or with a formula for `parallel`.
#' @param weights A numeric vector of length n, or `NULL`: how often each row was seen. A row of
#'   weight 0 is labelled, and plays no part in the fit. Weights that average less than 1 are scaled
#'   to a mean of 1. One that dwarfs all the others is [capped][lineclust-search].
#' @param se Known standard errors, in the units of the data: a numeric vector of length n for the
#'   last column, or one number for all rows; an n x p matrix for all the columns; or `NULL`. A
#'   line's own noise is added to them.
#' @param se_cor The correlation between the two errors of each row: a numeric vector of length n
#'   with values from -1 to 1, one number for all rows, or `NULL` for 0. It needs two columns,
#'   `noise = "all"` and a matrix `se`. Where the errors explain all the scatter a line is York's,
#'   and [summary()][summary.lineclust] gives its MSWD.
#' @param group A vector or factor of length n, or `NULL`. Rows with the same value get one label.
#' @param random A one-sided formula, or `NULL`: normal random effects for the groups of a mixture
#'   of regressions. With `~ 1` each group has its own level about its line, and with `~ t` also its
#'   own slope on `t`, which must be among the terms; there may be six effects. Each line has its
#'   own covariance of them, and even, normal noise within groups. It needs groups, and cannot go
#'   with `weights` or `se`. Fitted values, residuals and predictions are those of the line, without
#'   a group's effects, and bands and prediction intervals are for a new group.
#' @param labels A vector or factor of length n with `NA` where the class is unknown, or `NULL`.
#'   Each class gets one line, which is named after it, and further lines may be found.
#' @param membership A one-sided formula such as `~ w + f`, or `NULL`: covariates for the chance of
#'   each line, by a multinomial logit. Its variables are looked up in the data and then where it
#'   was written, and must be constant within a `group`. The lines are found and counted without
#'   them, and then fitted with them; the share of outliers does not depend on them. `coef(fit,
#'   "membership")` gives the log odds, of which there may be 200 over all the lines.
#' @param max_sigma One positive number in the units of the data, or `NULL`. The points of anything
#'   whose noise is larger are outliers.
#' @param max_gap One positive number in the units of the data, or `NULL`. A longer gap along a line
#'   ends it. If `k` is fixed or the line is a known class, the gap ends one of its
#'   [segments][line_segments]. It is for `dim = 1` and `noise = "all"`.
#' @param along A one-sided formula of one variable, such as `~ x`, or `NULL`. The lines are then
#'   regressions that [follow one another][broken-lines] along it, and are no mixture.
#' @param joined `TRUE` or `FALSE`: with `along`, whether the lines meet at their breaks.
#' @param slopes A numeric vector or `NULL`: with `along`, each line's slope, or `NA` to estimate
#'   it.
#' @param family `gaussian`, `poisson` or `binomial`, as a family object, a function or one string,
#'   as in [glm()]: the fit is then the [textbook mixture][glm-mixtures] of such regressions, or
#'   with `along` a broken one. Or `NULL` to choose the noise from the data.
#' @param progress `TRUE` or `FALSE`: whether to show progress once a fit has run for a second.
#' @param threads One whole number: how many threads to use. The result does not depend on it.
#' @return A list of class `lineclust`. It is plain R data, which [saveRDS()] keeps whole.
#'   * `cluster`: an integer for each row of `x`: its line, 0 for an outlier, or `NA` for an
#'     incomplete row. Known classes come first, and then the lines by falling size.
#'   * `k`, `size`, `dim`: the number of lines, and the number of rows and dimension of each.
#'   * `n`: the number of complete rows of positive weight.
#'   * `outliers`: `TRUE` if the model has a background or any point is labelled 0.
#'   * `centre`, `basis`: a k x p matrix of centres and a list of p x dim orthonormal axes. For
#'     intercepts and slopes use [coef()][coef.lineclust].
#'   * `sigma`: each line's noise, as a standard deviation in the units of the data.
#'   * `noise`, `through`, `classes`: the kind of noise, any common point, and the names of any
#'     known classes.
#'   * `natural_k`: the number of lines that the data show, whatever `k` allowed.
#'   * `criterion`, `searched`: the score and `probability` of each k, and the number of rows behind
#'     them; see "The number of lines".
#'   * `structureless`: `TRUE` if the fit has no line and the data show none.
#'   * `points`, `given`, `call`: the data as a matrix, a list of any `weights`, `se`, `group` and
#'     `labels`, and the call.
#'   * `settings`, `model`, `format`, and any `membership`: what the methods work from. Their layout
#'     may change.
#' @seealso [predict.lineclust()] for probabilities and new points, [confint.lineclust()],
#'   [line_segments()], [plot.lineclust()], and `vignette("lineclust")`.
#' @examples
#' fit <- lineclust(MASS::whiteside[c("Temp", "Gas")])
#' fit
#' plot(fit)
#' table(fit$cluster, MASS::whiteside$Insul)
#' round(fit$criterion[c("k", "probability")], 3)
#'
#' # Regressions of the last column, with the class of two weeks known.
#' known <- replace(rep(NA, 56), c(1, 27), c("before", "after"))
#' lineclust(MASS::whiteside[c("Temp", "Gas")], noise = "response", labels = known)
#'
#' # Planes: the two species of crab each follow their own relation among three lengths.
#' planes <- lineclust(MASS::crabs[c("FL", "BD", "CW")], k = 2, dim = 2)
#' table(planes$cluster, MASS::crabs$sp)
#' @export
lineclust <- function(x, ...) {
  if (missing(x) && "formula" %in% ...names()) {
    abort("Give the formula first and without a name, as in lineclust(y ~ x, data = d).")
  }
  check_present(x, "x")
  UseMethod("lineclust")
}

#' @rdname lineclust
#' @export
lineclust.default <- function(x, k = NULL, outliers = NULL, dim = 1, ..., noise = NULL,
                              sigma = NULL, resolution = NULL, through = NULL, parallel = FALSE,
                              weights = NULL, se = NULL, group = NULL, labels = NULL,
                              max_sigma = NULL, max_gap = NULL, se_cor = NULL, direction = NULL,
                              membership = NULL, random = NULL, family = NULL, along = NULL,
                              joined = TRUE, slopes = NULL, progress = interactive(),
                              threads = getOption("lineclust.threads", 2)) {
  check_formula_first(k, outliers, dim, ...names())
  check_dots_empty(...)
  if (!is.null(check_along(along, joined, slopes))) {
    return(along_columns(x, match.call(), parent.frame()))
  }
  points <- as_points(x, allow_missing = TRUE)
  family <- check_mixture_family(family, list(
    k = k, outliers = outliers, noise = noise, sigma = sigma, resolution = resolution,
    through = through, se = se, se_cor = se_cor, max_sigma = max_sigma, max_gap = max_gap,
    direction = direction, random = random
  ))
  regression <- identical(check_noise(noise), "response") || !is.null(family)
  settings <- fit_settings(
    points, regression, k, outliers, if (!missing(dim)) dim, sigma, resolution, through, parallel,
    max_sigma, max_gap
  )
  settings <- with_family(with_noise_ratios(settings, noise, points), family, through)
  settings <- with_shared(settings, parallel, design_of_columns(points))
  settings <- with_direction(settings, direction, points)
  if (is.null(dim)) check_dim(dim, ncol(points))
  given <- shaped_given(nrow(points), weights, se, group, labels, se_cor)
  covariates <- membership_design(
    read_membership(membership, if (!is.null(colnames(x))) as.data.frame(x), nrow(points)),
    seq_len(nrow(points)), counted_rows(c(list(points = points), given))
  )
  given$membership <- covariates$matrix
  read <- family_columns(points, given, family)
  rows <- checked_rows(read$points, read$given, regression)
  settings <- with_random(settings, random, design_of_columns(points), rows)
  fit <- fit_rows(rows, settings, threads, progress)
  fit$membership <- covariates$field
  fit$call <- generic_call(match.call())
  report_fit(fit)
  fit
}

# The fit of checked rows under checked settings, with no call and no message. The scripts that
# judge a refit give other `score_weights` than the shipped ones.
fit_rows <- function(rows, settings, threads, progress = FALSE, score_weights = double()) {
  threads <- check_threads(threads)
  rows <- settle_classes(rows)
  searched <- if (isTRUE(settings[["levels"]])) with_shuffled_index(rows) else rows
  sent <- send_rows(searched, seq_len(ncol(rows$points)))
  used <- usable_columns(sent$table, settings)
  options <- core_options(settings, used$columns, levels(rows$labels))

  reporter <- if (check_flag(progress, "progress")) progress_reporter(nrow(sent$table$points))
  if (!is.null(reporter)) on.exit(reporter$close())
  result <- with_context(
    cpp_lineclust(
      with_columns(sent$table, used$columns), options, score_weights, threads, reporter$update
    ),
    "Cannot fit the lines"
  )
  new_lineclust(result, rows, sent$position, used, settings, threads)
}

# The call as the user would type it again, so that update() works. A formula in it would bring its
# whole environment along.
generic_call <- function(call) {
  call[[1]] <- quote(lineclust)
  if (inherits(call$x, "formula")) attributes(call$x) <- NULL
  call
}
