test_that("a curve is named, fitted as one line or cut into several", {
  set.seed(1)
  angle <- runif(300, 0, pi / 2)
  arc <- cbind(cos(angle), sin(angle)) + rnorm(600, 0, 0.02)
  expect_caution(cautions_of(arc, k = 1, outliers = FALSE), "^Line 1 follows a curve")
  expect_caution(cautions_of(arc, k = 2, outliers = FALSE), "^Lines 1, 2 follow a curve. Where one")
  expect_caution(cautions_of(pressure, k = 1, outliers = FALSE), "a curve")
})

test_that("a bend that the terms describe, or that is too slight to see, is not", {
  set.seed(1)
  x <- runif(500)
  y <- x + (x - 0.5)^2 + rnorm(500, 0, 0.02)
  expect_caution(cautions_of(y ~ x, k = 1, noise = "response"), "a curve")
  expect_no_caution(cautions_of(y ~ poly(x, 2), k = 1), "a curve")
  expect_no_caution(cautions_of(cbind(x, x + 0.02 * x^2 + rnorm(500, 0, 1e-3)), k = 1), "a curve")
})

test_that("a sharp corner, and lines side by side, are no curve", {
  set.seed(1)
  first <- along_segment(150, c(0, 0), c(1, 0.2), 0.003)
  corner <- rbind(first, along_segment(150, c(1, 0.2), c(1.7, 1), 0.003))
  expect_identical(cautions_of(corner, k = 2), character())
  beside <- rbind(first, along_segment(150, c(0, 0.1), c(1, 0.3), 0.003))
  expect_identical(cautions_of(beside, k = 2), character())
})

test_that("two round clusters are not called a curve", {
  cautions <- summary(lineclust(waiting ~ eruptions, faithful, k = 2))$cautions
  expect_match(cautions, "hardly longer than wide", all = FALSE)
  expect_false(any(grepl("a curve", cautions)))
})

test_that("a zigzag along a wave is named, and lines that cross are not", {
  set.seed(1)
  x <- runif(300, 0, 12)
  expect_caution(cautions_of(cbind(x, sin(x) + rnorm(300, 0, 0.1)), k = 4), "follow a curve")
  expect_caution(cautions_of(accel ~ times, MASS::mcycle, k = 3), "follow a curve")
  expect_no_caution(cautions_of(segment_scene(three_lines)$x, k = 3), "curve")
})
