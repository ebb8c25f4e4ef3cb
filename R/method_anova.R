#' Test one fit against another
#'
#' A likelihood ratio test of k lines against more, of a constraint against none, or of a
#' regression against one with more terms. For breaks, see [broken-methods].
#'
#' In a mixture the likelihood ratio has no chi-squared law, so its law is simulated (McLachlan,
#' 1987). Data sets are drawn from the simpler fit, as by [simulate()][simulate.lineclust], and both
#' models are fitted to each, with the k that they have now (or under `max_sigma` or `max_gap`, with
#' `k` as it was given). The p-value is the share of all the data sets, the observed one included,
#' whose ratio is at least the observed. It is therefore never below 1 / (`times` + 1). A row with a
#' weight is drawn once and keeps it, which errs on the side of the simpler fit if the weights count
#' independent sightings. With a `family` and whole weights, each sighting is drawn.
#'
#' The fits must be of the same rows, with the same `noise`, `family`, weights, errors, groups and
#' known classes. One must be a special case of the other: it may have fewer lines, a lower `dim`,
#' fewer terms (also in `membership` or `random`), no outliers, or a given `parallel`, `direction`,
#' `through` or `sigma`. Their order does not matter. Of three or more, each is tested with the one
#' before it.
#'
#' Without a `family` each fit is the best by the [score][lineclust-search], which is not the
#' likelihood alone, so now and then the fuller one has the lower likelihood. If it is lower by over
#' 5, a warning says so.
#'
#' A small p-value says that the simpler model misses something which the other describes. That need
#' not be a line: two lines also describe a curve better than one. The test does not allow for
#' having picked the pair after seeing the data.
#'
#' @inheritSection stability Time and randomness
#' @inheritParams stability
#' @param object,... Two or more fits from [lineclust()].
#' @param times One whole number: how many data sets to draw for each test. Each takes two fits.
#' @return A data frame of class `anova`, with one row per fit: `k`, `Df` and `logLik` as from
#'   [logLik()][logLik.lineclust], then `LR` (twice the gain in log likelihood of the fuller model,
#'   or 0 if its fit gains nothing) and `Pr(>LR)`, which are `NA` in the first row.
#' @references McLachlan, G. J. (1987). On bootstrapping the likelihood ratio test statistic for the
#'   number of components in a normal mixture. *Applied Statistics*, 36, 318-324.
#' @examples
#' set.seed(1)
#' two <- lineclust(Gas ~ Temp, data = MASS::whiteside, k = 2)
#' anova(update(two, k = 1), two, times = 39)
#' anova(update(two, parallel = TRUE), two, times = 39)
#' @importFrom stats anova
#' @export
anova.lineclust <- function(object, ..., times = 199, progress = interactive(),
                            threads = getOption("lineclust.threads", 2)) {
  fits <- fits_to_compare(list(object, ...))
  if (length(fits) < 2) {
    abort("anova() compares fits. Give two, as in anova(fit, update(fit, k = ", object$k + 1, ")).")
  }
  times <- check_count(times, "times", upper = most_refits)
  threads <- check_threads(threads)
  progress <- check_flag(progress, "progress")

  pairs <- lapply(seq_along(fits)[-1], function(i) simpler_first(fits, i - 1:0))
  tests <- vapply(pairs, function(pair) {
    check_gain(fits, pair)
    observed <- likelihood_ratio(fits[pair])
    drawn <- unlist(repeat_refits(drawn_ratio, fits[pair], times, threads, progress))
    c(observed, mean(c(observed, drawn) >= observed - tied_ratio))
  }, double(2))
  ratio_table(fits, tests, times)
}

fits_to_compare <- function(fits) {
  fits <- check_present(fits, "...")
  stray <- nzchar(names(fits) %or% "") & !vapply(fits, inherits, NA, "lineclust")
  if (any(stray)) abort_unknown(names(fits)[stray][1], c("object", "times", "progress", "threads"))
  fits <- unname(Map(check_refittable, fits, c("object", sprintf("..%d", seq_along(fits[-1])))))
  if (length(unique(vapply(fits, is_broken, NA))) > 1) {
    abort("A fit with `along` can be tested only against another. For one line, give it `k = 1`.")
  }
  fits
}

