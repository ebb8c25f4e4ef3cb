# Confidence and prediction intervals for the value that a line gives.

interval_kinds <- c("none", "confidence", "prediction")

# One row for each of the `rows` and each line, the lines running fastest.
interval_table <- function(fit, rows, interval, level) {
  n <- nrow(rows$points)
  uncertainty <- uncertainty_of(fit)
  values <- matrix(NA_real_, n * fit$k, 3, dimnames = list(NULL, c("fit", "lwr", "upr")))
  interval_of <- if (is_glm(fit)) family_interval else line_interval
  for (j in seq_len(fit$k)) {
    known <- which(!is.na(line_predictor(fit, j, rows)))
    if (length(known) == 0) next
    own <- take_rows(rows, known)
    values[(known - 1) * fit$k + j, ] <- interval_of(fit, j, own, uncertainty, interval, level)
  }
  data.frame(row = rep(seq_len(n), each = fit$k), line = rep(seq_len(fit$k), n), values)
}

# n x 3: the value of hyperplane j at some complete rows, and its limits.
line_interval <- function(fit, j, rows, uncertainty, interval, level) {
  points <- rows$points
  points[, ncol(points)] <- response_on(fit, j, points)
  reach <- interval_reach(
    fit, j, to_working(fit, points), uncertainty, interval, level,
    errors = errors_in_response(fit, j, rows)
  )
  line_predictor(fit, j, rows) + cbind(0, reach)
}

# The standard deviation that each row's known errors add to its residual from hyperplane j.
errors_in_response <- function(fit, j, rows) {
  if (!is.matrix(rows$se)) {
    return(rows$se %or% double(nrow(rows$points)))
  }
  combined_errors(rows, c(-equation_of(fit, j)[-1], 1))
}

# n x 2: how far the interval reaches below and above some `working` points of hyperplane j, along
# one of the columns in use and in its units.
interval_reach <- function(fit, j, working, uncertainty, interval, level, errors = 0,
                           column = ncol(working)) {
  tail <- (1 - level) / 2
  quantile <- stats::qt(tail, uncertainty$df[j], lower.tail = FALSE)
  # The equation's left side is `rise` greater for each standard unit along the column.
  direction <- c(0, fit$view$metric[, column])
  rise <- sum(direction * uncertainty$equations[, j])
  map <- list(
    gradients = -cbind(1, working) / rise, denominator = direction / rise,
    unit = fit$view$scale[column]
  )
  reach <- fieller(map, uncertainty$covariances[[j]], quantile)[, 2:3, drop = FALSE]
  reach[is.nan(reach)] <- NA
  if (interval == "prediction" && !any(is.infinite(reach))) {
    noise <- noise_along(fit, j, working, column) * noise_quantile(fit$view$lines[[j]], tail)
    # The noise level is an estimate too, which turns the normal's quantile into Student's.
    noise <- noise * quantile / stats::qnorm(tail, lower.tail = FALSE)
    errors <- errors * stats::qnorm(tail, lower.tail = FALSE)
    reach <- cbind(
      -row_lengths(cbind(reach[, 1], noise, errors)), row_lengths(cbind(reach[, 2], noise, errors))
    )
  }
  reach
}

# The standard deviation of hyperplane j's noise at some working points, as it shows in one column.
noise_along <- function(fit, j, working, column) {
  across <- noise_bands(fit, j, list(working))[[1]]$sd
  tilt <- if (is_regression(fit)) 1 else abs(standard_normal(fit, j)[column])
  across * fit$view$scale[column] / tilt
}

# How many standard deviations of a line's noise leave the probability `tail` beyond them.
noise_quantile <- function(line, tail) {
  df <- line[["tails"]] %or% Inf
  # Student's t has the variance df / (df - 2). Where it has none, `sd` can only be its scale.
  stats::qt(tail, df, lower.tail = FALSE) * if (df > 2) sqrt(1 - 2 / df) else 1
}
