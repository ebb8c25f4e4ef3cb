#' A fit as data frames
#'
#' Methods for the verbs of the 'generics' and 'broom' packages: `tidy()` describes the lines,
#' `augment()` the points, and `glance()` the whole fit.
#'
#' @section Joining the tables:
#' `.cluster` of `augment()` and `cluster` of `tidy()` are the same factor, so they join as they
#' are. The other tables have the integer `line`. The factor's first level is the outliers', so
#' `as.integer(.cluster) - 1L` is that number, with or without known classes.
#'
#' @param x A fit from [lineclust()].
#' @param conf.int `TRUE` or `FALSE`: whether to add the intervals of [confint.lineclust()].
#' @param conf.level One number between 0 and 1: their confidence level.
#' @param data,newdata A matrix or data frame with the fitted columns, and any others to keep. Give
#'   at most one: either is labelled as by [predict()][predict.lineclust], but if `data` holds
#'   the fitted rows they keep their labels. The default is the fitted rows.
#' @param ... Ignored, so that a call can serve the methods of several kinds of model.
#' @param by One string: what gets a row. `"line"`; `"term"` for each coefficient, which needs
#'   regressions or hyperplanes; `"group"`; or `"membership"` for each of its log odds.
#' @return `tidy()`: a data frame with one row per line. It has `cluster` (a factor with levels 0 to
#'   k), `size`, `proportion` (the line's share in the model), `dim`, `sigma`, and the columns of
#'   [coef()][coef.lineclust]. In the plane the `angle` follows, and beyond it a hyperplane's slopes
#'   are named as in `slope.a`. Each term of a hyperplane has a column such as `std.error.slope`
#'   and, if asked for, `conf.low.slope` and `conf.high.slope`.
#'
#'   `tidy(by = "term")`: a data frame with the number of the `line`, the `term` as `coef()` names
#'   it, its `estimate` and `std.error`, their ratio `statistic`, the two-sided `p.value` of the t
#'   test that it is 0 and, if asked for, `conf.low` and `conf.high`. The tests allow for uncertain
#'   labels, and take the number of lines as known. `by = "membership"` gives the same for the log
#'   odds of each later line against the first, which [reorder()][reorder.lineclust] picks.
#'
#'   `tidy(by = "group")`: a data frame with each `group`, the number of its `line` (0 for
#'   outliers), the `probability` of that label, and its number of `rows`.
#'
#'   `augment()`: the data, as a tibble if they were one and otherwise as a data frame, with
#'   `.cluster` (a factor with levels 0 to k), `.probability` (of that label) and `.distance` (from
#'   that line). Regressions, and hyperplanes fitted by a formula with a response, also give
#'   `.fitted` and `.resid`. With known classes the levels of either factor are `outlier` and the
#'   names of the lines. A column of the data is never replaced: if they have a `.cluster`, the new
#'   one is `.cluster.1`.
#'
#'   `glance()`: a data frame with one row: `k`, `outliers` (their number), `expected.wrong` (see
#'   [summary.lineclust()]), `logLik`, `df`, `AIC`, `BIC`, `nobs`, the `probability` of that k, the
#'   `entropy` of the labels, and the `cautions` in one string, which is empty if there are none.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' generics::tidy(fit)
#' generics::tidy(fit, by = "term")
#' head(generics::augment(fit, MASS::whiteside))
#' generics::glance(fit)
#'
#' # Each point beside the slope of its line.
#' points <- transform(generics::augment(fit), line = as.integer(.cluster) - 1L)
#' slopes <- subset(generics::tidy(fit, by = "term"), term == "slope")
#' head(merge(points, slopes, by = "line", all.x = TRUE))
#' @exportS3Method generics::tidy
tidy.lineclust <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint: object_name.
                           by = "line") {
  fit <- check_fit(x, "x")
  intervals <- check_flag(conf.int, "conf.int")
  level <- check_number(conf.level, "conf.level", 0, 1, open = TRUE)
  # This is how mice::pool() asks.
  if (missing(by) && all(c("effects", "parametric") %in% ...names())) {
    return(poolable_table(fit, level, intervals))
  }
  switch(check_choice(by, "by", c("line", "term", "group", "membership")),
    line = line_table(fit, level, intervals),
    term = term_table(fit, level, intervals),
    group = group_table(fit),
    membership = odds_table(fit, level, intervals)
  )
}

line_table <- function(fit, level, intervals) {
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
  with_added_columns(data, c(
    list(.cluster = cluster_factor(fit, labels$cluster), .probability = labels$probability),
    (if (is_glm(fit)) family_residual_columns else residual_columns)(fit, rows, labels$cluster)
  ))
}

residual_columns <- function(fit, rows, cluster) {
  added <- list(.distance = row_lengths(own_offsets(fit, rows$points, cluster)))
  if (solves_response(fit)) {
    residuals <- response_residuals(fit, rows$points, cluster)
    added <- c(added, list(.fitted = observed_response(rows) - residuals, .resid = residuals))
  }
  added
}

# A name that the table already has stays with its own column, and the new one gets a suffix.
with_added_columns <- function(table, added) {
  names <- make.unique(c(names(table), names(added)))[length(table) + seq_along(added)]
  for (a in seq_along(added)) table[[names[a]]] <- added[[a]]
  table
}

#' @rdname tidy.lineclust
#' @exportS3Method generics::glance
glance.lineclust <- function(x, ...) { # nolint: object_name.
  fit <- check_fit(x, "x")
  likelihood <- logLik.lineclust(fit)
  data.frame(
    k = fit$k, outliers = fit$n - sum(fit$size), expected.wrong = expected_wrong(fit),
    logLik = as.double(likelihood), df = attr(likelihood, "df"), AIC = stats::AIC(likelihood),
    BIC = stats::BIC(likelihood), nobs = fit$n,
    probability = as.double(fit$criterion$probability[fit$criterion$k == fit$k])[1],
    entropy = relative_entropy(unit_posterior(fit)),
    cautions = paste(names(fit_cautions(fit)), collapse = "; ")
  )
}

cluster_factor <- function(fit, cluster) {
  levels <- c(if (length(fit$classes) > 0) "outlier" else "0", line_names(fit))
  structure(cluster + 1L, levels = levels, class = "factor")
}

term_table <- function(fit, level, intervals) {
  check_hyperplanes(fit, "`by = \"term\"`", "Use `by = \"line\"`.")
  table <- estimate_table(fit, level)
  tidy_terms(table[table$term %in% equation_terms(fit), ], intervals)
}

odds_table <- function(fit, level, intervals) {
  check_has_membership(fit)
  tidy_terms(membership_table(fit, level), intervals)
}

# Terms that are named after their lines, which must be the same lines in every imputation.
poolable_table <- function(fit, level, intervals) {
  if (fit$k > max(length(fit$classes), 1)) {
    abort(
      "These lines are numbered by size, so line 1 may be another line in each imputation, and ",
      "they cannot be pooled. Give `labels` for a few rows of each line, and `k`."
    )
  }
  table <- term_table(fit, level, intervals)
  table$term <- stacked_names(fit)
  table[-1]
}

tidy_terms <- function(table, intervals) {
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
