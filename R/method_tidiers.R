#' A fit as data frames
#'
#' Methods for the verbs of the 'generics' and 'broom' packages: `tidy()` describes the lines,
#' `augment()` the points, and `glance()` the whole fit.
#'
#' @param x A fit from [lineclust()].
#' @param conf.int `TRUE` or `FALSE`: whether to add the intervals of [confint.lineclust()].
#' @param conf.level One number between 0 and 1: their confidence level.
#' @param data,newdata A matrix or data frame with the fitted columns, and any others to keep. Give
#'   at most one: either is labelled as by [predict()][predict.lineclust], but if `data` holds
#'   the fitted rows they keep their labels. The default is the fitted rows.
#' @param ... Ignored, so that a call can serve the methods of several kinds of model.
#' @param by One string: `"line"` for a row per line, or `"term"` for a row per coefficient, which
#'   needs regressions or hyperplanes.
#' @return `tidy()`: a data frame with one row per line. It has `cluster` (a factor with levels 0 to
#'   k), `size`, `proportion` (the line's share in the model), `dim`, `sigma`, and the columns of
#'   [coef()][coef.lineclust]. In the plane the `angle` follows, and beyond it a hyperplane's slopes
#'   are named as in `slope.a`. Each term of a hyperplane has a column such as `std.error.slope`
#'   and, if asked for, `conf.low.slope` and `conf.high.slope`.
#'
#'   `tidy(by = "term")`: a data frame with the number of the `line`, the `term` as `coef()` names
#'   it, its `estimate` and `std.error`, their ratio `statistic`, the two-sided `p.value` of the t
#'   test that it is 0 and, if asked for, `conf.low` and `conf.high`. The tests allow for uncertain
#'   labels, and take the number of lines as known.
#'
#'   `augment()`: the data, as a tibble if they were one and otherwise as a data frame, with
#'   `.cluster` (a factor with levels 0 to k), `.probability` (of that label) and `.distance` (from
#'   that line). Regressions, and hyperplanes fitted by a formula with a response, also give
#'   `.fitted` and `.resid`. With known classes the levels of either factor are `outlier` and the
#'   names of the lines.
#'
#'   `glance()`: a data frame with one row: `k`, `outliers` (their number), `expected.wrong` (see
#'   [summary.lineclust()]), `logLik`, `df`, `AIC`, `BIC` and `nobs`.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' generics::tidy(fit)
#' generics::tidy(fit, by = "term")
#' head(generics::augment(fit, MASS::whiteside))
#' generics::glance(fit)
#' @exportS3Method generics::tidy
tidy.lineclust <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint: object_name.
                           by = "line") {
  fit <- check_fit(x, "x")
  intervals <- check_flag(conf.int, "conf.int")
  level <- check_number(conf.level, "conf.level", 0, 1, open = TRUE)
  if (check_choice(by, "by", c("line", "term")) == "term") {
    return(term_table(fit, level, intervals))
  }
  if (intervals) check_hyperplanes(fit, "`conf.int = TRUE`", "Leave it FALSE.")
  lines <- seq_len(fit$k)
  data.frame(
    cluster = cluster_factor(fit, lines), size = fit$size,
    proportion = vapply(fit$view$lines, `[[`, double(1), "share"), dim = fit$dim[lines],
    sigma = fit$sigma,
    if (has_hyperplanes(fit)) wide_estimates(fit, level, intervals) else coef.lineclust(fit),
    row.names = NULL, check.names = FALSE
  )
}

#' @rdname tidy.lineclust
#' @exportS3Method generics::augment
augment.lineclust <- function(x, data = NULL, newdata = NULL, ...) { # nolint: object_name.
  fit <- check_fit(x, "x")
  name <- if (is.null(check_present(newdata, "newdata"))) "data" else "newdata"
  if (!is.null(check_present(data, "data")) && name == "newdata") {
    abort("Give either `data` or `newdata`, not both.")
  }
  if (name == "newdata") data <- newdata
  rows <- own_rows(fit)
  if (is.null(data)) {
    data <- fit$scope$table %or% points_to_table(fit, fit$points)
  } else {
    data <- as_table(data, name)
    new <- new_rows(fit, data, name)
    is_own <- name == "data" && isTRUE(all.equal(c(new$points), c(rows$points), tolerance = 1e-12))
    if (!is_own) rows <- with_new_given(fit, new, data, name)
  }
  if (!inherits(data, "tbl_df")) data <- as.data.frame(data)

  labels <- label_rows(fit, rows, probability = TRUE)
  data$.cluster <- cluster_factor(fit, labels$cluster)
  data$.probability <- labels$probability
  data$.distance <- row_lengths(own_offsets(fit, rows$points, labels$cluster))
  if (solves_response(fit)) {
    residuals <- response_residuals(fit, rows$points, labels$cluster)
    data$.fitted <- observed_response(rows) - residuals
    data$.resid <- residuals
  }
  data
}

#' @rdname tidy.lineclust
#' @exportS3Method generics::glance
glance.lineclust <- function(x, ...) { # nolint: object_name.
  fit <- check_fit(x, "x")
  likelihood <- logLik.lineclust(fit)
  data.frame(
    k = fit$k, outliers = fit$n - sum(fit$size), expected.wrong = expected_wrong(fit),
    logLik = as.double(likelihood), df = attr(likelihood, "df"), AIC = stats::AIC(likelihood),
    BIC = stats::BIC(likelihood), nobs = fit$n
  )
}

cluster_factor <- function(fit, cluster) {
  levels <- c(if (length(fit$classes) > 0) "outlier" else "0", line_names(fit))
  structure(cluster + 1L, levels = levels, class = "factor")
}

term_table <- function(fit, level, intervals) {
  check_hyperplanes(fit, "`by = \"term\"`", "Use `by = \"line\"`.")
  table <- estimate_table(fit, level)
  table <- table[table$term %in% equation_terms(fit), ]
  parts <- c("estimate", "std.error", "statistic", "p.value")
  if (intervals) parts <- c(parts, "conf.low", "conf.high")
  data.frame(line = table$cluster, table[c("term", parts)], row.names = NULL)
}

# estimate_table() with one row per line. The prefix keeps a predictor called `size` apart.
wide_estimates <- function(fit, level, intervals) {
  table <- estimate_table(fit, level)
  terms <- estimated_terms(fit)
  slopes <- ncol(fit$points) > 2 & terms != "intercept"
  terms[slopes] <- paste0("slope.", terms[slopes])
  parts <- c("estimate", "std.error", if (intervals) c("conf.low", "conf.high"))
  do.call(cbind, lapply(parts, function(part) {
    names <- if (part == "estimate") terms else paste0(part, ".", terms)
    matrix(table[[part]], fit$k, length(terms), byrow = TRUE, dimnames = list(NULL, names))
  }))
}
