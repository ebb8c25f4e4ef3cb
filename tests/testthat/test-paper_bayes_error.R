# E f(V), where V = +-U^(1 / rho) for a uniform U.
power_law_mean <- function(f, rho) {
  cuts <- seq(0, 1, length.out = 41)
  sum(mapply(function(from, to) {
    integrate(function(u) f(u^(1 / rho)) + f(-u^(1 / rho)), from, to, rel.tol = 1e-12)$value
  }, cuts[-41], cuts[-1])) / 2
}

test_that("the Bayes error is the paper's integral", {
  set.seed(1)
  angle <- runif(20, 0.05, 3.1)
  sigma <- 10^runif(20, -2, 1)
  rho <- runif(20, 0.1, 1)
  expected <- mapply(function(a, s, r) {
    2 * power_law_mean(function(v) pnorm(v * cos(a / 2) / s) * pnorm(-v * sin(a / 2) / s), r)
  }, angle, sigma, rho)
  expect_equal(bayes_error(angle, sigma, rho), expected, tolerance = 1e-9)
})

test_that("the Bayes error has its closed forms at small noise and at the extremes", {
  sigma <- 10^c(-3, -20, -250)
  expect_equal(bayes_error(pi / 2, sigma) / sigma, rep(sqrt(2 / pi), 3), tolerance = 1e-12)
  expect_equal(bayes_error(1, 1e-40, 0.25) / bayes_error(1, 1e-8, 0.25) * 1e8, 1)
  expect_equal(bayes_error(1, c(0, 1e308)), c(0, 0.5))
  expect_equal(bayes_error(c(1e-300, 1), 0.1, c(1, 1e-300)), c(0.5, 0.5))
  expect_equal(bayes_error(pi / 2, 1e-3, n = 1000), sqrt(2 / pi))
})

test_that("the density is the power law convolved with the noise", {
  set.seed(2)
  for (trial in 1:20) {
    angle <- runif(1, 0.1, 3)
    sigma <- 10^runif(1, -1.7, 0.3)
    rho <- runif(1, 0.1, 1)
    x <- rlinemix(1, angle, 2 * sigma, rho)
    expected <- power_law_mean(function(v) {
      rise <- v * sin(angle / 2)
      dnorm(x$x, v * cos(angle / 2), sigma) * (dnorm(x$y, rise, sigma) + dnorm(x$y, -rise, sigma))
    }, rho) / 2
    expect_equal(dlinemix(x[1:2], angle, sigma, rho) / expected, 1, tolerance = 1e-9)
  }
})

test_that("the log density is right far out and at tiny noise", {
  # On the x axis, at a right angle, both lines are x / sqrt(2) away, along and across.
  z <- c(3, 100) / sqrt(2)
  expect_equal(
    dlinemix(cbind(c(3, 100), 0), pi / 2, 0.01, log = TRUE),
    dnorm(z, 0, 0.01, log = TRUE) + pnorm(1, z, 0.01, log.p = TRUE) - log(2),
    tolerance = 1e-12
  )
  # At the crossing the convolution is a Gaussian's absolute moment.
  expected <- log(0.25 * gamma(0.25) * 2^0.25 / (2 * pi)) - 1.5 * log(1e-100)
  expect_equal(dlinemix(cbind(0, 0), 1, 1e-100, 0.5, log = TRUE), expected, tolerance = 1e-12)
  expect_identical(dlinemix(cbind(c(1e300, 1), c(-1e300, 0)), 1, 1e-300), c(0, 0))
})

test_that("the oracle errs as often as the Bayes error says", {
  set.seed(3)
  for (angle in c(0.4, 2.5)) {
    d <- rlinemix(1e5, angle, 0.03, 0.6)
    errors <- sum(oracle_labels(d[1:2], angle) != d$line)
    expect_gt(binom.test(errors, 1e5, bayes_error(angle, 0.03, 0.6))$p.value, 0.001)
  }
})

test_that("the oracle takes the nearest flat, at any scale", {
  set.seed(4)
  x <- matrix(rnorm(300), 100)
  flats <- list(rbind(0, c(1, 0, 0), c(1, 1, 0)), rbind(c(1, 0, 5), c(1, 0, 6)))
  expected <- 1L + ((x[, 1] - 1)^2 + x[, 2]^2 < x[, 3]^2)
  for (unit in c(1e-200, 1, 1e200)) {
    expect_identical(oracle_labels(x * unit, flats = lapply(flats, `*`, unit)), expected)
  }
})

test_that("mismatched arguments are refused", {
  expect_refusal(bayes_error(1:2, c(1, 2, 3)), "`angle` has 2 values")
  expect_refusal(bayes_error(1, c(1, -1)), "sigma\\[2\\]")
  expect_refusal(dlinemix(rlinemix(3, 1, 1), 1, 1), "must have two")
  expect_refusal(dlinemix(diag(2), 1, 0), "`sigma`")
  expect_refusal(oracle_labels(diag(2)), "either")
  expect_refusal(oracle_labels(diag(3), flats = diag(2)), "3 columns")
})
