both_of <- function(fit) c(deviance(fit), df.residual(fit))

test_that("one regression has lm()'s deviance and degrees of freedom", {
  for (formula in c(mpg ~ wt, mpg ~ wt - 1, mpg ~ wt * factor(cyl), mpg ~ wt + I(2 * wt))) {
    fit <- suppressMessages(regress(formula, mtcars, k = 1, outliers = FALSE))
    expect_equal(both_of(fit), both_of(lm(formula, mtcars)), tolerance = 1e-6)
  }
  counts <- rep(0:4, 10)
  fit <- lineclust(cars, k = 1, outliers = FALSE, weights = counts, noise = "response")
  expect_equal(both_of(fit), both_of(lm(dist ~ speed, cars[rep(1:50, counts), ])), tolerance = 1e-6)
})

test_that("lines far apart count as lm() counts known classes, and an outlier not at all", {
  set.seed(1)
  d <- data.frame(x = runif(200), class = gl(2, 100))
  d$y <- d$x + 3 * as.integer(d$class) + runif(200, -0.1, 0.1)
  fit <- lineclust(y ~ x, rbind(d, list(0.5, "1", 500)), k = 2, noise = "response")
  expect_equal(both_of(fit), both_of(lm(y ~ x * class, d)), tolerance = 1e-3)
  expect_equal(df.residual(update(fit, parallel = TRUE)), df.residual(lm(y ~ x + class, d)))
})

test_that("a line in space has two residuals a point, and four coefficients", {
  set.seed(1)
  x <- along_segment(100, c(0, 0, 0), c(1, 1, 1), 0.01)
  fit <- lineclust(x, k = 1, outliers = FALSE)
  expect_equal(df.residual(fit), 196)
  expect_equal(deviance(fit), sum(prcomp(x)$x[, 2:3]^2), tolerance = 0.01)
})
