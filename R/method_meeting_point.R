# The uncertainty of the point where hyperplanes meet.

# The one point of as many hyperplanes as there are columns in use: for each coordinate a row with
# its estimate, standard error and Fieller's limits. Those are unbounded if the hyperplanes could be
# parallel, since by Cramer's rule a coordinate is a ratio over the determinant of their normals.
meeting_estimate <- function(fit, lines, uncertainty, level) {
  q <- length(lines)
  to_standard <- standard_equations(fit$view)
  equations <- to_standard %*% uncertainty$equations[, lines]
  if (anyNA(equations) || rcond(equations[-1, ]) < negligible_entry) {
    return(matrix(NA_real_, q, 4))
  }
  inverse <- solve(t(equations[-1, ]))
  point <- -drop(inverse %*% equations[1, ])
  map <- list(
    gradients = -inverse %x% (c(1, point) %*% to_standard),
    denominator = c(crossprod(to_standard, rbind(0, inverse))), unit = fit$view$scale
  )
  own <- block(lines, q + 1)
  covariance <- if (length(uncertainty$joint) > 0) {
    uncertainty$joint[own, own]
  } else {
    apart <- function(a) diag(+(seq_len(q) == a)) %x% uncertainty$covariances[[lines[a]]]
    Reduce(`+`, lapply(seq_len(q), apart))
  }
  quantile <- stats::qt((1 + level) / 2, sum(uncertainty$df[lines]))
  estimate <- fit$view$centre + fit$view$scale * point
  cbind(estimate, fieller(map, covariance, quantile) + estimate %o% c(0, 1, 1))
}

# A row for each coordinate of an estimated common point, with NA unless hyperplanes determine it.
common_point_table <- function(fit, level) {
  if (!fit$settings$free_point) {
    return(NULL)
  }
  q <- length(fit$model$columns)
  values <- matrix(NA_real_, ncol(fit$points), 4)
  if (has_hyperplanes(fit) && fit$k >= q) {
    uncertainty <- uncertainty_of(fit)
    # Any that meet in one point have that of all, and those most unlike lose the least precision.
    lines <- qr(uncertainty$equations[-1, ], LAPACK = TRUE)$pivot[seq_len(q)]
    values[fit$model$columns, ] <- meeting_estimate(fit, lines, uncertainty, level)
  }
  data.frame(
    column = variable_names(fit), estimate = unname(fit$through), std.error = values[, 2],
    conf.low = values[, 3], conf.high = values[, 4]
  )
}
