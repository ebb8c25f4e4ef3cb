# Between the scale of a family's link and that of its response. Mixtures and broken lines share it.
#
# With a family the last column of the `points` is the response itself, with any offset left in it.
# A binomial response is the share of successes, and its rows have `trials`.

# Whether the fit is a textbook mixture of generalised regressions.
is_glm <- function(fit) !is.null(fit$settings[["family"]]) && !is_broken(fit)

has_dispersion <- function(settings) (settings$family$name %or% "gaussian") == "gaussian"

link_name <- function(fit) fit$settings$family$link %or% "identity"

# The object of glm().
fit_family <- function(fit) {
  if (is.null(fit$settings$family)) stats::gaussian() else family_object(fit$settings$family)
}

response_values <- function(rows) unname(rows$points[, ncol(rows$points)])

# The response's mean, which stays within the family's range.
inverse_link <- function(fit, predictor) {
  family <- fit$settings$family
  known <- !is.na(predictor)
  if (is.null(family) || !any(known)) {
    return(predictor)
  }
  values <- predictor[known]
  replace(predictor, known, cpp_family_rows(family$codes, 0 * values, double(), values)$mean)
}

# n x 2: the limits of the mean, where those of the linear predictor are `reach` to either side.
limits_through_link <- function(fit, predictor, reach) {
  if (!is.null(fit$settings$family)) reach <- pmin(reach, largest_value)
  ends <- list(inverse_link(fit, predictor - reach), inverse_link(fit, predictor + reach))
  limits <- cbind(do.call(pmin, ends), do.call(pmax, ends))
  if (link_name(fit) == "inverse") {
    # The interval then holds the link's pole.
    limits[which(reach > abs(predictor)), 2] <- Inf
    limits[which(reach > abs(predictor)), 1] <- if (has_dispersion(fit$settings)) -Inf else 0
  }
  limits
}

# n x 2: the limits of a new count, from a linear predictor and its standard `error`.
count_limits <- function(fit, predictor, error, level) {
  if (fit$settings$family$name == "binomial") {
    abort(
      "A prediction interval for a proportion depends on its trials. Use ",
      "`interval = \"confidence\"`, or simulate()."
    )
  }
  # A Poisson count whose mean has a gamma law is negative binomial.
  mean <- inverse_link(fit, predictor)
  size <- pmax((mean / (fit_family(fit)$mu.eta(predictor) * error))^2, negligible_entry)
  tail <- (1 - level) / 2
  cbind(stats::qnbinom(tail, size, mu = mean), stats::qnbinom(1 - tail, size, mu = mean))
}

residual_types <- c("response", "pearson", "deviance")

# Each is that of one sighting of its row.
residuals_about <- function(fit, rows, mean, type = "response") {
  response <- response_values(rows)
  family <- fit_family(fit)
  trials <- rep_len(rows$trials %or% 1, length(mean))
  if (type == "response" || has_dispersion(fit$settings)) {
    response - mean
  } else if (type == "pearson") {
    (response - mean) * sqrt(trials / family$variance(mean))
  } else {
    sign(response - mean) * sqrt(pmax(family$dev.resids(response, mean, trials), 0))
  }
}

# How far each mean is from the edge of the family's range.
room_in_range <- function(fit, mean) {
  if (fit$settings$family$name == "binomial") pmin(mean, 1 - mean) else mean
}
