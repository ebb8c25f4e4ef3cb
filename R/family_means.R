# What the lines of a mixture with `family` give at some rows: their means, intervals and residuals.

line_predictor <- function(fit, j, rows) response_on(fit, j, rows$points) + (rows$offset %or% 0)

line_mean <- function(fit, j, rows) inverse_link(fit, line_predictor(fit, j, rows))

# For each row, what `value_of(fit, j, rows)` gives on its own line.
on_own_lines <- function(fit, rows, cluster, value_of) {
  values <- rep(NA_real_, length(cluster))
  members <- rows_by_line(fit, cluster)
  for (j in which(lengths(members) > 0)) {
    values[members[[j]]] <- value_of(fit, j, take_rows(rows, members[[j]]))
  }
  values
}

own_means <- function(fit, rows = own_rows(fit), cluster = fit$cluster) {
  on_own_lines(fit, rows, cluster, line_mean)
}

family_residuals <- function(fit, type = NULL, rows = own_rows(fit), cluster = fit$cluster) {
  type <- check_choice(type %or% "response", "type", residual_types)
  residuals_about(fit, rows, own_means(fit, rows, cluster), type)
}

# The standard deviation of a response with these means on line j.
response_sd <- function(fit, j, mean, trials) {
  if (has_dispersion(fit$settings)) {
    return(rep(fit$sigma[j], length(mean)))
  }
  sqrt(fit_family(fit)$variance(mean) / (trials %or% 1))
}

# Deviance residuals, as rstandard() gives for glm().
standard_deviances <- function(fit, j, rows) {
  predictor <- line_predictor(fit, j, rows)
  mean <- inverse_link(fit, predictor)
  sd <- response_sd(fit, j, mean, pmax(rows$trials %or% 1, 1))
  slope <- pmax(abs(fit_family(fit)$mu.eta(predictor)), .Machine$double.eps)
  scale <- if (has_dispersion(fit$settings)) sd else 1
  own <- fit$k == 1 | !shared_columns(fit)
  leverage <- hat_values(allowed_at(fit, rows, own)$span, rows$weights, sd / slope)
  residuals_about(fit, rows, mean, "deviance") / (scale * sqrt(1 - leverage))
}

# As allowed_responses(), at some rows.
allowed_at <- function(fit, rows, free = TRUE) {
  allowed_responses(replace(fit, "points", list(rows$points)), seq_len(nrow(rows$points)), free)
}

# How far the confidence interval of line j's linear predictor reaches to either side.
predictor_reach <- function(fit, j, points, uncertainty, level) {
  points[, ncol(points)] <- response_on(fit, j, points)
  interval_reach(fit, j, to_working(fit, points), uncertainty, "confidence", level)[, 2]
}

# n x 2: the limits of line j's mean at some complete rows, or of a new response there.
family_limits <- function(fit, j, rows, uncertainty, interval, level) {
  predictor <- line_predictor(fit, j, rows)
  reach <- predictor_reach(fit, j, rows$points, uncertainty, level)
  limits <- limits_through_link(fit, predictor, reach)
  quantile <- stats::qt((1 + level) / 2, uncertainty$df[j])
  if (interval == "confidence") {
    return(limits)
  }
  if (!has_dispersion(fit$settings)) {
    return(count_limits(fit, predictor, reach / quantile, level))
  }
  mean <- inverse_link(fit, predictor)
  side <- function(i) row_lengths(cbind(limits[, i] - mean, quantile * fit$sigma[j]))
  replace(cbind(mean - side(1), mean + side(2)), is.infinite(limits), limits[is.infinite(limits)])
}

# n x 3: the mean and its limits.
family_interval <- function(fit, j, rows, uncertainty, interval, level) {
  cbind(line_mean(fit, j, rows), family_limits(fit, j, rows, uncertainty, interval, level))
}

# The fit as regressions of the linear predictor, which is what the core describes.
on_link_scale <- function(fit) {
  fit$settings$family <- NULL
  fit
}

# The columns that augment() adds after the label and its probability.
family_residual_columns <- function(fit, rows, cluster) {
  mean <- own_means(fit, rows, cluster)
  residuals <- response_values(rows) - mean
  list(.distance = abs(residuals), .fitted = mean, .resid = residuals)
}
