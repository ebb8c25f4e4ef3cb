#' Confidence intervals for the fitted lines
#'
#' Intervals for each line's intercept, slope and angle, or for the coefficients of each
#' hyperplane or regression, that allow for not knowing which line a point belongs to. `vcov()`
#' gives the covariance of the coefficients, and the standard errors are in
#' [summary()][summary.lineclust] and [tidy()][tidy.lineclust].
#'
#' The covariance comes from the information of the whole mixture (Louis, 1982): what known labels
#' would give, less what is lost where lines cross or outliers lie near them. A slope is a ratio
#' whose denominator vanishes as the line turns vertical, so its interval is Fieller's, with a
#' t quantile for the line's expected number of points. If the line could be vertical, the
#' intervals for its slope and intercept are unbounded; that for its angle is not.
#'
#' The angle is `atan(slope)` in degrees, in the units of the data. Its interval may run past 90 or
#' -90, which are the same direction.
#'
#' The intervals allow for weights, known errors, groups, known classes and constraints; a
#' coefficient that `through` fixes has variance 0. They take the number of lines as known, and the
#' rows of a line as independent. With noise in every column they also take as known how it divides
#' between the columns, which the data say little about. That matters only for a line whose noise is
#' a sizeable share of its length. An aliased term, and a line with too few points of its own to be
#' determined, get `NA`. Among very many lines (about 150 in the plane) each is treated as if the
#' others were known, and covariances between lines are 0.
#'
#' Other flats, such as lines in three columns, have no single equation and are refused. To get
#' intervals, fit two columns at a time, or resample the rows.
#'
#' @inheritParams coef.lineclust
#' @param parm A character vector of terms (the columns of `coef(object)`, or `"angle"` in the
#'   plane) or of row names such as `"2:slope"`; or a vector of row numbers in the default result,
#'   negative to leave rows out. `NULL` means every coefficient. For a fit with `membership`, that
#'   word alone gives Wald's intervals for the log odds of the lines after the first. For one with
#'   `through = TRUE`, `"through"` gives Fieller's for each coordinate of the common point. For one
#'   with `along`, `"breaks"` gives those of its [breaks][broken-methods].
#' @param level One number between 0 and 1: the confidence level.
#' @param complete `TRUE` or `FALSE`: whether to keep the rows and columns of aliased terms.
#' @return `confint()`: a matrix of lower and upper limits, with one row for each line and term,
#'   named as in `"2:slope"`.
#'
#'   `vcov()`: a square matrix with those rows and columns.
#' @seealso [lineclust-emmeans] and [lineclust-tests] to compare lines.
#' @references Louis, T. A. (1982). Finding the observed information matrix when using the EM
#'   algorithm. *Journal of the Royal Statistical Society B*, 44, 226-233.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' confint(fit)
#' confint(fit, "angle", level = 0.9)
#'
#' # The standard error of the difference between the two slopes.
#' difference <- c(0, 1, 0, -1)
#' sqrt(difference %*% vcov(fit) %*% difference)
#' @export
confint.lineclust <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  if (identical(check_present(parm, "parm"), "through") && fit$settings$free_point) {
    point <- common_point_table(fit, level)
    return(named_limits(point$conf.low, point$conf.high, point$column, level))
  }
  odds <- identical(parm, "membership") && !is.null(fit$given$membership)
  if (!odds) {
    check_hyperplanes(fit, "confint()", "Fit fewer columns at a time, or resample the rows.")
  }
  table <- if (odds) membership_table(fit, level) else estimate_table(fit, level)
  names <- estimate_names(fit, table$cluster, table$term)
  limits <- named_limits(table$conf.low, table$conf.high, names, level)
  if (odds) limits else limits[chosen_estimates(fit, table, parm), , drop = FALSE]
}

#' @rdname confint.lineclust
#' @importFrom stats vcov
#' @export
vcov.lineclust <- function(object, complete = TRUE, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  complete <- check_flag(complete, "complete")
  check_hyperplanes(fit, "vcov()", "Fit fewer columns at a time, or resample the rows.")
  names <- stacked_names(fit)
  check_memory(8 * length(names)^2, "The covariance matrix", "Use confint()")
  covariance <- if (is_broken(fit)) broken_covariance(fit) else coefficient_covariance(fit)
  dimnames(covariance) <- list(names, names)
  kept <- complete | !is.na(as.vector(t(stats::coef(fit))))
  covariance[kept, kept, drop = FALSE]
}

estimate_names <- function(fit, cluster, term) paste(line_names(fit)[cluster], term, sep = ":")

stacked_names <- function(fit) {
  terms <- equation_terms(fit)
  estimate_names(fit, rep(seq_len(fit$k), each = length(terms)), rep(terms, fit$k))
}

named_limits <- function(low, high, names, level) {
  tails <- format(50 * c(1 - level, 1 + level), trim = TRUE, scientific = FALSE, digits = 3)
  matrix(c(low, high), length(low), 2, dimnames = list(names, paste(tails, "%")))
}

chosen_estimates <- function(fit, table, parm) {
  coefficients <- which(table$term %in% equation_terms(fit))
  if (is.null(parm)) {
    return(coefficients)
  }
  if (is_whole(parm) && all(abs(parm) %in% seq_along(coefficients) & sign(parm) == sign(parm[1]))) {
    return(coefficients[parm])
  }
  names <- estimate_names(fit, table$cluster, table$term)
  if (!is.character(parm) || !all(parm %in% c(estimated_terms(fit), names))) {
    abort(
      "`parm` must hold terms (", backticks(estimated_terms(fit)), "), names such as ",
      "`1:intercept`, or row numbers up to ", length(coefficients), "; it is ", describe(parm), "."
    )
  }
  unlist(lapply(parm, function(wanted) which(table$term == wanted | names == wanted)))
}
