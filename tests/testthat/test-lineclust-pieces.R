# What every kind of piece must do. A new kind goes into pieces_of_every_kind().
kinds <- withr::with_seed(1, pieces_of_every_kind())

for (kind in names(kinds)) {
  core <- kinds[[kind]]

  test_that(paste0(kind, ": the density integrates to one, and the draws follow it"), {
    set.seed(2)
    drawn <- draws_from(core, 40000)
    grid <- grid_around(drawn)
    mass <- density_at(core, grid$points) * grid$area
    if (core$regression == 1) mass <- mass * (abs(grid$points[, 1] - 0.5) < 0.5)
    expect_near(sum(mass), 1, 0.01)

    # Sixteen cells, which cross the piece's length with the size of the residuals.
    axes <- prcomp(drawn)
    cell_of <- function(points) {
      scores <- predict(axes, points)
      along <- findInterval(scores[, 1], quantile(axes$x[, 1], c(0.1, 0.4, 0.8)))
      across <- findInterval(abs(scores[, 2]), quantile(abs(axes$x[, 2]), c(0.4, 0.8, 0.95)))
      factor(4 * along + across, 0:15)
    }
    expected <- tapply(mass, cell_of(grid$points), sum, default = 0)
    expect_near(table(cell_of(drawn)) / nrow(drawn), expected, 0.015)
  })

  if (kind == "format_1") next
  test_that(paste0(kind, ": steps of EM raise the likelihood, and come back to the truth"), {
    set.seed(3)
    rows <- plain_table(draws_from(core, 3000))
    moved <- core
    moved$pieces[[1]]$centre <- with(core$pieces[[1]], centre + c(-1, 1) * basis[2:1] * sigma)
    moved$pieces[[1]]$sigma <- 1.2 * core$pieces[[1]]$sigma
    heights <- cpp_log_likelihood(rows, moved, 1)
    for (step in 1:8) {
      moved <- cpp_em_step(rows, moved)
      heights <- c(heights, cpp_log_likelihood(rows, moved, 1))
    }
    # The noise is the unbiased estimate, and so just off the maximum.
    expect_gt(min(diff(heights)), -0.5)
    expect_gt(heights[9], cpp_log_likelihood(rows, core, 1) - 0.002 * 3000)
    expect_lt(heights[1], heights[9] - 100)
  })
}

test_that("the covariance of overlapping lines is that from numerical derivatives", {
  for (noise in c("all", "response")) {
    set.seed(4)
    x <- rnorm(1500)
    points <- cbind(x, y = c(0.9, 0.2) * x) + rnorm(3000, 0, 0.08)
    fit <- lineclust(points, k = 2, outliers = FALSE, noise = noise)
    core <- fit$model$core
    # For each line a shift, a turn and a log noise level; and the log odds of the first.
    changed <- function(theta) {
      for (j in 1:2) {
        piece <- core$pieces[[j]]
        piece$centre[2] <- piece$centre[2] + theta[3 * j - 2]
        piece$basis[2] <- piece$basis[2] + piece$basis[1] * theta[3 * j - 1]
        if (noise == "all") piece$basis <- piece$basis / sqrt(sum(piece$basis^2))
        piece$sigma <- piece$sigma * exp(theta[3 * j])
        piece$weight <- plogis(qlogis(piece$weight) + c(1, -1)[j] * theta[7])
        core$pieces[[j]] <- piece
      }
      core
    }
    loss <- function(theta) -cpp_log_likelihood(plain_table(points), changed(theta), 1)
    units <- core$scale * diag(core$inverse_metric)
    slopes <- sqrt(diag(solve(optimHess(double(7), loss))))[c(2, 5)] * units[2] / units[1]
    reported <- sqrt(diag(vcov(fit)))[paste0(core$line_of, ":slope")]
    expect_near(reported / slopes, c(1, 1), 0.04)
  }
})
