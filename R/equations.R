# A flat as equations in the user's columns. They are solved in standard coordinates, so that
# columns of very different sizes keep their precision.

# An entry of a unit vector in standard coordinates that is below this is rounding error.
negligible_entry <- 1e-12

drop_rounding <- function(vector) {
  replace(vector, abs(vector) < negligible_entry * max(abs(vector)), 0)
}

# Each column's scale, as the columns in use make it up; 1 for a constant column.
column_scales <- function(fit) {
  scales <- colSums(abs(fit$model$expansion[-1, ]) * fit$model$scale)
  replace(scales, scales == 0, 1)
}

# Flat j as: x[-free] - centre[-free] = slopes %*% (x[free] - centre[free]). Gauss-Jordan
# elimination picks the `free` columns, weighing each column's pivot by its `priority`.
solve_flat <- function(fit, j, priority) {
  scale <- column_scales(fit)
  expansion <- t(fit$model$expansion[-1, ] * fit$model$scale) / scale
  basis <- expansion %*% fit$model$inverse_metric %*% fit$model$components[[j]]$basis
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
offsets_from_flat <- function(fit, j, points) {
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

# The unit normal of a hyperplane, in working coordinates.
working_normal <- function(flat) qr.Q(qr(flat$basis), complete = TRUE)[, nrow(flat$basis)]

# A normal of hyperplane j, in standard coordinates.
standard_normal <- function(fit, j) {
  drop_rounding(drop(crossprod(fit$model$metric, working_normal(fit$model$components[[j]]))))
}
