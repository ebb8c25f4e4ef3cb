test_that("one normal cloud has the likelihood and parameters of a bivariate normal", {
  set.seed(1)
  x <- matrix(rnorm(1000), ncol = 2) %*% rbind(c(3, 3), c(0, 0.2))
  fit <- lineclust(x, k = 1, outliers = FALSE)
  normal <- -250 * (2 * log(2 * pi) + log(det(cov(x) * 499 / 500)) + 2)
  expect_near(logLik(fit), normal, 0.1)
  expect_equal(attr(logLik(fit), "df"), 5)
  expect_near(BIC(fit), -2 * normal + 5 * log(500), 0.2)
})

test_that("incomplete rows do not count", {
  set.seed(1)
  d <- known_cross()
  fit <- lineclust(rbind(d, NA), k = 2)
  expect_equal(nobs(fit), 200)
  expect_equal(logLik(fit), logLik(lineclust(d, k = 2)))
})

test_that("BIC prefers the true number of lines to fewer", {
  set.seed(1)
  d <- known_cross()
  expect_identical(which.min(vapply(0:2, function(k) BIC(lineclust(d, k = k)), numeric(1))), 3L)
})

test_that("drop1() ranks the terms of one regression as it does for lm()", {
  model <- Volume ~ Girth + Height
  fit <- lineclust(model, trees, k = 1, outliers = FALSE, noise = "response")
  expect_near(diff(drop1(fit)$AIC), diff(drop1(lm(model, trees))$AIC), 0.2)
  expect_equal(extractAIC(fit, k = log(31)), c(4, BIC(fit)))
})

test_that("with weights, BIC is that of lm() on the repeated rows", {
  counts <- rep(1:5, 10)
  fit <- lineclust(cars, k = 1, outliers = FALSE, weights = counts, noise = "response")
  expect_near(BIC(fit), BIC(lm(dist ~ speed, cars[rep(1:50, counts), ])), 0.05)
  expect_equal(nobs(fit), 50)
})
