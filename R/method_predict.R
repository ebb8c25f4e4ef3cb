#' Label new points, or predict their response
#'
#' Gives each point's most probable cluster, its probability of belonging to each, its distance
#' from each line, or from the predictors alone each line's response, its chance, and the mean of
#' them all. Rows are treated one by one, or group by group, so data may be labelled in parts.
#'
#' Columns are matched by name, and other columns are ignored. If the fitted data or `newdata` have
#' no column names, they are matched by position. The types `"response"`, `"share"` and `"mean"` do
#' without the response. It takes all of a point's coordinates to say which line it is on.
#'
#' The probabilities allow for each line's size, noise and extent, so the most probable line need
#' not be the nearest. They take the fitted lines as known; [stability()] does not. A point far from
#' every line is an outlier unless the fit was made with `outliers = FALSE`. So is one far beyond
#' their ends, except in a regression, whose lines have none.
#'
#' With `membership`, a line's chance follows each row's covariates, which `newdata` must then have.
#'
#' A column that was constant in the fitted data, or computed from the others, counts in the
#' distances only. So does one that was set aside as noise, except that a point ten standard
#' deviations out in it is an outlier.
#'
#' @section Intervals:
#' A confidence interval is for the line's value, and allows for uncertain labels as
#' [confint()][confint.lineclust] does. A prediction interval is for the response of a new point
#' that belongs to that line. It adds the line's noise at that place, so it widens where the noise
#' grows and allows for heavy tails, and it adds the point's own `se`. For one regression with even,
#' normal noise both are those of [lm()]. With noise in every variable, a line that could be
#' vertical has unbounded intervals.
#'
#' @inheritParams coef.lineclust
#' @param newdata A matrix, a data frame or a list of columns, with one row per point; or `NULL` for
#'   the fitted rows, with their groups, errors and known classes.
#' @param type One string: `"cluster"`, `"posterior"`, `"distance"`, `"response"`, `"link"`,
#'   `"share"` or `"mean"`. With an `interval` the default is `"response"`.
#' @param group A vector with one entry for each row of `newdata`: rows with the same entry share a
#'   line. It is looked up in `newdata` first. `NULL` means the grouping variable of the fit's
#'   formula if `newdata` has it, and otherwise that each row is alone.
#' @param se The known errors of `newdata`, as in [lineclust()], or one number for all its rows. It
#'   is found as `group` is, and a fit that was made with `se` needs it.
#' @param se_cor The correlations of those errors, as in [lineclust()]. It is found in the same way.
#' @param interval One string: `"none"`, or for `type = "response"` a `"confidence"` or
#'   `"prediction"` interval.
#' @param level One number between 0 and 1: the interval's coverage.
#' @param threads One whole number: how many threads to use.
#' @return One entry or row for each row of `newdata`, `NA` where that is incomplete.
#'   * `"cluster"`: an integer vector of labels from 1 to k, with 0 for an outlier.
#'   * `"posterior"`: a matrix whose rows sum to 1. It has one column per line and then one named
#'     `outlier`, which is left out if the fit was made with `outliers = FALSE`.
#'   * `"distance"`: a matrix with one column per line: the Euclidean distance, in the units of the
#'     data, from the line extended without end. For a regression it is the absolute residual.
#'   * `"response"`: a matrix with one column per line: the value of the last column that its
#'     equation gives, with any offset. It needs regressions or hyperplanes, and is `NA` for one
#'     that is exactly vertical. With a [`family`][glm-mixtures] it is the mean of the response.
#'   * `"link"`: the same on the scale of a family's link, where it may have a confidence interval.
#'   * `"share"`: a matrix with one column per line, whose rows sum to 1: the chance of each line
#'     before the response is seen, for a point that is no outlier. For regressions it is the line's
#'     share, or what `membership` makes of it. With noise in every column it also follows where
#'     each line lies, by a normal law for its predictors.
#'   * `"mean"`: a numeric vector: the lines' responses, weighed by those chances. Between lines
#'     that lie far apart, no point need be near it.
#'
#'   With an `interval`, a data frame with one row for each row of `newdata` and each line: their
#'   numbers `row` and `line`, the value `fit`, and its limits `lwr` and `upr`.
#' @examples
#' fit <- lineclust(MASS::whiteside[c("Temp", "Gas")])
#' weeks <- data.frame(Temp = c(2, 2, 9, 2), Gas = c(6, 4.2, 2.9, 20))
#' predict(fit, weeks)
#' round(predict(fit, weeks, type = "posterior"), 2)
#' predict(fit, weeks, type = "distance")
#' predict(fit, list(Temp = c(0, 5)), type = "response")
#' predict(fit, list(Temp = c(0, 5)), type = "response", interval = "prediction")
#' predict(fit, list(Temp = c(0, 5)), type = "mean")
#' @export
predict.lineclust <- function(object, newdata = NULL,
                              type = "cluster", ...,
                              group = NULL, se = NULL,
                              threads = getOption("lineclust.threads", 2),
                              interval = "none", level = 0.95, se_cor = NULL) {
  check_no_standard_errors(substitute(se), ...names())
  check_dots_empty(...)
  fit <- check_fit(object)
  interval <- check_choice(interval, "interval", interval_kinds)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  if (missing(type) && interval != "none") type <- "response"
  type <- check_choice(type, "type", c("cluster", "posterior", "distance", predictor_types))
  threads <- check_threads(threads)
  check_prediction_type(fit, type, interval)
  code <- list(group = substitute(group), se = substitute(se), se_cor = substitute(se_cor))
  if (is.null(check_present(newdata, "newdata"))) {
    if (any(lengths(code) > 0) && !is.null(check_present(c(group, se, se_cor), "group` or `se"))) {
      abort("`se_cor`, `group` and `se` describe `newdata`. Give that too, or leave them out.")
    }
    rows <- own_rows(fit)
  } else {
    home <- parent.frame()
    table <- as_table(newdata, "newdata")
    columns <- if (is.list(table)) table
    find <- function(name, value) look_up(code[[name]], columns, home, name, value)
    rows <- rows_to_predict(
      fit, table, type, interval, find("group", group), find("se", se), find("se_cor", se_cor)
    )
  }
  if (type != "cluster") check_prediction_fits(nrow(rows$points), fit$k, interval)
  if (type == "link") fit <- on_link_scale(fit)
  if (interval != "none") {
    return(interval_table(fit, rows, interval, level))
  }
  switch(type,
    cluster = label_rows(fit, rows, threads)$cluster,
    posterior = posterior_of(fit, rows, threads),
    distance = line_distances(fit, rows),
    link = ,
    response = line_responses(fit, rows),
    share = line_shares(fit, rows),
    mean = mean_response(fit, rows)
  )
}

