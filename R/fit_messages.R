# What lineclust() tells the user while it works and when it ends.

# A status line that appears once a fit has run for `delay` seconds, and is wiped at the end.
progress_reporter <- function(n, delay = 1) {
  due <- proc.time()[["elapsed"]] + delay
  width <- 0
  show <- function(text) {
    message("\r", formatC(text, width = -width), if (text == "") "\r", appendLF = FALSE)
    width <<- nchar(text)
  }
  list(
    update = function(points, k) {
      now <- proc.time()[["elapsed"]]
      if (now >= due) {
        due <<- now + delay / 10
        show(paste("Fitting k =", k, "to", format_count(points), "of", format_count(n), "points"))
      }
    },
    close = function() if (width > 0) show("")
  )
}

report_fit <- function(fit, settings) {
  if (fit$k == 0 && length(settings$k) > 1) {
    message(
      "No ", flat_noun(fit$dim, 1), " found: every point is labelled 0. ",
      "Give `k` to fit ", flat_noun(fit$dim, 2), " all the same."
    )
  }
  rows <- fit$criterion[fit$criterion$distinct, ]
  wants_more <- any(rows$criterion[rows$k > fit$k] < min(rows$criterion[rows$k == fit$k], Inf))
  if (length(settings$k) > 1 && fit$k == max(settings$k) && wants_more) {
    warn(
      "k = ", fit$k, " is the ceiling, and the data hold more ", flat_noun(fit$dim, 2),
      ". Raise it with `k`, as in k = 0:", min(2 * fit$k, limits$k), "."
    )
  }
  if (any(fit$size == 0)) {
    warn(
      sum(fit$size == 0), " of the ", fit$k, " ", flat_noun(fit$dim, fit$k), " got no point. ",
      "The data hold fewer: lower `k`, or leave it NULL."
    )
  }
}
