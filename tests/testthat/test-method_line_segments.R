# y = 2 x, from x = 0 to 1 (60 points) and from 3 to 4 (40 points).
broken_wall <- function() {
  x <- c(seq(0, 1, length.out = 60), seq(3, 4, length.out = 40))
  data.frame(x, y = 2 * x + rnorm(100, 0, 0.01))
}

test_that("a segment runs between the ends of its line's points", {
  ends <- line_segments(lineclust(exact_corner(), k = 2))
  expected <- data.frame(
    line = 1:2, size = c(30, 20), from_x = c(1.5, 1), from_y = c(3, 1.5), to_x = c(30.5, 1),
    to_y = c(3, 20.5)
  )
  expect_equal(ends, expected, tolerance = 1e-6)
})

test_that("an evident gap ends a segment, and max_gap is a length in the units of the data", {
  set.seed(1)
  fit <- lineclust(broken_wall(), k = 1)
  ends <- line_segments(fit)
  expect_equal(ends$size, c(60, 40))
  expect_near(c(ends$from_x, ends$to_x, ends$to_y), c(0, 3, 1, 4, 2, 8), 0.03)
  gap <- sqrt(2^2 + 4^2)
  expect_equal(line_segments(fit, max_gap = 0.98 * gap)$size, c(60, 40))
  expect_equal(line_segments(fit, max_gap = 1.02 * gap)$size, 100)
  expect_equal(line_segments(fit, max_gap = Inf)$size, 100)
})

test_that("chance, a thinning tail and the levels of a design make no gap", {
  set.seed(1)
  for (x in list(runif(30), rlnorm(300, 0, 1.5), rep(c(1, 2, 5, 10), 30))) {
    fit <- lineclust(cbind(x, y = x + rnorm(length(x), 0, 0.02)), k = 1, outliers = FALSE)
    expect_equal(line_segments(fit)$size, length(x))
  }
})

test_that("no plot draws a line across a gap", {
  set.seed(1)
  fit <- check_fit(lineclust(broken_wall(), k = 1))
  picture <- scatter_picture(fit, "points", list(columns = 1:2, max_points = Inf, certainty = 0.9))
  for (shapes in picture[c("lines", "bands")]) {
    expect_near(unlist(tapply(shapes$x, shapes$part, range)), c(0, 1, 3, 4), 0.05)
  }
  skip_if_not_installed("ggplot2")
  paths <- ggplot2::layer_data(ggplot2::autoplot(fit), 3)
  expect_near(unlist(tapply(paths$x, paths$group, range)), c(0, 1, 3, 4), 0.05)
})

test_that("dates stay dates, planes are left out, and no line gives no row", {
  set.seed(1)
  dated <- transform(broken_wall(), x = as.Date("2020-01-01") + 100 * x)
  expect_s3_class(line_segments(lineclust(dated, k = 1))$from_x, "Date")
  expect_equal(line_segments(lineclust(plane_and_line(), dim = 2:1))$line, 2)
  expect_identical(dim(line_segments(lineclust(exact_corner(), k = 0))), c(0L, 6L))
  expect_refusal(line_segments(lineclust(known_planes(), k = 2, dim = 2)), "has planes")
  expect_refusal(line_segments(lineclust(cars), max_gap = -1), "`max_gap`")
})
