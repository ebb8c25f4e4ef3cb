# From the core's covariance of each line's equation in working coordinates to the standard errors
# and intervals of the user's coefficients.

estimated_terms <- function(fit) {
  c(equation_terms(fit), if (has_angles(fit)) "angle")
}

has_angles <- function(fit) {
  ncol(fit$points) == 2 && !has_levels(fit) && !is_broken(fit) && !is_glm(fit)
}

# One row for each hyperplane and term.
estimate_table <- function(fit, level) {
  if (is_broken(fit)) {
    return(broken_estimate_table(fit, level))
  }
  terms <- estimated_terms(fit)
  uncertainty <- uncertainty_of(fit)
  df_of <- function(j) term_freedom(fit, uncertainty, j)[seq_along(terms)]
  rows <- lapply(seq_len(fit$k), function(j) {
    covariance <- uncertainty$covariances[[j]]
    quantile <- stats::qt((1 - level) / 2, df_of(j), lower.tail = FALSE)
    estimate <- coefficients_of(fit, j)
    map <- coefficient_map(fit, j, uncertainty$equations[, j])
    values <- cbind(estimate, NA, -Inf, Inf)
    if (!is.null(map)) {
      spread <- fieller(map, covariance, quantile[seq_along(estimate)])
      values[, -1] <- spread + estimate %o% c(0, 1, 1)
    }
    if (!has_angles(fit)) {
      return(values)
    }
    rbind(values, angle_estimate(fit, j, values[2, ], covariance, quantile[2]))
  })
  values <- do.call(rbind, c(list(matrix(0, 0, 4)), rows))
  values[is.nan(values)] <- NA
  dimnames(values) <- list(NULL, c("estimate", "std.error", "conf.low", "conf.high"))
  table <- data.frame(
    cluster = rep(seq_len(fit$k), each = length(terms)), term = rep(terms, fit$k), values
  )
  df <- lapply(seq_len(fit$k), df_of)
  with_tests(table, as.double(unlist(df)), rep(terms %in% equation_terms(fit), fit$k))
}

# The degrees of freedom of line j's terms and angle. A shared slope rests on every line's points.
term_freedom <- function(fit, uncertainty, j) {
  shared <- c(c(FALSE, shared_columns(fit))[reported_terms(fit)], fit$settings$parallel)
  ifelse(shared, sum(uncertainty$df), uncertainty$df[j])
}

# Adds Wald's test of 0 to the `tested` rows, unless a constraint fixes their value.
with_tests <- function(table, df, tested) {
  table$statistic <- table$estimate / table$std.error
  table$statistic[!tested | !is.finite(table$statistic)] <- NA
  table$p.value <- 2 * stats::pt(-abs(table$statistic), df)
  table
}

# Each coefficient is a linear function of the `equation`, over the last entry of its normal in
# standard coordinates. This gives the `gradients` (one per row) of those ratios, the gradient of
# the log of that `denominator`, and each coefficient's `unit`; or NULL for a vertical flat.
coefficient_map <- function(fit, j, equation) {
  view <- fit$view
  q <- length(view$scale)
  if (standard_normal(fit, j)[q] == 0) {
    return(NULL)
  }
  to_standard <- standard_equations(view)
  numerators <- cbind(rbind(c(-1, view$centre[-q] / view$scale[-q]), cbind(0, -diag(q - 1))), 0)
  numerators <- numerators %*% to_standard / sum(to_standard[q + 1, ] * equation)
  denominator <- to_standard[q + 1, ] / sum(to_standard[q + 1, ] * equation)
  gradients <- numerators - outer(drop(numerators %*% equation), denominator)
  if (has_fixed_intercept(fit)) gradients[1, ] <- 0
  gradients[1 + fixed_slope(fit), ] <- 0

  rows <- match(seq_len(ncol(fit$points)), c(1, 1 + fit$model$columns[-q]))
  rows <- replace(rows, 1 + aliased_terms(fit, j), NA)[reported_terms(fit)]
  list(
    gradients = gradients[rows, , drop = FALSE], denominator = denominator,
    unit = (view$scale[q] / c(1, view$scale[-q]))[rows]
  )
}

# The matrix that takes an equation from working to standard coordinates.
standard_equations <- function(view) {
  rbind(c(1, double(length(view$scale))), cbind(0, t(view$metric)))
}

# Standard errors, and Fieller's limits less the estimates.
fieller <- function(map, covariance, quantile) {
  products <- map$gradients %*% covariance
  variance <- pmax(rowSums(products * map$gradients), 0)
  lean <- quantile^2 * drop(products %*% map$denominator)
  room <- 1 - quantile^2 * drop(map$denominator %*% covariance %*% map$denominator)
  half_width <- sqrt(pmax(lean^2 + room * quantile^2 * variance, 0))
  spread <- cbind(sqrt(variance), (-lean - half_width) / room, (-lean + half_width) / room)
  spread <- spread * map$unit
  unbounded <- which(rep_len(room <= 0, nrow(spread)))
  spread[unbounded, 2:3] <- rep(c(-Inf, Inf), each = length(unbounded))
  spread
}

# `slope` holds the slope's estimate, standard error and limits. Unless the line is a regression,
# the interval for its tilt is symmetric in working coordinates, and is carried over to the user's.
angle_estimate <- function(fit, j, slope, covariance, quantile) {
  if (is_regression(fit)) {
    return(c(atan(slope[1]), slope[2] / (1 + slope[1]^2), atan(slope[3:4])) * 180 / pi)
  }
  if (!is.null(fit$settings[["direction"]])) covariance[] <- 0
  flat <- fit$view$lines[[j]]
  to_user <- fit$view$scale / max(fit$view$scale) * fit$view$inverse_metric
  axes <- to_user %*% cbind(flat$basis, flat$normal)
  axes <- axes / max(abs(axes[, 1]))
  error <- axes[, 2] * sqrt(abs(sum(flat$basis * covariance[-1, -1] %*% flat$basis)))
  across <- abs(axes[1, 1] * error[2] - axes[2, 1] * error[1])
  along <- sum(axes[, 1] * error) * sign(axes[1, 1] * error[2] - axes[2, 1] * error[1])
  squared_length <- sum(axes[, 1]^2)
  reach <- c(-quantile, quantile)
  limits <- atan(slope[1]) + atan2(reach * across, squared_length + reach * along)
  c(atan(slope[1]), across / squared_length, limits) * 180 / pi
}

# The positions of some lines' entries, where each line has `size` of them.
block <- function(lines, size) rep((lines - 1) * size, each = size) + seq_len(size)

# Of all the coefficients, line after line.
coefficient_covariance <- function(fit) {
  terms <- length(reported_terms(fit))
  size <- length(fit$view$scale) + 1
  result <- matrix(0, fit$k * terms, fit$k * terms)
  found <- uncertainty_of(fit)
  gradients <- lapply(seq_len(fit$k), function(j) {
    map <- coefficient_map(fit, j, found$equations[, j])
    if (is.null(map)) matrix(NA_real_, terms, size) else map$gradients * map$unit
  })
  joint <- length(found$joint) > 0
  for (a in seq_len(fit$k)) {
    for (b in if (joint) seq_len(fit$k) else a) {
      part <- if (a == b) found$covariances[[a]] else found$joint[block(a, size), block(b, size)]
      result[block(a, terms), block(b, terms)] <- gradients[[a]] %*% part %*% t(gradients[[b]])
    }
  }
  unknown <- is.na(diag(result))
  result[unknown, ] <- NA
  result[, unknown] <- NA
  (result + t(result)) / 2
}
