test_that("a crossing's limits are where the lines' difference is just significant", {
  set.seed(1)
  fit <- regress(y ~ x, known_cross(0.2), k = 2, outliers = FALSE)
  crossing <- summary(fit, level = 0.9)$crossings
  for (x in c(crossing$conf.low, crossing$conf.high)) {
    contrast <- c(1, x, -1, -x)
    ratio <- sum(contrast * t(coef(fit))) / sqrt(contrast %*% vcov(fit) %*% contrast)
    expect_near(abs(ratio), qt(0.95, 196), 0.001)
  }
  expect_true(crossing$conf.low < crossing$at.x && crossing$at.x < crossing$conf.high)
})

test_that("the intervals of an estimated common point cover it", {
  set.seed(1)
  for (noise in c("response", "all")) {
    covered <- replicate(100, {
      d <- lines_of(fan_of(), n = 30, noise = noise)
      fit <- lineclust(y ~ a, d, k = 3, through = TRUE, noise = noise, labels = z, outliers = FALSE)
      limits <- confint(fit, "through", level = 0.8)
      limits[, 1] < c(0, 2) & c(0, 2) < limits[, 2]
    })
    expect_near(rowMeans(covered), c(a = 0.8, y = 0.8), 0.14)
  }
})

test_that("lines through the origin cross at 0, and regressions print no angle", {
  set.seed(1)
  d <- lines_of(cbind(0, c(300, 700)))
  found <- summary(regress(y ~ a - 1, d, k = 2))
  expect_identical(c(found$crossings$at.a, found$crossings$at.y), c(0, 0))
  expect_identical(grep("angle", capture.output(found)), integer())
})
