# The cautions that counts or proportions vary more than their family allows.

overdispersion_cautions <- function(fit) {
  # The mean of a single trial fixes its variance.
  single <- !is.null(fit$given$trials) && all(fit$given$trials <= 1, na.rm = TRUE)
  if (has_dispersion(fit$settings) || single) {
    return(NULL)
  }
  rows <- judged_units(fit)
  c(pearson_caution(fit, rows), one_wide_line_caution(fit, rows))
}

# Some of the rows that count, in whole groups.
judged_units <- function(fit) {
  chosen <- judged_rows(fit)
  group <- fit$given$group
  if (!is.null(group)) chosen <- which(group %in% group[chosen] & !is.na(counted_cluster(fit)))
  take_rows(own_rows(fit), chosen)
}

# Under the model a row's squared Pearson residual, averaged over the lines by their posterior
# probabilities, has the mean 1.
pearson_caution <- function(fit, rows) {
  least_ratio <- 1.25
  weights <- rows$weights %or% rep(1, nrow(rows$points))
  posterior <- posterior_of(fit, rows, thread_option())
  means <- line_responses(fit, rows)
  squares <- column_per_line(fit, rows, function(j) {
    residuals_about(fit, rows, means[, j], "pearson")^2
  })
  freedom <- sum(weights) * (1 - count_parameters(fit) / total_weight(fit))
  pearson <- sum(weights * posterior * squares)
  # The square of a small count's residual has a variance of up to 2 + 1 / that of the count.
  variances <- fit_family(fit)$variance(means) * (rows$trials %or% 1)
  spread <- sqrt(sum(weights * posterior * (2 + 1 / pmax(variances, 1 / sum(weights)))))
  limit <- max(least_ratio * freedom, freedom + stats::qnorm(1 - false_alarms / 2) * spread)
  if (freedom >= 1 && pearson > limit) {
    caution(
      c("The response is overdispersed, by a factor of", signif(pearson / freedom, 2)),
      "It varies more about its ", fit_noun(fit, fit$k), " than the family allows, so the ",
      "intervals are too narrow. Try a larger `k` or more terms, or a negative binomial or ",
      "beta-binomial model."
    )
  }
}

count_parameters <- function(fit) cpp_count_parameters(fit$model$core, FALSE)

# A mixture also imitates one line whose mean varies smoothly from row to row.
one_wide_line_caution <- function(fit, rows) {
  known <- c("group", "labels", "membership")
  if (min(fit$k, fit$natural_k) == 1 || any(known %in% names(rows))) {
    return(NULL)
  }
  wide <- one_wide_line(fit, rows)
  total <- total_weight(fit)
  scale <- total / sum(rows$weights %or% nrow(rows$points))
  gain <- scale * (log_likelihood_of(fit, rows) - wide$log_likelihood)
  # It must beat the best mixture, and not only one whose k was given.
  behind <- diff(fit$criterion$criterion[match(c(fit$natural_k, fit$k), fit$criterion$k)])
  if (isTRUE(2 * gain + behind < (count_parameters(fit) - wide$parameters) * log(total))) {
    law <- if (is.null(rows$trials)) "negative binomial" else "beta-binomial"
    caution(
      c("The response may be overdispersed: one", law, "line has a lower BIC"),
      "The ", fit$k, " lines may then be slices of one wide class. They describe the response, ",
      "but are no evidence of classes."
    )
  }
}

# The `log_likelihood` and `parameters` of one negative binomial or beta-binomial regression. Its
# mean is fitted by quasi-likelihood, which falls slightly short of the maximum.
one_wide_line <- function(fit, rows) {
  rounds <- 3
  response <- response_values(rows)
  weights <- rows$weights %or% rep(1, length(response))
  allowed <- allowed_at(fit, rows)
  offset <- rep_len((rows$offset %or% 0) + sum(utils::tail(fit$through, 1)), length(response))
  inflation <- 1
  for (round in seq_len(rounds)) {
    precision <- weights * (rows$trials %or% 1) / inflation
    line <- quiet_glm(allowed$span, response, precision, offset = offset, family = fit_family(fit))
    if (is.null(line)) {
      return(list(log_likelihood = NA, parameters = NA))
    }
    mean <- line$fitted.values
    best <- stats::optimize(
      function(log_size) sum(weights * wide_log_density(rows, mean, exp(log_size))), c(-7, 15),
      maximum = TRUE
    )
    size <- exp(best$maximum)
    inflation <- 1 + if (is.null(rows$trials)) mean / size else (rows$trials - 1) / (size + 1)
  }
  list(log_likelihood = best$objective, parameters = line$rank + 1)
}

# NULL if the link leaves glm() with no valid start.
quiet_glm <- function(...) {
  tryCatch(suppressWarnings(stats::glm.fit(...)), error = function(e) if (is_time_limit(e)) stop(e))
}

# `size` is the shape of the gamma law of the mean, or the sum of the two of its beta law.
wide_log_density <- function(rows, mean, size) {
  if (is.null(rows$trials)) {
    return(stats::dnbinom(response_values(rows), size, mu = mean, log = TRUE))
  }
  successes <- round(response_values(rows) * rows$trials)
  a <- size * mean
  b <- size * (1 - mean)
  lchoose(rows$trials, successes) + lbeta(successes + a, rows$trials - successes + b) - lbeta(a, b)
}
