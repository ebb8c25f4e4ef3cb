#' Find the straight lines in a cloud of points
#'
#' @param x Numeric matrix or data frame.
#' @param ... Unused.
#' @export
lineclust <- function(x, ...) {
  check_present(x, "x")
  UseMethod("lineclust")
}

#' @rdname lineclust
#' @export
lineclust.default <- function(x, k = NULL, outliers = NULL, dim = 1, ..., sigma = NULL,
                              resolution = NULL, progress = interactive(),
                              threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  points <- as_points(x, allow_missing = TRUE)
  complete <- if (anyNA(points)) stats::complete.cases(points)
  usable <- if (is.null(complete)) points else points[complete, , drop = FALSE]
  settings <- fit_settings(usable, k, outliers, dim, sigma, resolution)
  if (length(settings$columns) < ncol(usable)) usable <- usable[, settings$columns]
  threads <- check_threads(threads)

  reporter <- if (check_flag(progress, "progress")) progress_reporter(nrow(usable))
  if (!is.null(reporter)) on.exit(reporter$close())
  result <- with_context(
    cpp_lineclust(usable, settings, threads, reporter$update), "Cannot fit the lines"
  )

  fit <- new_lineclust(result, points, complete, settings, generic_call(match.call()))
  report_fit(fit, settings)
  fit
}

# The call as the user would type it again, so that update() works.
generic_call <- function(call) {
  call[[1]] <- quote(lineclust)
  call
}