line_distances <- function(fit, rows) {
  if (is_glm(fit)) {
    return(abs(response_values(rows) - line_responses(fit, rows)))
  }
  column_per_line(fit, rows, function(j) {
    replace(row_lengths(offsets_from_flat(fit, j, rows$points)), !complete_rows(rows[1]), NA)
  })
}

# Those that need no response.
predictor_types <- c("response", "share", "mean", "link")

check_prediction_type <- function(fit, type, interval) {
  if (type %in% predictor_types) {
    check_hyperplanes(fit, paste0("`type = \"", type, "\"`"), "Use another `type`.")
  }
  if (interval != "none" && type != "response" && !(type == "link" && interval == "confidence")) {
    abort("`interval` is for `type = \"response\"`. Use that type, or leave `interval` out.")
  }
}

# The group and the errors are evaluated only if the answer depends on them.
rows_to_predict <- function(fit, table, type, interval, group, se, se_cor) {
  rows <- if (type %in% predictor_types) {
    new_rows(fit, table, "newdata", response = FALSE)
  } else {
    rows_with_response(fit, table)
  }
  if (type %in% c("cluster", "posterior") || interval == "prediction") {
    # What a line predicts does not depend on its chance.
    if (type == "response") fit$membership <- NULL
    rows <- with_new_given(fit, rows, table, "newdata", group, se, se_cor)
  } else if (type %in% c("share", "mean")) {
    rows$membership <- new_covariates(fit, table, "newdata")
  }
  rows
}

check_prediction_fits <- function(n, k, interval = "none") {
  # A table of intervals has five columns, and is copied once as it is made.
  numbers <- if (interval == "none") 1 else 8
  what <- paste("A matrix for", count_of(n, "row"), "and", count_of(k, "line"))
  check_memory(8 * numbers * n * (k + 1), what, "Predict fewer rows at a time")
}

posterior_of <- function(fit, rows, threads) {
  sent <- send_rows(rows, model_columns(fit$model), every = TRUE)
  posterior <- call_core(cpp_posterior, fit, sent$table, threads)
  colnames(posterior) <- c(line_names(fit), "outlier")
  if (!fit$view$takes_outliers) posterior <- posterior[, seq_len(fit$k), drop = FALSE]
  spread_over_rows(posterior, sent$position)
}

column_per_line <- function(fit, rows, column_of) {
  values <- matrix(0, nrow(rows$points), fit$k, dimnames = list(NULL, line_names(fit)))
  for (j in seq_len(fit$k)) values[, j] <- column_of(j)
  values
}
