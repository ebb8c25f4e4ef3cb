set.seed(1)

# Two instruments that measure one thing, the second with twice the noise and 1.5 times the gain.
two_instruments <- function(n = 100) {
  truth <- runif(n, 0, 10)
  data.frame(x = truth + rnorm(n, 0, 0.5), y = 1.5 * truth + rnorm(n, 0, 1))
}

one_line <- function(data, ...) lineclust(y ~ x, data, k = 1, outliers = FALSE, ...)

test_that("ratios of noise give Deming's line, whatever their size", {
  # Normal scores in a fixed order have no tails or growth to be found by chance.
  d <- data.frame(truth = seq(0, 10, length.out = 101))
  scores <- function(step) qnorm(ppoints(101))[1 + (step * 1:101) %% 101]
  d <- transform(d, x = truth + 0.5 * scores(39), y = 1.5 * truth + scores(28))
  gap <- var(d$y) - 4 * var(d$x)
  slope <- (gap + sqrt(gap^2 + 16 * cov(d$x, d$y)^2)) / (2 * cov(d$x, d$y))
  fit <- one_line(d, noise = c(1, 2))
  expect_equal(c(coef(fit)), c(mean(d$y) - slope * mean(d$x), slope), tolerance = 1e-4)
  expect_equal(confint(one_line(d, noise = c(y = 0.02, x = 0.01))), confint(fit))
  expect_output(print(fit), "x, y are in the ratio 1 : 2")
  expect_equal(c(coef(one_line(d, noise = 0:1))), unname(coef(lm(y ~ x, d))), tolerance = 1e-4)
})

test_that("the interval of Deming's slope covers at its rate", {
  covered <- rate_of(60, prod(confint(one_line(two_instruments(), noise = 1:2), "slope") - 1.5) < 0)
  expect_gte(covered, 0.83)
})

test_that("bad ratios are refused", {
  d <- two_instruments(20)
  for (noise in list(1, 1:3, c(0, 0), c(-1, 1), c(NA, 1), c(1, Inf), c(a = 1, b = 2))) {
    expect_refusal(one_line(d, noise = noise), "`noise`")
  }
  expect_refusal(one_line(d, noise = 1:2, sigma = 1), "Give one of them")
  expect_refusal(lineclust(y ~ x + I(x > 5), d, noise = c(1, 1, 1)), "only a regression")
})

test_that("a size of noise is a special case of its ratios, and other ratios are not", {
  d <- two_instruments(30)
  fits <- lapply(
    list(one_line(d, noise = 1:2), one_line(d, sigma = c(0.5, 1)), one_line(d, noise = 2:1)),
    check_fit
  )
  expect_identical(simpler_first(fits, 1:2), 2:1)
  expect_refusal(simpler_first(fits, c(1, 3)), "neither")
})

test_that("a `sigma` that the residuals contradict gets a caution, and a true one does not", {
  d <- two_instruments()
  said <- function(data, ...) cautions_of(data, k = 1, outliers = FALSE, ...)
  expect_caution(said(d, sigma = c(0.05, 0.1)), "`sigma` gives.*too narrow.*as `noise`")
  expect_caution(said(d, sigma = 5, noise = "response"), "`sigma` gives.*too wide")
  expect_no_caution(said(d, sigma = c(0.5, 1)), "`sigma` gives")
  expect_no_caution(said(d, noise = c(0.05, 0.1)), "`sigma` gives")
  space <- outer(runif(100, 0, 10), 1:3) + rnorm(300, 0, 0.2)
  expect_caution(said(space, sigma = 0.02), "`sigma` gives")
  expect_no_caution(said(space, sigma = 0.2), "`sigma` gives")
})
