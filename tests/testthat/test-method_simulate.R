test_that("drawn points have the shares, lines, noise and extent of the scene", {
  set.seed(1)
  fit <- lineclust(known_cross(size = 5), k = 2)
  drawn <- simulate(fit, n = 20000)[[1]]
  first <- drawn[drawn$.cluster == 1, ]
  across <- (first$y - 1 - 2 * first$x) / sqrt(5)
  expect_near(nrow(first) / 20000, 0.6, 0.02)
  expect_near(c(mean(across), sd(across)), c(0, 0.03), 0.004)
  expect_near(quantile(first$x, c(0.05, 0.5, 0.95)), c(0.1, 1, 1.9), 0.08)
})

test_that("flats of mixed dimension and constant columns are drawn", {
  set.seed(1)
  drawn <- simulate(lineclust(cbind(plane_and_line(), 7), dim = 2:1), n = 500)[[1]]
  expect_near(sd(drawn$V3[drawn$.cluster == 1]), 0.01, 0.004)
  expect_lt(sd((drawn$V1 - drawn$V2)[drawn$.cluster == 2]), 0.03)
  expect_identical(unique(drawn$V4), 7)
})

test_that("outliers are drawn with the shape of the clutter, even or bell-shaped", {
  set.seed(1)
  even <- cbind(runif(600, -2, 2), runif(600, -4, 4))
  bell <- matrix(rnorm(1200), ncol = 2) %*% rbind(c(1, 0.8), c(0, 2))
  for (clutter in list(even, bell)) {
    fit <- lineclust(rbind(clutter, along_segment(200, c(-2, -2), c(2, 2), 0.02)), k = 1)
    drawn <- simulate(fit, n = 20000)[[1]]
    expect_near(cov(drawn[drawn$.cluster == 0, 1:2]), cov(clutter), 0.4)
  }
})

test_that("a seed repeats the draw and leaves the stream alone", {
  set.seed(1)
  fit <- lineclust(exact_corner(), k = 2)
  stream <- .Random.seed
  draws <- simulate(fit, 2, seed = 5)
  expect_identical(.Random.seed, stream)
  base::set.seed(5)
  expect_identical(simulate(fit, 2)[1:2], draws[1:2])
  expect_false(identical(draws[[1]], draws[[2]]))
})

test_that("a draw too large for memory is refused", {
  expect_refusal(simulate(lineclust(exact_corner(), k = 2), 1e9), "Lower `nsim`")
})

test_that("a regression's predictors are drawn in proportion to their weights", {
  set.seed(1)
  counts <- ifelse(cars$speed > 15, 9, 1)
  fit <- lineclust(dist ~ speed, cars, k = 1, weights = counts, noise = "response")
  expect_identical(simulate(fit)[[1]]$speed, rep(cars$speed, counts))
  drawn <- simulate(fit, n = 5000)[[1]]
  expect_near(mean(drawn$speed), weighted.mean(cars$speed, counts), 0.2)
})

test_that("weights of a million are refused with the reason, and drawn from with `n`", {
  fit <- regress(dist ~ speed, cars, k = 1, outliers = FALSE, weights = rep(1e6, 50))
  expect_refusal(simulate(fit), "50,000,000 points.*Weights are counts.*smaller `n`")
  expect_identical(dim(simulate(fit, n = 200)[[1]]), c(200L, 3L))
})
