#' Summarise a fit
#'
#' Adds to the printed fit the standard errors of its coefficients, where its lines cross and at
#' what angle, and how many labels the model expects to be wrong.
#'
#' The expected number of wrong labels is the sum, over the points, of the probability that the
#' label is not the right one. It trusts the fitted model, so it is too low if that is wrong.
#'
#' Angles are in degrees and in the units of the data, so they change when one column is rescaled.
#' Between flats the angle is the largest principal angle, which for two planes in three columns is
#' the usual one. Flats that meet in more than a point are reported at the place nearest to their
#' centres. In three or more columns, lines cross if they pass within their noise of each other.
#'
#' @section Cautions:
#' A wrong fit has equations and standard errors like a right one. These signs of one are looked
#' for. `print()` names them, and the summary adds what to try. A fit with a `family` has
#' [cautions of its own][glm-mixtures].
#'
#' * The response has only two values, such as 0 and 1.
#' * The weights look like those of [lm()], which are precisions, and not like counts: they are not
#'   whole, or they average over 20 though most rows have a value of their own in the last column.
#' * The residuals are over 1.5 times the size that `sigma` gives, or under two thirds of it.
#' * Groups have levels of their own about their lines, and `random` was not given.
#' * No line was found. Or over a quarter of the points are outliers, unless the lines are thin and
#'   sure, and do not all run along the edges of the data.
#' * `k` was held to a number that the data do not show, or the chosen k has a
#'   [probability][lineclust-search] of under 0.65. The runner-up is then named.
#' * A line is less than about twice as long as its band is wide, once the columns are scaled; or a
#'   regression's noise is most of the spread of the response.
#' * A line's points bend strongly, or run smoothly into those of another line; or one smooth curve
#'   fits the points of three or more lines as well as they do.
#' * The only line kinks or bends plainly, so that [lines which follow one another][broken-lines]
#'   leave a quarter less of its squared residuals.
#' * A line has fewer than 10 distinct points (more for a plane or several terms), hangs on one far
#'   point, or holds a single group.
#' * k was chosen, and two lines lie so close that they could be one: a line through both would be
#'   long, and less than 4.5 times as thick as they are.
#' * Some lines, but not all, sit on single values of a column.
#' * Over a tenth of the labels are expected to be wrong; or over a hundredth are shared between a
#'   line that bends, or whose noise grows or has heavy tails, and another.
#'
#' The shapes are judged for the first 50 lines, from up to 1,000 points each. A caution is a reason
#' to look, and no verdict: round clusters, for one, are often labelled well. Nor does silence prove
#' a fit right, for lines that lie within each other's noise leave no sign.
#'
#' @inheritParams confint.lineclust
#' @inheritParams print.lineclust
#' @param x A result of `summary()`.
#' @param ... Must be empty, though `print()` ignores the arguments of [print.default()].
#' @return A list of class `summary.lineclust`:
#'   * `fit`: the fit.
#'   * `coefficients`: a data frame with one row for each line and term, and the columns `cluster`,
#'     `term`, `estimate`, `std.error`, `conf.low`, `conf.high`, `statistic` and `p.value`; see
#'     [confint.lineclust()] and [tidy.lineclust()]. It is `NULL` unless the flats are regressions
#'     or hyperplanes. The tests are printed for regressions, and angles for other lines.
#'   * `level`: as given.
#'   * `mswd`: with `se`, a data frame with a row for each regression or hyperplane: `cluster`; the
#'     mean square of weighted deviates `mswd`, which is the sum of its rows' squared residuals,
#'     each over the variance that the known errors alone would give it, divided by `df`; and the
#'     `p.value` of the chi-squared test that those errors explain all the scatter. Otherwise
#'     `NULL`.
#'   * `membership`: for a fit with that argument, a data frame like `coefficients` for the log odds
#'     of each later line against the first, with standard errors for regressions and hyperplanes.
#'     Otherwise `NULL`.
#'   * `random`: for a fit with that argument, a list of each line's covariance matrix of a group's
#'     intercept and slopes. Otherwise `NULL`.
#'   * `crossings`: a data frame with one row per pair of lines: their numbers `first` and `second`,
#'     the `angle`, whether they cross `within` the extent of both clusters, and where, in columns
#'     that start with `at.`. Those are `NA` for lines that never meet. Among more than 30 lines
#'     only pairs that come near each other are listed, up to 2,000 of them, and regressions on
#'     several terms have no rows. For lines in a plane, `conf.low` and `conf.high` are Fieller's
#'     limits for the first coordinate, which are infinite if the lines could be parallel.
#'   * `through`: with `through = TRUE`, a data frame with a row for each `column`: the `estimate`
#'     of the common point, its `std.error`, `conf.low` and `conf.high`. Otherwise `NULL`.
#'   * `entropy`: one minus the mean entropy of the labels' probabilities over its largest possible
#'     value. It is 1 if every label is sure, and `NA` if there is one class. Any outliers count as
#'     a class, and with groups the mean is over those.
#'   * `posteriors`: for up to 30 lines, a matrix with a row for each: among the rows or groups with
#'     that label, the mean probability of each class. This and the entropy are printed for groups.
#'   * `expected_wrong`: the expected number of wrong labels.
#'   * `log_likelihood`: as from [logLik()][logLik.lineclust].
#'   * `cautions`: a character vector, empty when there is nothing to say.
#' @examples
#' fit <- lineclust(CL ~ RW, data = MASS::crabs, subset = sp == "B", k = 2)
#' summary(fit)
#' summary(fit)$crossings
#' @export
summary.lineclust <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  units <- unit_posterior(fit)
  structure(list(
    fit = object,
    coefficients = if (has_hyperplanes(fit)) estimate_table(fit, level),
    level = level,
    mswd = mswd_table(fit),
    membership = membership_table(fit, level),
    random = random_covariances(fit),
    crossings = crossing_table(fit, level),
    through = common_point_table(fit, level),
    entropy = relative_entropy(units),
    posteriors = mean_posteriors(fit, units),
    expected_wrong = expected_wrong(fit),
    log_likelihood = logLik.lineclust(fit),
    cautions = caution_texts(fit_cautions(fit))
  ), class = "summary.lineclust")
}

