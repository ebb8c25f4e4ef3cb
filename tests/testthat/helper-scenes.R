# Scenes with known lines, and the oracle that knows them, for the tests of the fit itself.

# `ends` has one row per segment: x0, y0, x1, y1. Outliers are uniform on [-1, 1]^2.
segment_scene <- function(ends, n = 100, sigma = 0.015, outliers = 0) {
  ends <- matrix(ends, ncol = 4, byrow = TRUE)
  n <- rep_len(n, nrow(ends))
  sigma <- rep_len(sigma, nrow(ends))
  x <- do.call(rbind, lapply(seq_along(n), function(j) {
    along_segment(n[j], ends[j, 1:2], ends[j, 3:4], sigma[j])
  }))
  x <- rbind(x, matrix(stats::runif(2 * outliers, -1, 1), ncol = 2))
  intensity <- sapply(seq_along(n), function(j) {
    span <- ends[j, 3:4] - ends[j, 1:2]
    size <- sqrt(sum(span^2))
    local <- sweep(x, 2, ends[j, 1:2]) %*% cbind(span, c(-span[2], span[1])) / size
    within <- stats::pnorm(local[, 1], 0, sigma[j]) - stats::pnorm(local[, 1], size, sigma[j])
    n[j] / size * within * stats::dnorm(local[, 2], 0, sigma[j])
  })
  list(
    x = x, line = c(rep(seq_along(n), n), integer(outliers)),
    oracle = max.col(cbind(outliers / 4, intensity), "first") - 1
  )
}

three_lines <- c(-1, -0.6, 1, 0.7, -0.9, 0.9, 0.8, -0.8, 0.5, -1, 0.5, 1)

random_rotation <- function(p) qr.Q(qr(matrix(stats::rnorm(p^2), p)))

# One cube of each of these dimensions near the origin, and outliers around them.
flat_scene <- function(dims, p, n = 100, sigma = 0.01, outliers = 0) {
  x <- do.call(rbind, lapply(dims, function(dim) {
    along <- matrix(stats::runif(n * dim, -1, 1), n)
    axes <- random_rotation(p)[seq_len(dim), , drop = FALSE]
    along %*% axes + rep(stats::runif(p, 0, 0.4), each = n)
  }))
  x <- x + stats::rnorm(length(x), 0, sigma)
  list(
    x = rbind(x, matrix(stats::runif(p * outliers, -1, 1), ncol = p)),
    line = c(rep(seq_along(dims), each = n), integer(outliers))
  )
}

oracle_error <- function(scene) {
  if (is.null(scene$oracle)) 0 else percent_wrong(scene$oracle, scene$line)
}

# The right k, and at most `slack` percentage points more wrong than the oracle, if there is one.
expect_recovers <- function(scene, ..., slack = 2) {
  fit <- lineclust(scene$x, ...)
  testthat::expect_equal(fit$k, max(scene$line))
  testthat::expect_lte(percent_wrong(fit$cluster, scene$line), oracle_error(scene) + slack)
  invisible(fit)
}

# The same as a truth value, for a rate over many scenes.
is_recovered <- function(fit, scene, slack = 2) {
  fit$k == max(scene$line) && percent_wrong(fit$cluster, scene$line) <= oracle_error(scene) + slack
}
