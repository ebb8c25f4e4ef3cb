# The coefficients and the breaks of a broken line, with their uncertainty.

#' @rdname broken-methods
#' @export
coef.lineclust_broken <- function(object, type = NULL, ..., complete = TRUE) {
  check_dots_empty(...)
  fit <- check_fit(object)
  type <- check_present(type, "type") %or% "equation"
  if (check_choice(type, "type", c("equation", "breaks")) == "breaks") {
    return(stats::setNames(in_along_class(fit, fit$model$breaks), break_names(fit)))
  }
  table <- broken_coefficients(fit)
  table[, check_flag(complete, "complete") | !is.na(table[1, ]), drop = FALSE]
}

#' @rdname broken-methods
#' @export
confint.lineclust_broken <- function(object, parm = NULL, level = 0.95, ...) {
  if (!identical(check_present(parm, "parm"), "breaks")) {
    if (identical(parm, "through")) abort("`parm = \"through\"` is not for fits with `along`.")
    return(NextMethod())
  }
  check_dots_empty(...)
  fit <- check_fit(object)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  limits <- break_limits(fit, level)
  limits <- named_limits(limits[, 1], limits[, 2], break_names(fit), level)
  if (!is.object(in_along_class(fit, 0))) {
    return(limits)
  }
  # A matrix of dates would not print as one.
  data.frame(
    lapply(asplit(limits, 2), function(values) in_along_class(fit, as.vector(values))),
    row.names = rownames(limits), check.names = FALSE
  )
}

break_names <- function(fit) sprintf("%d|%d", seq_len(fit$k - 1), seq_len(fit$k)[-1])

broken_coefficients <- function(fit) {
  model <- fit$model
  table <- matrix(NA_real_, fit$k, ncol(fit$points))
  table[, 1] <- model$levels - model$slopes * model$origins -
    sum(model$coefficients * model$centres)
  table[, 1 + fit$settings$column] <- model$slopes
  table[, 1 + model$covariates] <- rep(model$coefficients, each = fit$k)
  table <- table[, reported_terms(fit), drop = FALSE]
  dimnames(table) <- list(line_names(fit), equation_terms(fit))
  table
}

# Takes each column of some `values` for the model's levels, slopes and coefficients to the reported
# coefficients of some `lines`, line after line.
to_reported <- function(fit, values, lines = seq_len(fit$k)) {
  model <- fit$model
  shared <- values[2 * length(lines) + seq_along(model$covariates), , drop = FALSE]
  do.call(rbind, lapply(seq_along(lines), function(j) {
    rows <- matrix(NA_real_, ncol(fit$points), ncol(values))
    rows[1, ] <- values[2 * j - 1, ] - model$origins[lines[j]] * values[2 * j, ] -
      colSums(model$centres * shared)
    rows[1 + fit$settings$column, ] <- values[2 * j, ]
    rows[1 + model$covariates, ] <- shared
    rows[reported_terms(fit), , drop = FALSE]
  }))
}

# The entries of the model's covariance for some lines, and then for the other terms.
covariance_of_lines <- function(fit, lines) {
  entries <- c(block(lines, 2), 2 * fit$k + seq_along(fit$model$covariates))
  fit$model$covariance[entries, entries, drop = FALSE]
}

broken_covariance <- function(fit, lines = seq_len(fit$k)) {
  covariance <- to_reported(fit, t(to_reported(fit, covariance_of_lines(fit, lines), lines)), lines)
  (covariance + t(covariance)) / 2
}

# As estimate_table().
broken_estimate_table <- function(fit, level) {
  terms <- equation_terms(fit)
  estimate <- as.vector(t(broken_coefficients(fit)))
  variances <- lapply(seq_len(fit$k), function(j) diag(broken_covariance(fit, j)))
  error <- sqrt(pmax(unlist(variances), 0))
  reach <- ifelse(error > 0, broken_quantile(fit, level) * error, 0)
  if (fit$model$df == 0) error[error > 0] <- NA
  with_tests(data.frame(
    cluster = rep(seq_len(fit$k), each = length(terms)), term = rep(terms, fit$k),
    estimate = estimate, std.error = error,
    conf.low = estimate - reach, conf.high = estimate + reach
  ), max(fit$model$df, 1), TRUE)
}

