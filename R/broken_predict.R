# Predictions from a broken line.

#' @rdname broken-methods
#' @export
predict.lineclust_broken <- function(object, newdata = NULL, type = "cluster", ...,
                                     interval = "none", level = 0.95,
                                     threads = getOption("lineclust.threads", 2)) {
  check_no_standard_errors(NULL, ...names())
  check_dots_empty(...)
  fit <- check_fit(object)
  interval <- check_choice(interval, "interval", interval_kinds)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  check_threads(threads)
  if (missing(type) && interval != "none") type <- "mean"
  with_response <- c("cluster", "posterior", "distance")
  type <- check_choice(type, "type", c(with_response, "response", "share", "mean", "link"))
  rows <- broken_rows(fit, newdata, "newdata", wanted = type %in% with_response)
  if (interval != "none") {
    return(broken_intervals(fit, rows, type, interval, level))
  }
  if (!type %in% c("cluster", "mean", "link")) check_prediction_fits(nrow(rows$points), fit$k)
  each_line <- function() column_per_line(fit, rows, function(j) broken_mean(fit, rows, line = j))
  own_line <- function(line) column_per_line(fit, rows, function(j) line == j)
  switch(type,
    cluster = labels_of_rows(fit, rows),
    posterior = {
      labels <- labels_of_rows(fit, rows)
      cbind(own_line(labels), outlier = if (fit$model$noise$cutoff < Inf) labels == 0)
    },
    distance = abs(needed_response(fit, rows) - each_line()),
    response = each_line(),
    share = own_line(line_at(fit$model, along_values(fit, rows))),
    mean = broken_mean(fit, rows),
    link = broken_predictor(fit, rows)
  )
}

needed_response <- function(fit, rows) {
  response <- response_values(rows)
  if (length(response) > 0 && all(is.na(response))) {
    abort(
      "A distance needs the response, ", backticks(names(fit$scope$frame)[1]), ". Add it to ",
      "`newdata`, or use `type = \"mean\"`."
    )
  }
  response
}

broken_intervals <- function(fit, rows, type, interval, level) {
  if (!type %in% c("mean", "response") && !(type == "link" && interval == "confidence")) {
    abort("This `interval` is for `type = \"mean\"`. Use that type, or leave `interval` out.")
  }
  if (type == "link") fit$settings$family <- NULL
  limits <- broken_limits(fit, rows, interval, level)
  data.frame(
    row = seq_len(nrow(limits)), line = line_at(fit$model, along_values(fit, rows)),
    fit = broken_mean(fit, rows), lwr = limits[, 1], upr = limits[, 2]
  )
}

# n x 2. The dots may give the `line` of each row.
broken_limits <- function(fit, rows, interval, level, ...) {
  limits <- mean_limits(fit, rows, level, ...)
  if (interval == "confidence") {
    return(limits)
  }
  mean <- broken_mean(fit, rows, ...)
  tail <- (1 - level) / 2
  if (has_dispersion(fit$settings)) {
    # The noise level is an estimate too, which turns the normal's quantile into Student's.
    noise <- noise_sd(fit, along_values(fit, rows)) * noise_quantile(fit$model$noise, tail) *
      broken_quantile(fit, level) / stats::qnorm(tail, lower.tail = FALSE)
    reach <- function(side) row_lengths(cbind(limits[, side] - mean, noise))
    return(cbind(mean - reach(1), mean + reach(2)))
  }
  count_limits(fit, broken_predictor(fit, rows, ...), predictor_error(fit, rows, ...), level)
}
