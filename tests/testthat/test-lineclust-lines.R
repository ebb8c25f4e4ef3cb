# What a line must do, whatever its shape. A new shape goes into lines_of_every_shape().
kinds <- withr::with_seed(1, lines_of_every_shape())

for (kind in names(kinds)) {
  core <- kinds[[kind]]

  test_that(paste0(kind, ": the density integrates to one, and the draws follow it"), {
    set.seed(2)
    drawn <- draws_from(core, 40000)
    grid <- grid_around(drawn)
    mass <- density_at(core, grid$points) * grid$area
    if (core$regression == 1) mass <- mass * (abs(grid$points[, 1] - 0.5) < 0.5)
    expect_near(sum(mass), 1, 0.01)

    # Sixteen cells, which cross the line's length with the size of the residuals.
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

  if (startsWith(kind, "format")) next
  test_that(paste0(kind, ": a fit to its draws is as likely as the truth"), {
    set.seed(3)
    shortfall <- function() {
      drawn <- draws_from(core, 3000)
      fit <- lineclust(drawn, k = 1, noise = if (core$regression == 1) "response")
      cpp_log_likelihood(plain_table(drawn), core, 1) - logLik(fit)
    }
    # A fit can put the sharp steps of a spread only between its 32 cells, which costs more.
    most <- if (kind %in% c("gap", "skewed")) 130 else 30
    expect_lt(median(replicate(if (most > 30) 15 else 7, shortfall())), most)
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
        line <- core$pieces[[j]]
        line$centre[2] <- line$centre[2] + theta[3 * j - 2]
        slope <- line$basis[2] / line$basis[1] + theta[3 * j - 1]
        if (noise == "all") {
          axis <- c(1, slope) * sign(line$basis[1]) / sqrt(1 + slope^2)
          line$map <- c(axis, -axis[2], axis[1])
        } else {
          line$map[3] <- -slope
        }
        line$sigma <- line$sigma * exp(theta[3 * j])
        line$weight <- plogis(qlogis(line$weight) + c(1, -1)[j] * theta[7])
        core$pieces[[j]] <- line
      }
      core
    }
    loss <- function(theta) -cpp_log_likelihood(plain_table(points), changed(theta), 1)
    # The working coordinates are the scaled columns, in some order and with some signs.
    swapped <- core$metric[1] == 0
    working <- vapply(core$pieces, function(line) line$basis[2] / line$basis[1], 1)
    slopes <- sqrt(diag(solve(optimHess(double(7), loss))))[c(2, 5)] / working^(2 * swapped) *
      core$scale[2] / core$scale[1]
    reported <- sqrt(diag(vcov(fit)))[paste0(core$line_of, ":slope")]
    expect_near(reported / slopes, c(1, 1), 0.04)
  }
})
