#' A fit as data frames
#'
#' Methods for the verbs of the 'generics' and 'broom' packages: `tidy()` describes the lines,
#' `augment()` the points, and `glance()` the whole fit.
#'
#' @param x A fit from [lineclust()].
#' @param conf.int `TRUE` or `FALSE`: whether to add the intervals of [confint.lineclust()].
#' @param conf.level One number between 0 and 1: their confidence level.
#' @param data,newdata A matrix or data frame with the fitted columns, and any others to keep. Give
#'   at most one: either is labelled as by [predict()][predict.lineclust]. The default is the fitted
#'   points.
#' @param ... Must be empty.
#' @return `tidy()`: a data frame with one row per line. It has `cluster` (a factor with levels 0 to
#'   k), `size`, `proportion` (the line's share in the model), `dim`, `sigma`, and the columns of
#'   [coef()][coef.lineclust]. In the plane the `angle` follows, and beyond it a hyperplane's slopes
#'   are named as in `slope.a`. Each term of a hyperplane has a column such as `std.error.slope`
#'   and, if asked for, `conf.low.slope` and `conf.high.slope`.
#'
#'   `augment()`: the data, as a tibble if they were one and otherwise as a data frame, with
#'   `.cluster` (a factor with levels 0 to k), `.probability` (of that label) and `.distance` (from
#'   that line). Hyperplanes fitted by a formula with a response also give `.fitted` and `.resid`.
#'
#'   `glance()`: a data frame with one row: `k`, `outliers` (their number), `expected.wrong` (see
#'   [summary.lineclust()]), `logLik`, `df`, `AIC`, `BIC` and `nobs`.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' generics::tidy(fit)
#' head(generics::augment(fit, MASS::whiteside))
#' generics::glance(fit)
#' @exportS3Method generics::tidy
tidy.lineclust <- function(x, conf.int = FALSE, conf.level = 0.95, ...) { # nolint: object_name.
  check_dots_empty(...)
  fit <- check_fit(x, "x")
  intervals <- check_flag(conf.int, "conf.int")
  level <- check_number(conf.level, "conf.level", 0, 1, open = TRUE)
  if (intervals) check_hyperplanes(fit, "`conf.int = TRUE`", "Leave it FALSE.")
  lines <- seq_len(fit$k)
  data.frame(
    cluster = cluster_factor(fit, lines), size = fit$size, proportion = mixture_shares(fit)[-1],
    dim = fit$dim[lines], sigma = fit$sigma,
    if (has_hyperplanes(fit)) wide_estimates(fit, level, intervals) else coef.lineclust(fit),
    row.names = NULL, check.names = FALSE
  )
}

#' @rdname tidy.lineclust
#' @exportS3Method generics::augment
augment.lineclust <- function(x, data = NULL, newdata = NULL, ...) { # nolint: object_name.
  check_dots_empty(...)
  fit <- check_fit(x, "x")
  name <- if (is.null(check_present(newdata, "newdata"))) "data" else "newdata"
  if (!is.null(check_present(data, "data")) && name == "newdata") {
    abort("Give either `data` or `newdata`, not both.")
  }
  if (name == "newdata") data <- newdata
  points <- new_points(fit, data, name)
  if (is.null(data)) data <- points_to_table(fit, points)
  if (!inherits(data, "tbl_df")) data <- as.data.frame(data)

  cluster <- on_complete_rows(points, function(rows) call_model(cpp_predict_cluster, fit, rows))
  data$.cluster <- cluster_factor(fit, cluster)
  data$.probability <- on_complete_rows(points, function(rows) label_probability(fit, rows))
  data$.distance <- row_lengths(own_offsets(fit, points, cluster))
  if (is_regression(fit)) {
    residuals <- response_residuals(fit, points, cluster)
    data$.fitted <- points[, ncol(points)] - residuals
    data$.resid <- residuals
  }
  data
}

#' @rdname tidy.lineclust
#' @exportS3Method generics::glance
glance.lineclust <- function(x, ...) { # nolint: object_name.
  check_dots_empty(...)
  fit <- check_fit(x, "x")
  likelihood <- logLik.lineclust(fit)
  data.frame(
    k = fit$k, outliers = fit$n - sum(fit$size), expected.wrong = expected_wrong(fit),
    logLik = as.double(likelihood), df = attr(likelihood, "df"), AIC = stats::AIC(likelihood),
    BIC = stats::BIC(likelihood), nobs = fit$n
  )
}

cluster_factor <- function(fit, cluster) {
  structure(cluster + 1L, levels = as.character(0:fit$k), class = "factor")
}

# estimate_table() with one row per line. The prefix keeps a predictor called `size` apart.
wide_estimates <- function(fit, level, intervals) {
  table <- estimate_table(fit, level)
  terms <- estimated_terms(fit)
  if (ncol(fit$points) > 2) terms[-1] <- paste0("slope.", terms[-1])
  parts <- c("estimate", "std.error", if (intervals) c("conf.low", "conf.high"))
  do.call(cbind, lapply(parts, function(part) {
    names <- if (part == "estimate") terms else paste0(part, ".", terms)
    matrix(table[[part]], fit$k, length(terms), byrow = TRUE, dimnames = list(NULL, names))
  }))
}