#' @rdname summary.lineclust
#' @export
print.summary.lineclust <- function(x, digits = 4, ...) {
  if (!are_print_arguments(...)) check_dots_empty(...)
  fit <- check_fit(x$fit, "x$fit")
  digits <- check_digits(digits)
  print_lines(fit, digits)
  if (fit$k > 0) {
    print_estimates(x, fit, digits)
    print_membership(x[["membership"]], fit, digits)
    print_mswd(x[["mswd"]], fit, digits)
    print_meetings(x, fit, digits)
    print_group_certainty(x, fit)
    cat(sprintf(
      "\nLabels expected to be wrong: %s of %s (%.1f%%)", format_count(round(x$expected_wrong, 1)),
      format_count(fit$n), 100 * x$expected_wrong / fit$n
    ))
  }
  cat(sprintf(
    "\nLog likelihood %.1f on %d degrees of freedom; BIC %.1f\n",
    x$log_likelihood, attr(x$log_likelihood, "df"), stats::BIC(x$log_likelihood)
  ))
  print_cautions(x$cautions)
  invisible(x)
}

expected_wrong <- function(fit) {
  probability <- label_rows(fit, own_rows(fit), probability = TRUE)$probability
  sum(1 - probability[!is.na(counted_cluster(fit))])
}

# "line 2", "planes 1, 3", or the first few of many.
name_lines <- function(fit, lines) {
  most <- 6
  paste0(
    fit_noun(fit, length(lines)), " ", toString(line_names(fit)[utils::head(lines, most)]),
    if (length(lines) > most) paste(" and", format_count(length(lines) - most), "more")
  )
}

print_estimates <- function(x, fit, digits) {
  most_rows <- 30
  if (is.null(x$coefficients)) {
    return(cat("\nNo standard errors: they need flats that one equation describes.\n"))
  }
  cat("\nCoefficients, with ", 100 * x$level, "% intervals that allow for uncertain labels:\n",
    sep = ""
  )
  listed <- x$coefficients
  if (is_regression(fit)) listed <- listed[listed$term %in% equation_terms(fit), ]
  table <- utils::head(listed, most_rows)
  table$cluster <- line_names(fit)[table$cluster]
  names(table)[1] <- fit_noun(fit, 1)
  if (is_regression(fit) && !is.null(table$p.value)) {
    tested <- !is.na(table$p.value)
    table$statistic <- ifelse(tested, format_each(table$statistic, min(digits, 3)), "")
    table$p.value <- ifelse(tested, vapply(table$p.value, format.pval, "", min(digits, 2)), "")
  } else {
    table[c("statistic", "p.value")] <- NULL
  }
  print_table(table, digits)
  hidden <- nrow(listed) - most_rows
  if (hidden > 0) cat("and", count_of(hidden, "more row"), "in $coefficients\n")
}

# An estimated common point stands for all the crossings.
print_meetings <- function(x, fit, digits) {
  if (!all(is.na(x[["through"]]$std.error))) {
    cat("\nThe common point, with ", 100 * x$level, "% intervals:\n", sep = "")
    print_table(x$through, digits)
  } else if (nrow(x$crossings) > 0) {
    print_crossings(x$crossings, fit, x$level, digits)
  }
}

print_crossings <- function(crossings, fit, level, digits) {
  most_rows <- 10
  most_coordinates <- 4
  bounded <- is.null(fit[["through"]]) && !all(is.na(crossings[["conf.low"]]))
  if (!bounded) crossings[c("conf.low", "conf.high")] <- NULL
  extras <- c(
    if (!is_regression(fit)) "angles in degrees",
    if (bounded) paste0(100 * level, "% intervals for ", variable_names(fit)[1])
  )
  cat("\nCrossings", if (length(extras) > 0) ", with ", paste(extras, collapse = " and "), ":\n",
    sep = ""
  )
  crossings[1:2] <- lapply(crossings[1:2], function(lines) line_names(fit)[lines])
  crossings$angle <- if (!is_regression(fit)) round(crossings$angle, 10)
  rows <- utils::head(order(!crossings$within), most_rows)
  place <- startsWith(names(crossings), "at.")
  print_table(crossings[rows, !place | sum(place) <= most_coordinates], digits)
  hidden <- nrow(crossings) - length(rows)
  if (hidden > 0) cat("and", count_of(hidden, "more pair"), "in $crossings\n")
}

# Each number gets its own format, because one column holds terms of very different sizes.
print_table <- function(table, digits) {
  numbers <- vapply(table, function(column) is.double(column) && !is.object(column), logical(1))
  table[numbers] <- lapply(table[numbers], format_each, digits)
  print(table, row.names = FALSE)
}
