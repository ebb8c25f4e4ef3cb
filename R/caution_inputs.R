# Cautions about what the user gave, or left out.

input_cautions <- function(fit) {
  c(binary_caution(fit), weights_caution(fit), random_caution(fit), sigma_caution(fit))
}

binary_caution <- function(fit) {
  if (!is_regression(fit) && !has_response(fit)) {
    return(NULL)
  }
  response <- observed_response(own_rows(fit))[!is.na(counted_cluster(fit))]
  ends <- range(response)
  # Subtracting an offset and adding it back can leave rounding error.
  is_at <- function(end) abs(response - end) < negligible_entry * max(abs(end), min(diff(ends), 1))
  if (all(xor(is_at(ends[1]), is_at(ends[2])))) {
    shown <- format(zapsmall(ends), trim = TRUE)
    caution(
      c("The response is", shown[1], "or", shown[2], "in every row"),
      "Each of the two values is a perfect level line, which says nothing of the predictors. To ",
      "model the chance of one of them, use `family = binomial`."
    )
  }
}

weights_caution <- function(fit) {
  rows <- which(!is.na(counted_cluster(fit)))
  weights <- fit$given$weights[rows]
  if (is.null(weights)) {
    return(NULL)
  }
  reason <- if (any(abs(weights - round(weights)) > sqrt(.Machine$double.eps) * weights)) {
    "they are not whole numbers"
  } else if (are_too_many_repeats(fit$points[rows, ncol(fit$points)], weights)) {
    "they are large, though few values recur"
  }
  if (!is.null(reason)) {
    caution(
      c("The weights do not look like counts:", reason),
      "Unlike in lm(), a weight of 5 means five equal rows, so the fit acts as if it had ",
      format_count(round(sum(weights))), " points. For rows of unequal precision, give their ",
      "standard errors as `se` and leave ", if (is_glm(fit)) "`family` and ", "`weights` out."
    )
  }
}

# Rows repeat many times only if the values are coarse, and then different rows share values too, as
# in a table of counts. Large weights on values that hardly recur are sizes or precisions.
are_too_many_repeats <- function(values, weights) {
  # Resampling, or merging chance duplicates, gives counts well below this.
  many <- 20
  mean(weights) > many && length(unique(values)) > length(values) / 2
}
