# One fitted line of each shape in the plane, as a model that holds nothing else.

alone <- function(fit, is_wanted) {
  core <- check_fit(fit)$model$core
  line <- Filter(is_wanted, core$pieces)[[1]]
  line$weight <- 1
  core[c("pieces", "lines", "line_of", "background")] <- list(list(line), list(), 0, 0)
  core
}

lines_of_every_shape <- function() {
  n <- 1600
  noise <- stats::rnorm(n)
  u <- stats::runif(n)
  size <- stats::rlnorm(300, 0, 0.35)
  apart <- u + (u > 0.6)
  flat <- function(x, y, is_wanted) alone(lineclust(cbind(x, y), 1, FALSE), is_wanted)
  regression <- function(y, is_wanted) {
    alone(lineclust(cbind(u, y), k = 1, noise = "response"), is_wanted)
  }
  knots <- function(line) length(line$profiles[[1]]$knots)
  grows <- function(line) line$growth_rate != 0
  saved <- function(format) readRDS(testthat::test_path("fixtures", paste0(format, ".rds")))
  list(
    bell = flat(noise, noise + 0.2 * stats::rnorm(n), function(line) knots(line) == 0),
    even = flat(u, u + 0.05 * noise, function(line) knots(line) == 2),
    gap = flat(apart, apart + 0.05 * noise, function(line) knots(line) > 2),
    skewed = flat(size, size * exp(0.15 * noise[1:300]), grows),
    tails = flat(u, u + 0.008 * stats::rt(n, 4), function(line) line$tails == 4),
    bent = flat(u, u + 0.2 * u^2 + 0.02 * noise, function(line) length(line$wander) > 0),
    regression = regression(u + 0.1 * noise, Negate(grows)),
    fan = regression(u + 0.1 * (u + 0.2) * noise, grows),
    format_1 = alone(saved("format-1")$warp$fit, is.list),
    format_2 = alone(saved("format-2")$clutter$fit, is.list)
  )
}

plain_table <- function(points) core_table(list(points = points))

# The core gives the likelihood of a whole table, but each row's odds against a flat background.
density_at <- function(core, points) {
  core[c("lines", "line_of")] <- list(list(core$pieces[[1]]), 1)
  backed <- utils::modifyList(core, list(background = 1, low = c(-1e3, -1e3), high = c(1e3, 1e3)))
  posterior <- cpp_posterior(plain_table(points), backed, 1)
  odds <- posterior[, 1] / posterior[, 2]
  top <- which.max(odds)
  odds / odds[top] * exp(cpp_log_likelihood(plain_table(points[top, , drop = FALSE]), core, 1))
}

# A fine grid around some points, turned to their axes, with the `area` of each cell.
grid_around <- function(points, cells = 500) {
  axes <- stats::prcomp(points)
  sides <- lapply(1:2, function(a) {
    ends <- grDevices::extendrange(axes$x[, a], f = 0.1)
    seq(ends[1], ends[2], length.out = cells)
  })
  steps <- vapply(sides, function(side) side[2] - side[1], 1)
  # Each point is anywhere in its cell, or a sum over a narrow band would be off by up to a row.
  at <- as.matrix(expand.grid(sides)) + stats::runif(2 * cells^2) * rep(steps, each = cells^2)
  list(points = at %*% t(axes$rotation) + rep(axes$center, each = cells^2), area = prod(steps))
}

# Draws from a model. A regression's predictor is even between 0 and 1.
draws_from <- function(core, n) cpp_draw(plain_table(cbind(stats::runif(n), 0)), core)$points
