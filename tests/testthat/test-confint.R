test_that("for one thin line the intervals are those of lm()", {
  set.seed(1)
  d <- known_cross(0.003)[1:40, ]
  limits <- confint(lineclust(y ~ x, d, k = 1, outliers = FALSE), level = 0.9)
  expected <- confint(lm(y ~ x, d), level = 0.9)
  expect_identical(dimnames(limits), list(c("1:intercept", "1:slope"), colnames(expected)))
  expect_near((limits - expected) / (expected[, 2] - expected[, 1]), double(4), 0.03)
})

test_that("intervals follow the units of the columns", {
  set.seed(1)
  d <- known_cross()
  extreme <- lineclust(transform(d, x = x * 1e150, y = y * 1e-150), k = 2)
  expect_equal(confint(extreme) * c(1e150, 1e300), confint(lineclust(d, k = 2)), tolerance = 1e-4)
})

test_that("the angle's limits are the arctangents of the slope's", {
  set.seed(1)
  fit <- lineclust(transform(known_cross(0.1), y = 5 * y), k = 2)
  expect_near(confint(fit, "angle"), atan(confint(fit, "slope")) * 180 / pi, 1e-8)
})

test_that("a line that may be vertical has an unbounded slope and a narrow angle", {
  set.seed(1)
  x <- rbind(along_segment(100, c(0, -1), c(0, 1), 0.01), along_segment(60, c(-1, 0), 1:0, 0.01))
  fit <- lineclust(x, k = 2)
  expect_equal(as.vector(confint(fit, "1:slope", level = 0.999)), c(-Inf, Inf))
  expect_near(abs(confint(fit, "1:angle")), c(90, 90), 0.6)
})

test_that("parm picks rows by term, name or number", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 2)
  expect_identical(rownames(confint(fit, "slope")), c("1:slope", "2:slope"))
  expect_identical(rownames(confint(fit, c(3, 2))), c("2:intercept", "1:slope"))
  expect_refusal(confint(fit, "3:slope"), "`parm`")
  expect_refusal(confint(fit, level = 95), "`level`")
})

test_that("no line gives no row, and flats with no single equation are refused", {
  set.seed(1)
  expect_identical(dim(confint(lineclust(exact_corner(), k = 0))), c(0L, 2L))
  expect_refusal(confint(lineclust(plane_and_line(), dim = 2:1)), "one equation")
})
