test_that("a line of a few points is named, however often they are repeated", {
  set.seed(1)
  long <- along_segment(100, c(0, 0), c(1, 1), 0.002)
  short <- along_segment(8, c(0, 1), c(0.4, 0.7), 0.002)
  expect_caution(cautions_of(rbind(long, short), k = 2), "^Line 2 rests on a few points")
  expect_caution(cautions_of(rbind(long, short[rep(1:8, 4), ]), k = 2), "^Line 2 rests on a few")
})

test_that("a line that hangs on one far point, or holds one group, is named", {
  set.seed(1)
  lever <- rbind(matrix(rnorm(80), 40), c(20, 20))
  expect_caution(cautions_of(lever, k = 1, outliers = FALSE), "rests on a few points")
  d <- known_cross()
  expect_caution(cautions_of(d, k = 2, group = c(rep(1:6, 20), rep(7, 80))), "^Line 2 .*one group")
  expect_identical(cautions_of(d, k = 2, group = rep(1:10, each = 20)), character())
})

test_that("a line at a ceiling is named with its column", {
  set.seed(1)
  dose <- runif(300, 0, 10)
  reading <- pmin(dose + rnorm(300, 0, 0.2), 7)
  cautions <- cautions_of(cbind(dose, reading), k = 2)
  expect_caution(cautions, "^Line 2 keeps to one value of `reading`")
})

test_that("lines that could be one thicker line are named, unless the user asked for them", {
  # Lines d noise levels apart make one that is sqrt(1 + d^2 / 4) times as thick.
  bands <- function(apart) {
    x <- runif(400)
    rbind(cbind(x, x + 0.01 * (apart * 0:1 + rnorm(400))), along_segment(50, 0:1, 1:0, 0.01))
  }
  set.seed(1)
  near <- bands(7)
  expect_caution(cautions_of(near), "^Lines 1, 2 lie close together.*k = 2")
  expect_identical(cautions_of(near, k = 3), character())
  expect_identical(cautions_of(bands(12)), character())
})

test_that("close lines that meet in a fan are not taken for parts of one band", {
  set.seed(1)
  x <- runif(400)
  fit <- lineclust(cbind(x, x * (1 + 0.1 * 0:1) + rnorm(400, 0, 0.01)), k = 2:3)
  expect_no_caution(summary(fit)$cautions, "close together")
})
