# What a broken line gives at some rows: their line, their mean, and the size of its noise and
# error.

# A value of x that is exactly at a break is on the line before it.
line_at <- function(model, x) findInterval(x, model$breaks, left.open = TRUE) + 1L

along_values <- function(fit, rows) unname(rows$points[, fit$settings$column])

along_name <- function(fit) variable_names(fit)[fit$settings$column]

# Values of x, as dates or times if it is one.
in_along_class <- function(fit, values) {
  restore_time(values, time_columns(fit$points)[[fit$settings$column]])
}

centred_covariates <- function(fit, rows) {
  t(t(rows$points[, fit$model$covariates, drop = FALSE]) - fit$model$centres)
}

# The linear predictor on some `line` for each row, by default its own.
broken_predictor <- function(fit, rows, line = line_at(fit$model, along_values(fit, rows))) {
  model <- fit$model
  model$levels[line] + model$slopes[line] * (along_values(fit, rows) - model$origins[line]) +
    as.vector(centred_covariates(fit, rows) %*% model$coefficients) + (rows$offset %or% 0)
}

broken_mean <- function(fit, rows, ...) inverse_link(fit, broken_predictor(fit, rows, ...))

# The standard error of that linear predictor.
predictor_error <- function(fit, rows, line = line_at(fit$model, along_values(fit, rows))) {
  covariance <- fit$model$covariance
  level <- 2 * line - 1
  shared <- 2 * fit$k + seq_along(fit$model$covariates)
  step <- along_values(fit, rows) - fit$model$origins[line]
  z <- centred_covariates(fit, rows)
  with_line <- covariance[level, shared, drop = FALSE] +
    step * covariance[level + 1, shared, drop = FALSE]
  own <- function(a, b) covariance[cbind(level + a, level + b)]
  variance <- own(0, 0) + step * (2 * own(0, 1) + step * own(1, 1)) +
    rowSums(z * (2 * with_line + z %*% covariance[shared, shared, drop = FALSE]))
  sqrt(pmax(unname(variance), 0))
}

# The quantile that a standard error is multiplied by. It is infinite if no freedom is left.
broken_quantile <- function(fit, level) {
  if (fit$model$df > 0) stats::qt((1 + level) / 2, fit$model$df) else Inf
}

# n x 2: the limits of the mean.
mean_limits <- function(fit, rows, level, ...) {
  reach <- broken_quantile(fit, level) * predictor_error(fit, rows, ...)
  limits_through_link(fit, broken_predictor(fit, rows, ...), reach)
}

# The scale of the innovations at some x, as the likelihood has it.
innovation_scale <- function(noise, x) {
  noise$scale * (1 + pmax(noise$growth_rate * (x - noise$growth_from), 0)) *
    c(noise$step_before, noise$step_after)[1 + (x >= noise$step_place)]
}

# The standard deviation of the noise at some x, without outliers, and with the allowance that lm()
# makes for fitted parameters.
noise_sd <- function(fit, x) {
  model <- fit$model
  noise <- model$noise
  unbiased <- model$count / max(model$count - model$parameters, 1)
  innovation_scale(noise, x) * whole_noise(model) * sqrt(unbiased / (1 - 2 / noise$tails))
}

# The size of a row's noise over that of its innovation. It also has the part that it shares with
# the rows at its x, and what it inherits from the mean of those before.
whole_noise <- function(model) {
  noise <- model$noise
  of_mean <- noise$shared + min(model$sites / model$count, 1)
  sqrt(1 + noise$shared + of_mean * noise$serial^2 / (1 - noise$serial^2))
}

# Counts and proportions have no noise level of their own.
line_noises <- function(fit) {
  if (!has_dispersion(fit$settings)) {
    return(rep(NA_real_, fit$k))
  }
  ends <- line_ends(fit)
  shares <- (seq_len(steps_per_path) - 0.5) / steps_per_path
  sizes <- matrix(noise_sd(fit, ends[-length(ends)] + diff(ends) %o% shares), fit$k)
  row_lengths(sizes) / sqrt(steps_per_path)
}

# The first x, the breaks, and the last x.
line_ends <- function(fit) c(fit$model$ends[1], fit$model$breaks, fit$model$ends[2])

# Each row's line, or 0 if it has a response that is far from it.
broken_labels <- function(fit, rows) {
  x <- along_values(fit, rows)
  noise <- fit$model$noise
  line <- line_at(fit$model, x)
  if (noise$cutoff == Inf) {
    return(replace(line, is.na(broken_predictor(fit, rows)), NA))
  }
  expected <- broken_predictor(fit, rows)
  reach <- noise$cutoff * innovation_scale(noise, x) * whole_noise(fit$model)
  line[which(abs(response_values(rows) - expected) > reach)] <- 0L
  replace(line, is.na(expected), NA)
}

# The same, but the fitted rows keep the labels that their neighbours helped to decide.
labels_of_rows <- function(fit, rows) {
  own <- isTRUE(all.equal(
    c(rows$points, rows$offset), c(fit$points, fit$given$offset),
    tolerance = negligible_entry
  ))
  if (own) fit$cluster else broken_labels(fit, rows)
}

# Rows at some x, with the other terms at their means and any offset at its own.
typical_rows <- function(fit, x) {
  points <- matrix(0, length(x), ncol(fit$points))
  points[, fit$model$covariates] <- rep(fit$model$centres, each = length(x))
  points[, fit$settings$column] <- x
  offset <- fit$given$offset[!is.na(counted_cluster(fit))]
  list(points = points, offset = if (!is.null(offset)) mean(offset))
}
