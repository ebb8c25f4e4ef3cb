limits_of <- function(...) as.matrix(predict(...)[c("fit", "lwr", "upr")])

test_that("one regression has lm()'s intervals, whatever its formula", {
  new <- data.frame(wt = c(1, 3, 7), hp = c(300, 100, 50), cyl = c(4, 6, 8))
  for (formula in c(mpg ~ wt - 1, mpg ~ poly(wt, 2) + factor(cyl), mpg ~ wt + offset(-hp / 30))) {
    fit <- regress(formula, mtcars, k = 1, outliers = FALSE)
    for (interval in c("confidence", "prediction")) {
      known <- predict(lm(formula, mtcars), new, interval = interval, level = 0.8)
      expect_near(limits_of(fit, new, "response", interval = interval, level = 0.8), known, 1e-3)
    }
  }
})

test_that("intervals keep their precision far from the origin", {
  far <- regress(dist ~ speed, transform(cars, speed = speed + 1e9), k = 1, outliers = FALSE)
  known <- predict(lm(dist ~ speed, cars), cars, interval = "confidence")
  expect_near(limits_of(far, interval = "confidence"), known, 1e-3)
})

test_that("the table has every row with every line, and NA for an incomplete row", {
  set.seed(1)
  fit <- lineclust(y ~ x, known_cross(), k = 2)
  table <- predict(fit, list(x = c(0, NA, 2)), interval = "confidence")
  expect_identical(table[1:2], data.frame(row = rep(1:3, each = 2), line = rep(1:2, 3)))
  expect_near(table$fit[-(3:4)], c(1, 4, 5, 2), 0.05)
  expect_true(all(is.na(table[3:4, -(1:2)])))
  expect_near(as.matrix(table[1:2, c("lwr", "upr")]), confint(fit, "intercept"), 1e-8)
  expect_identical(dim(predict(update(fit, k = 0), interval = "prediction")), c(0L, 5L))
  expect_refusal(predict(fit, type = "cluster", interval = "prediction"), "is for `type")
})

test_that("prediction intervals cover at both ends of a line whose noise grows", {
  set.seed(1)
  draw <- function(n) transform(data.frame(x = runif(n, 1, 5)), y = 3 * x + rnorm(n) * x / 5)
  fit <- regress(y ~ x, draw(2000), k = 1, outliers = TRUE)
  new <- draw(8000)
  limits <- predict(fit, new, interval = "prediction", level = 0.9)
  inside <- limits$lwr < new$y & new$y < limits$upr
  expect_near(tapply(inside, new$x > 3, mean), c(0.9, 0.9), 0.03)
})

test_that("with noise in both variables, the interval is that of the response about the line", {
  set.seed(1)
  fit <- lineclust(along_segment(2000, c(0, 0), c(1, 3), 0.01), k = 1, outliers = FALSE)
  limits <- predict(fit, cbind(0.5), interval = "prediction")
  expect_near((limits$upr - limits$fit) / (qnorm(0.975) * 0.01 * sqrt(1 + 3^2)), 1, 0.05)
})

test_that("a new point's known error widens its prediction interval", {
  set.seed(1)
  d <- data.frame(x = runif(1000), error = 0.3)
  d$y <- 10 * d$x + rnorm(1000, 0, 0.5)
  fit <- lineclust(y ~ x, d, k = 1, outliers = FALSE, se = error, noise = "response")
  limits <- predict(fit, data.frame(x = 0.5, error = c(0, 3)), interval = "prediction")
  expect_near((limits$upr - limits$fit) / qnorm(0.975), sqrt(0.4^2 + c(0, 3)^2), 0.04)
  expect_refusal(predict(fit, list(x = 0.5), interval = "prediction"), "made with `se`")
})

test_that("heavy tails give the quantile of Student's t at unit variance", {
  variance <- integrate(function(t) t^2 * dt(t, 5), -Inf, Inf)$value
  expect_equal(pt(-noise_quantile(list(tails = 5), 0.01) * sqrt(variance), 5), 0.01)
  expect_equal(noise_quantile(list(), 0.01), qnorm(0.99))
})
