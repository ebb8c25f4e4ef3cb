#' Label new points
#'
#' Gives each point's most probable cluster, its probability of belonging to each, or its distance
#' from each line. Rows are treated one by one, so data may be labelled in parts.
#'
#' Columns are matched by name, and other columns are ignored. If the fitted data or `newdata` have
#' no column names, they are matched by position. For a fit from a formula, `newdata` needs the
#' response too: it takes all of a point's coordinates to say which line it is on.
#'
#' The probabilities allow for each line's size, noise and extent, so the most probable line need
#' not be the nearest. A point far from every line, or far beyond their ends, is an outlier unless
#' the fit was made with `outliers = FALSE`. A column that was constant in the fitted data, or
#' computed from the others, counts in the distances only. So does one that was set aside as noise,
#' except that a point ten standard deviations out in it is an outlier.
#'
#' @inheritParams coef.lineclust
#' @param newdata A matrix or data frame with one row per point, or `NULL` for the fitted rows.
#' @param type One string: what to return.
#' @param threads One whole number: how many threads to use.
#' @return One entry or row for each row of `newdata`, `NA` where that is incomplete.
#'   * `"cluster"`: an integer vector of labels from 1 to k, with 0 for an outlier.
#'   * `"posterior"`: a matrix whose rows sum to 1. It has one column per line and then one named
#'     `outlier`, which is left out if the fit was made with `outliers = FALSE`.
#'   * `"distance"`: a matrix with one column per line: the Euclidean distance, in the units of the
#'     data, from the line extended without end.
#' @examples
#' fit <- lineclust(MASS::whiteside[c("Temp", "Gas")])
#' weeks <- data.frame(Temp = c(2, 2, 9, 2), Gas = c(6, 4.2, 2.9, 20))
#' predict(fit, weeks)
#' round(predict(fit, weeks, type = "posterior"), 2)
#' predict(fit, weeks, type = "distance")
#' @export
predict.lineclust <- function(object, newdata = NULL, type = c("cluster", "posterior", "distance"),
                              ..., threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  fit <- check_fit(object)
  type <- check_choice(type, "type", c("cluster", "posterior", "distance"))
  threads <- check_threads(threads)
  on_complete_rows(new_points(fit, newdata), function(points) {
    switch(type,
      cluster = call_model(cpp_predict_cluster, fit, points, threads),
      posterior = posterior_of(fit, points, threads),
      distance = distances_of(fit, points)
    )
  })
}

on_complete_rows <- function(points, compute) {
  if (!anyNA(points)) {
    return(compute(points))
  }
  complete <- stats::complete.cases(points)
  spread_over_rows(compute(points[complete, , drop = FALSE]), complete)
}

complete_points <- function(fit) {
  if (anyNA(fit$cluster)) fit$points[!is.na(fit$cluster), , drop = FALSE] else fit$points
}

# Runs one of the core's functions of a model on complete points.
call_model <- function(core, fit, points, threads = getOption("lineclust.threads", 2)) {
  columns <- c(fit$model$columns, fit$model$idle$columns)
  if (!identical(columns, seq_len(ncol(points)))) points <- points[, columns, drop = FALSE]
  with_context(core(points, fit$model, check_threads(threads)), "Cannot use the fit")
}

posterior_of <- function(fit, points, ...) {
  posterior <- call_model(cpp_predict_posterior, fit, points, ...)
  colnames(posterior) <- c(seq_len(fit$k), "outlier")
  if (fit$model$background$weight > 0) posterior else posterior[, seq_len(fit$k), drop = FALSE]
}

distances_of <- function(fit, points) {
  distances <- matrix(0, nrow(points), fit$k, dimnames = list(NULL, seq_len(fit$k)))
  for (j in seq_len(fit$k)) distances[, j] <- row_lengths(offsets_from_flat(fit, j, points))
  distances
}

# Calls `compute` on successive blocks of rows, so that its n x k work arrays stay small.
in_blocks <- function(points, compute, block = 20000) {
  lapply(seq_len(ceiling(nrow(points) / block)) - 1, function(b) {
    compute(points[seq(b * block + 1, min((b + 1) * block, nrow(points))), , drop = FALSE])
  })
}

# The probability of each complete point's label.
label_probability <- function(fit, points) {
  as.double(unlist(in_blocks(points, function(block) {
    posterior <- posterior_of(fit, block)
    posterior[cbind(seq_len(nrow(block)), max.col(posterior, "first"))]
  })))
}
