test_that("for one regression they are lm()'s", {
  known <- lm(Volume ~ Girth + Height, trees)
  fit <- regress(formula(known), trees, k = 1, outliers = FALSE)
  expect_equal(rstandard(fit), unname(rstandard(known)), tolerance = 1e-4)
})

test_that("they have size 1 where the noise grows, where errors are known, and on any line", {
  set.seed(1)
  x <- runif(4000)
  size <- 0.02 + 0.2 * x
  d <- data.frame(x, y = x + size * rnorm(4000))
  for (fit in list(regress(y ~ x, d, k = 1), regress(y ~ x, d, k = 1, se = size))) {
    expect_near(tapply(rstandard(fit), x > 0.5, sd, na.rm = TRUE), c(1, 1), 0.1)
  }
  walls <- rbind(along_segment(600, c(0, 0), c(0, 1), 0.01), along_segment(500, 1:2, 2:3, 0.01))
  fit <- lineclust(walls, k = 2, outliers = FALSE)
  expect_near(tapply(rstandard(fit), fit$cluster, sd), c(1, 1), 0.1)
  expect_identical(sign(rstandard(fit)), sign(residuals(fit, "response")))
  expect_refusal(rstandard(lineclust(plane_and_line(), dim = 2:1)), "one equation")
})
