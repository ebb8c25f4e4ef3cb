test_that("lines cross where and at the angle that their equations say", {
  set.seed(1)
  crossing <- summary(lineclust(known_cross(), k = 2))$crossings
  expect_near(unlist(crossing[c("at.x", "at.y")]), c(1, 3), 0.02)
  expect_near(crossing$angle, atan(3) * 180 / pi, 0.5)
  expect_true(crossing$within)
})

test_that("planes meet at the angle between their normals, in a point of both", {
  set.seed(1)
  crossing <- summary(lineclust(y ~ a + b, known_planes(), k = 2))$crossings
  expect_near(crossing$angle, acos(1.5 / sqrt(6 * 2.25)) * 180 / pi, 0.5)
  expected <- c(1 + 2 * crossing$at.a - crossing$at.b, 2 - crossing$at.a + crossing$at.b / 2)
  expect_near(rep(crossing$at.y, 2), expected, 0.02)
})

test_that("a line may meet a plane beyond its points", {
  set.seed(1)
  crossing <- summary(lineclust(plane_and_line(), dim = 2:1))$crossings
  expect_near(unlist(crossing[paste0("at.V", 1:3)]), c(-1, -1, 0), 0.05)
  expect_near(crossing$angle, asin(sqrt(1 / 3)) * 180 / pi, 1)
  expect_false(crossing$within)
})

test_that("skew lines have an angle and no crossing", {
  set.seed(1)
  x <- rbind(
    along_segment(60, c(-1, 0, 0), c(1, 0, 0), 0.01),
    along_segment(50, c(0, -1, 1), c(0, 1, 1), 0.01)
  )
  crossing <- summary(lineclust(x, k = 2))$crossings
  expect_near(crossing$angle, 90, 1)
  expect_identical(crossing$at.V1, NA_real_)
})

test_that("lines in space cross if they pass within twice their joint noise", {
  set.seed(1)
  meet <- function(gap) {
    shift <- gap * c(1, 0, -1) / sqrt(2)
    x <- rbind(
      along_segment(200, c(-1, -1, -1), c(1, 1, 1), 0.02),
      along_segment(200, c(-1, 1, -1) + shift, c(1, -1, 1) + shift, 0.02)
    )
    summary(lineclust(x, k = 2))$crossings$within
  }
  joint <- 0.02 * sqrt(2)
  expect_true(meet(1.3 * joint))
  expect_false(meet(3 * joint))
})