# `tests` has a column for each fit but the first: its ratio, and that ratio's p-value.
ratio_table <- function(fits, tests, times) {
  likelihoods <- lapply(fits, stats::logLik)
  table <- data.frame(
    k = vapply(fits, `[[`, 1, "k"), Df = vapply(likelihoods, attr, 1, "df"),
    logLik = as.double(likelihoods), LR = c(NA, tests[1, ]), `Pr(>LR)` = c(NA, tests[2, ]),
    check.names = FALSE
  )
  structure(table, heading = anova_heading(fits, times), class = c("anova", "data.frame"))
}

check_gain <- function(fits, pair) {
  # Each line takes a bend, growth or tails only for a gain of a few units, so one fit may have them
  # and the other not.
  most_loss <- 5
  loss <- -diff(vapply(fits[pair], log_likelihood_of, 1))
  if (loss > most_loss) {
    warn(
      "Fit ", pair[2], " allows more than fit ", pair[1], ", and its log likelihood is lower by ",
      signif(loss, 3), ". The two describe the data differently, so the test says nothing. ",
      "Compare their plots, and the shapes of their noise in summary()."
    )
  }
}

# Two fits that end at the same maximum differ by about this much.
tied_ratio <- 1e-6

# The simpler fit is also a fit of the fuller model, so that one's maximum is at least as high.
# `reached` is a log likelihood that the simpler model is known to reach.
likelihood_ratio <- function(pair, reached = -Inf) {
  logs <- vapply(pair, log_likelihood_of, 1)
  max(2 * (logs[2] - max(logs[1], reached)), 0)
}

# The ratio for one data set drawn from the first of a pair.
drawn_ratio <- function(pair) {
  null <- pair[[1]]
  sightings <- each_sighting(null)
  chosen <- sightings %or% which(!is.na(counted_cluster(null)))
  drawn <- draw_points(null, chosen)
  given <- take_rows(null$given, chosen)
  if (!is.null(sightings)) given$weights <- NULL
  if (!is.null(given$labels)) given$labels <- drawn_labels(given, drawn$cluster)
  refits <- lapply(pair, function(fit) {
    points <- drawn$points
    if (is_regression(fit)) {
      points <- fit$points[chosen, , drop = FALSE]
      points[, ncol(points)] <- drawn$points[, ncol(drawn$points)]
    }
    given$membership <- fit$given$membership[chosen, , drop = FALSE]
    # A limit cuts or drops lines only where k is free.
    if (!has_limits(fit$settings)) fit$settings$k <- fit$k
    refit(c(list(points = points), given), fit$settings)
  })
  # A refit can miss the maximum, and fall below the very model that the data came from.
  Find(is_failure, refits) %or%
    likelihood_ratio(refits, log_likelihood_of(null, own_rows(refits[[1]])))
}

# As many rows or groups of each class are known as in the data, if that many were drawn from it.
drawn_labels <- function(given, cluster) {
  first <- match(given$group %or% seq_along(cluster), given$group %or% seq_along(cluster))
  heads <- unique(first)
  labels <- replace(given$labels, TRUE, NA)
  for (j in seq_len(nlevels(labels))) {
    own <- heads[cluster[heads] == j]
    count <- min(sum(as.integer(given$labels[heads]) == j, na.rm = TRUE), length(own))
    labels[own[sample.int(length(own), count)]] <- levels(labels)[j]
  }
  labels[first]
}

anova_heading <- function(fits, times) {
  # Only the arguments in which the calls differ, for those tell the fits apart.
  arguments <- lapply(fits, function(fit) {
    text <- vapply(as.list(fit$call)[-1], function(code) deparse(code, 60, nlines = 1), "")
    paste0(ifelse(names(text) == "x", "", paste(names(text), "= ")), text)
  })
  shared <- Reduce(intersect, lapply(arguments, `[`, -1))
  calls <- vapply(arguments, function(own) toString(setdiff(own, shared)), "")
  c(
    paste0("Likelihood ratio test, by ", count_of(times, "draw"), " from the simpler fit\n"),
    paste0("Fit ", seq_along(fits), ": ", calls, collapse = "\n")
  )
}
