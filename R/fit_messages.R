# What lineclust() tells the user while it works and when it ends.

# A status line that appears after `delay` seconds, and is wiped at the end. `update` takes the
# arguments of `text_of`.
status_line <- function(text_of, delay = 1) {
  due <- proc.time()[["elapsed"]] + delay
  width <- 0
  show <- function(text) {
    message("\r", formatC(text, width = -width), if (text == "") "\r", appendLF = FALSE)
    width <<- nchar(text)
  }
  list(
    update = function(...) {
      now <- proc.time()[["elapsed"]]
      if (now >= due) {
        due <<- now + delay / 10
        show(text_of(...))
      }
    },
    close = function() if (width > 0) show("")
  )
}

progress_reporter <- function(n, delay = 1) {
  status_line(function(points, lines) {
    paste(
      "Fitting", count_of(lines, "line"), "to", format_count(points), "of", format_count(n),
      "points"
    )
  }, delay)
}

report_fit <- function(fit) {
  allowed <- fit$settings$k
  lines <- fit_noun(fit, 2)
  if (fit$k < allowed[1]) {
    abort(
      "`k` asks for ", allowed[1], ", and the data hold ", fit$k, " ", fit_noun(fit, fit$k),
      if (fit$settings$max_sigma < Inf) " within `max_sigma`. Raise that, or lower" else ". Lower",
      " `k`."
    )
  } else if (fit$k == 0 && length(allowed) > 1) {
    inform(
      "No ", fit_noun(fit, 1), " found: every point is labelled 0. Give `k` to fit ", lines,
      " all the same."
    )
  }
  if (length(allowed) > 1 && fit$natural_k > allowed[length(allowed)]) {
    warn(
      "k = ", fit$k, " is the ceiling, and the data hold ", format_count(fit$natural_k), " ", lines,
      ". Raise it with `k`, or leave `k` NULL."
    )
  }
  # With `family` such a line may still raise the likelihood, and has a caution instead.
  if (any(fit$size == 0) && !is_glm(fit)) {
    warn(
      sum(fit$size == 0), " of the ", fit$k, " ", fit_noun(fit, fit$k), " got no point. ",
      "The data hold fewer: lower `k`, or leave it NULL."
    )
  }
  check_gaps(fit)
  if (is_regression(fit)) report_aliased(check_fit(fit))
}

# With no outliers, a point or a group may have nowhere to go but across a gap.
check_gaps <- function(fit) {
  binding <- isFALSE(fit$settings$outliers) && length(fit$settings$k) > 1
  limit <- if (binding) fit$settings$max_gap else Inf
  for (j in setdiff(seq_len(if (limit < Inf) fit$k else 0), seq_along(fit$classes))) {
    at <- sort(fit$points[which(counted_cluster(fit) == j), , drop = FALSE] %*% fit$basis[[j]])
    if (any(diff(at) > limit * (1 + relation_tolerance))) {
      abort(
        "`max_gap` cannot hold with `outliers = FALSE`: line ", j, " would have a gap of ",
        signif(max(diff(at)), 3), ". Raise `max_gap`, or allow outliers."
      )
    }
  }
}

report_aliased <- function(fit) {
  names <- variable_names(fit)
  everywhere <- names[-fit$model$columns]
  if (length(everywhere) > 0) {
    inform(
      "Constant or aliased with earlier terms, and so NA in coef(): ", some_of(everywhere), "."
    )
  }
  within <- unlist(lapply(seq_len(fit$k), function(j) {
    terms <- setdiff(names[aliased_terms(fit, j)], everywhere)
    if (length(terms) > 0) paste(some_of(terms), "in line", line_names(fit)[j])
  }))
  if (length(within) > 0) {
    inform(
      "Not determined by a line's own rows, and so NA in coef(): ",
      paste(utils::head(within, 5), collapse = "; "), if (length(within) > 5) "; and others", "."
    )
  }
}

some_of <- function(names, most = 5) {
  hidden <- length(names) - most
  paste0(backticks(utils::head(names, most)), if (hidden > 0) paste(" and", hidden, "more"))
}