# (k - 1) x 2, from the profiles of the likelihood.
break_limits <- function(fit, level) {
  quantile <- broken_quantile(fit, level)
  if (!fit$settings$joined) {
    # The likelihood ratio at a jump has the law (1 - exp(-x / 2))^2, and not chi-squared (Hansen,
    # 2000).
    root <- sqrt(-2 * log1p(-sqrt(level))) * quantile / stats::qnorm((1 + level) / 2)
    return(profile_limits(fit, rep(root, fit$k - 1)))
  }
  roots <- quantile * sqrt(vapply(seq_len(fit$k - 1), covariate_inflation, 1, fit = fit))
  # The profile has a crease at every x. Its best peak is higher than a smooth one's would be, and
  # the more so the more of the rows can change lines.
  profile_limits(fit, roots * (1 + spanned_shares(fit, profile_limits(fit, roots)) / 2))
}

# How much of its two lines each break's interval spans.
spanned_shares <- function(fit, limits) (limits[, 2] - limits[, 1]) / diff(line_ends(fit), lag = 2)

# Where twice the loss in log likelihood reaches the square of each break's root.
profile_limits <- function(fit, roots) {
  model <- fit$model
  breaks <- seq_along(roots)
  steps <- 1 + roots / model$profile_step
  if (!fit$settings$joined) steps <- ceiling(steps)
  ends <- line_ends(fit)
  read <- function(profiles, beyond) {
    limits <- vapply(breaks, function(j) {
      stats::approx(seq_len(nrow(profiles)), profiles[, j], steps[j])$y
    }, 1)
    ifelse(is.na(limits), beyond, limits)
  }
  cbind(read(model$lower, ends[breaks]), read(model$upper, ends[breaks + 2]))
}

# In many rows a profile holds the other terms' coefficients. Letting them go multiplies the
# variance of the gap between the two lines at break j by this.
covariate_inflation <- function(j, fit) {
  model <- fit$model
  covariance <- covariance_of_lines(fit, j + 0:1)
  if (!model$holds_coefficients || anyNA(covariance)) {
    return(if (anyNA(covariance)) Inf else 1)
  }
  gap <- c(1, model$breaks[j] - model$origins[j], -1, model$origins[j + 1] - model$breaks[j])
  own <- seq_along(gap)
  variance <- drop(gap %*% covariance[own, own] %*% gap)
  shared <- covariance[-own, -own, drop = FALSE]
  cross <- drop(covariance[-own, own, drop = FALSE] %*% gap) / sqrt(diag(shared))
  explained <- sum(cross * shortest_solution(stats::cov2cor(shared), cross))
  1 / max(1 - explained / variance, 0)
}

# One row for each break.
break_table <- function(fit, level) {
  model <- fit$model
  limits <- break_limits(fit, level)
  before <- seq_len(fit$k - 1)
  height <- function(line) {
    model$levels[line] + model$slopes[line] * (model$breaks - model$origins[line])
  }
  list2DF(list(
    before = before, after = before + 1L, estimate = in_along_class(fit, model$breaks),
    conf.low = in_along_class(fit, limits[, 1]), conf.high = in_along_class(fit, limits[, 2]),
    slope.change = diff(model$slopes),
    jump = if (fit$settings$joined) double(fit$k - 1) else height(before + 1) - height(before)
  ))
}

# As line_segments(), with the other terms at their means.
broken_segments <- function(fit, max_gap) {
  if (!is.null(check_present(max_gap, "max_gap"))) {
    abort("With `along` a line runs from break to break. Leave `max_gap` out.")
  }
  ends <- line_ends(fit)
  lines <- seq_len(fit$k)
  names <- variable_names(fit)[fit$model$columns]
  side <- function(title, x) {
    y <- broken_mean(fit, typical_rows(fit, x), line = lines)
    y <- restore_time(y, time_columns(fit$points)[[ncol(fit$points)]])
    stats::setNames(list(in_along_class(fit, x), y), paste0(title, "_", names))
  }
  list2DF(c(
    list(line = lines, size = fit$size), side("from", ends[lines]), side("to", ends[lines + 1])
  ))
}
