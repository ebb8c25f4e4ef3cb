# Reasons to doubt a broken line, in the form of fit_cautions().

broken_cautions <- function(fit) {
  c(
    character(), broken_input_cautions(fit), broken_k_caution(fit), runner_up_caution(fit),
    edge_caution(fit), dispersion_caution(fit), unmodelled_serial_caution(fit),
    wandering_caution(fit), smooth_caution(fit), loose_break_caution(fit)
  )
}

broken_input_cautions <- function(fit) {
  weights <- weights_caution(fit)
  response <- response_values(own_rows(fit))[!is.na(counted_cluster(fit))]
  c(
    if (!is.null(weights)) {
      caution(
        names(weights), "Unlike in lm(), a weight of 5 means five equal rows, so the fit acts as ",
        "if it had ", format_count(round(total_weight(fit))), " points, and may find too many ",
        "breaks. If they are precisions, scale them to a mean of 1."
      )
    },
    if (is.null(fit$settings$family) && setequal(response, 0:1)) {
      caution("The response is 0 or 1 in every row", "For its chance, use `family = binomial`.")
    }
  )
}

broken_k_caution <- function(fit) {
  held <- given_k_caution(fit)
  if (!is.null(held)) {
    caution(
      names(held),
      if (fit$natural_k < fit$k) {
        "The extra breaks may be chance, and then their intervals mean little"
      } else {
        "What is left of the other breaks counts as noise"
      },
      ". Compare with `k = NULL`, and test the difference with anova()."
    )
  }
}

# A line through counts that are all 0, or all successes, has no finite maximum.
edge_caution <- function(fit) {
  near <- 1e-6
  if (has_dispersion(fit$settings)) {
    return(NULL)
  }
  mean <- broken_mean(fit, own_rows(fit))
  room <- room_in_range(fit, mean)
  rows <- rows_by_line(fit)
  lines <- which(vapply(rows, function(own) isTRUE(mean(room[own] < near) > 0.5), NA))
  if (length(lines) > 0) {
    caution(
      c(lines_that(fit, lines, "is", "are"), "at the edge of the family's range"),
      "Nearly every response there is the same, so the coefficients could grow without end, and ",
      "the intervals do not hold. Use fewer lines, or fix the slope with `slopes`."
    )
  }
}

dispersion_caution <- function(fit) {
  least_ratio <- 1.25
  freedom <- fit$model$count - fit$model$parameters
  # The mean of a single trial fixes its variance.
  single <- !is.null(fit$given$trials) && all(fit$given$trials <= 1, na.rm = TRUE)
  if (has_dispersion(fit$settings) || freedom < 1 || single) {
    return(NULL)
  }
  pearson <- sum_on_lines(fit, "pearson")
  if (pearson > max(least_ratio * freedom, stats::qchisq(1 - false_alarms, freedom))) {
    caution(
      c("The response is overdispersed, by a factor of", signif(pearson / freedom, 2)),
      "The intervals are then too narrow, and some breaks may be chance. Fit sqrt() or log() of ",
      "the response without `family`, which estimates the noise."
    )
  }
}

# With `family` the rows are taken as independent.
unmodelled_serial_caution <- function(fit) {
  least_correlation <- 0.2
  if (is.null(fit$settings$family) || is_exact(fit)) {
    return(NULL)
  }
  rows <- which(counted_cluster(fit) > 0)
  x <- along_values(fit, own_rows(fit))[rows]
  sums <- rowsum(broken_residuals(fit, "pearson")[rows], match(x, sort(unique(x))))
  count <- length(sums)
  correlation <- sum(sums[-1] * sums[-count]) / sum(sums^2)
  if (isTRUE(correlation > max(least_correlation, stats::qnorm(1 - false_alarms) / sqrt(count)))) {
    caution(
      c("The residuals are serially correlated, at", signif(correlation, 2)),
      "With `family` the rows count as independent, so the intervals are too narrow, and some ",
      "breaks may be chance. Without `family` the fit allows for it."
    )
  }
}

# Whether the residuals are nothing but rounding error.
is_exact <- function(fit) {
  response <- response_values(own_rows(fit))
  max(abs(broken_residuals(fit)[which(fit$cluster > 0)]), 0) <=
    relation_tolerance * diff(range(response, na.rm = TRUE))
}

wandering_caution <- function(fit) {
  most_serial <- 0.9
  if (fit$model$noise$serial > most_serial) {
    caution(
      "The noise wanders almost as a random walk does",
      "Its turns are hard to tell from breaks, so some may be missed and others chance. If the ",
      "series has a season or another cause, add that as a term; or fit its differences."
    )
  }
}

# Whether a polynomial with no more parameters than the lines fits better than they do.
smooth_caution <- function(fit) {
  most_rows <- 2000
  most_degree <- 8
  # Twice the gain in log likelihood.
  least_gain <- 4
  if (fit$k == 1 || !has_dispersion(fit$settings)) {
    return(NULL)
  }
  rows <- which(counted_cluster(fit) > 0)
  rows <- rows[spread_indices(length(rows), min(length(rows), most_rows))]
  own <- take_rows(own_rows(fit), rows)
  x <- along_values(fit, own)
  residuals <- response_values(own) - broken_mean(fit, own)
  at <- 2 * (x - fit$model$ends[1]) / diff(fit$model$ends) - 1
  roots <- sqrt(own$weights %or% 1) / innovation_scale(fit$model$noise, x)
  smooth <- qr.resid(
    qr(roots * outer(at, 0:min(2 * fit$k - 2, most_degree), `^`)),
    roots * (broken_mean(fit, typical_rows(fit, x)) + residuals)
  )
  gain <- length(rows) * log(sum((roots * residuals)^2) / sum(smooth^2))
  if (isTRUE(gain > least_gain) && length(unique(x)) > 2 * fit$k && !is_exact(fit)) {
    caution(
      "A smooth curve fits better than the lines do",
      "The breaks may then mark no event. Transform a column, as in log(y), or fit a curve."
    )
  }
}

loose_break_caution <- function(fit) {
  most_share <- 0.75
  loose <- which(spanned_shares(fit, break_limits(fit, 0.95)) > most_share)
  if (length(loose) > 0) {
    caution(
      c("The break after", name_lines(fit, loose), "could be almost anywhere"),
      "Its interval spans most of the two lines. Try a smaller `k`, or say more with `slopes`."
    )
  }
}
