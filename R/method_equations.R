# A flat as equations in the user's columns. They are solved in standard coordinates, so that
# columns of very different sizes keep their precision.

# An entry of a unit vector in standard coordinates that is below this is rounding error.
negligible_entry <- 1e-12

drop_rounding <- function(vector) {
  replace(vector, abs(vector) < negligible_entry * max(abs(vector)), 0)
}

# Each column's scale, as the columns in use make it up; 1 for a constant column.
column_scales <- function(fit) {
  scales <- colSums(abs(fit$model$expansion[-1, ]) * fit$view$scale)
  replace(scales, scales == 0, 1)
}

# Flat j as: x[-free] - centre[-free] = slopes %*% (x[free] - centre[free]). Gauss-Jordan
# elimination picks the `free` columns, weighing each column's pivot by its `priority`.
solve_flat <- function(fit, j, priority) {
  scale <- column_scales(fit)
  expansion <- t(fit$model$expansion[-1, ] * fit$view$scale) / scale
  basis <- expansion %*% fit$view$inverse_metric %*% fit$view$lines[[j]]$basis
  free <- integer(ncol(basis))
  for (a in seq_along(free)) {
    axis <- drop_rounding(basis[, a])
    free[a] <- which.max(abs(axis) * priority)
    axis <- axis / axis[free[a]]
    basis <- basis - outer(axis, basis[free[a], ])
    basis[, a] <- axis
  }
  basis <- apply(basis[, order(free), drop = FALSE], 2, drop_rounding)
  free <- sort(free)
  list(free = free, slopes = t(t(basis[-free, , drop = FALSE] * scale[-free]) / scale[free]))
}

# n x p: each point less its orthogonal projection on flat j. The gap along the dependent columns
# comes first: projecting the whole offset would bury it in the rounding of a much larger column.
# A regression's points move in the response alone.
offsets_from_flat <- function(fit, j, points) {
  if (is_regression(fit)) {
    return(cbind(matrix(0, nrow(points), ncol(points) - 1), residuals_on(fit, j, points)))
  }
  form <- solve_flat(fit, j, priority = column_scales(fit))
  gap <- t(points) - fit$centre[j, ]
  gap[-form$free, ] <- gap[-form$free, , drop = FALSE] -
    form$slopes %*% gap[form$free, , drop = FALSE]
  gap[form$free, ] <- 0
  t(gap - fit$basis[[j]] %*% crossprod(fit$basis[[j]], gap))
}

# Euclidean lengths, with no overflow or underflow in the squares.
row_lengths <- function(rows) {
  unit <- pmax(rowSums(abs(rows)), .Machine$double.xmin)
  unname(unit * sqrt(rowSums((rows / unit)^2)))
}

# A normal of hyperplane j, in standard coordinates.
standard_normal <- function(fit, j) {
  drop_rounding(drop(crossprod(fit$view$metric, fit$view$lines[[j]]$normal)))
}

# A point of flat j. Where there is a common one, equations hold in it exactly.
anchor_of <- function(fit, j) fit[["through"]] %or% fit$centre[j, ]

# Hyperplane j's intercept and slopes, with 0 for an aliased term.
equation_of <- function(fit, j) {
  normal <- standard_normal(fit, j)
  last <- length(normal)
  if (normal[last] == 0) {
    return(c(NA, ifelse(normal[-last] == 0, NA, Inf)))
  }
  p <- ncol(fit$points)
  scale <- fit$view$scale
  slopes <- double(p - 1)
  slopes[fit$model$columns[-last]] <- -normal[-last] / normal[last] * scale[last] / scale[-last]
  anchor <- anchor_of(fit, j)
  c(anchor[[p]] - sum(slopes * anchor[-p]), slopes)
}

# The predictors whose slopes the rows of line j do not determine.
aliased_terms <- function(fit, j) {
  determined <- fit$model$columns[which(fit$view$lines[[j]]$aliased == 0)]
  if (is_regression(fit)) setdiff(seq_len(ncol(fit$points) - 1), determined) else integer()
}

# The last column as hyperplane j gives it from the others; NA if it is vertical.
response_on <- function(fit, j, points) {
  p <- ncol(points)
  slopes <- equation_of(fit, j)[-1]
  slopes[!is.finite(slopes)] <- NA
  fit$centre[j, p] + as.vector(crossprod(t(points[, -p, drop = FALSE]) - fit$centre[j, -p], slopes))
}

residuals_on <- function(fit, j, points) {
  unname(points[, ncol(points)]) - response_on(fit, j, points)
}
