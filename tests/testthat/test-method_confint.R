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
  expect_identical(confint(fit, -1), confint(fit)[-1, ])
  expect_refusal(confint(fit, c(-1, 2)), "`parm`")
  expect_refusal(confint(fit, "3:slope"), "`parm`")
  expect_refusal(confint(fit, level = 95), "`level`")
})

test_that("no line gives no row, and flats with no single equation are refused", {
  set.seed(1)
  expect_identical(dim(confint(lineclust(exact_corner(), k = 0))), c(0L, 2L))
  expect_refusal(confint(lineclust(plane_and_line(), dim = 2:1)), "one equation")
})

test_that("vcov() has the rows of confint(), and for one line the entries of lm()", {
  set.seed(1)
  d <- known_planes(0.002)[1:150, ]
  fit <- lineclust(y ~ a + b, transform(d, a = a + 5), k = 1, outliers = FALSE)
  expect_identical(dimnames(vcov(fit)), rep(list(rownames(confint(fit))), 2))
  expected <- vcov(lm(y ~ a + b, transform(d, a = a + 5)))
  expect_near((vcov(fit) - expected) / tcrossprod(sqrt(diag(expected))), double(9), 0.03)
  expect_identical(dim(vcov(update(fit, k = 0, outliers = NULL))), c(0L, 0L))
})

test_that("vcov() gives overlapping lines the correlation that their estimates have", {
  set.seed(1)
  fits <- replicate(150, simplify = FALSE, {
    x <- runif(300, -1, 1)
    y <- x + rep(c(0, 0.3), c(180, 120)) + rnorm(300, 0, 0.1)
    lineclust(y ~ x, k = 2, outliers = FALSE, noise = "response")
  })
  intercepts <- t(vapply(fits, function(fit) sort(coef(fit)[, "intercept"]), double(2)))
  stated <- vapply(fits, function(fit) cov2cor(vcov(fit))["1:intercept", "2:intercept"], 1)
  expect_near(median(stated), cor(intercepts, method = "spearman")[1, 2], 0.2)
  expect_gt(median(stated), 0.2)
})

test_that("a thick line's slope has the variance of a principal axis", {
  set.seed(11)
  x <- MASS::mvrnorm(2000, c(0, 0), cbind(c(1, 0.6), c(0.6, 1)), empirical = TRUE)
  # The angle has variance l1 l2 / (n (l1 - l2)^2), and at 45 degrees the slope twice its error.
  expected <- 2 * sqrt(1.6 * 0.4 / 2000) / 1.2
  expect_near(sqrt(vcov(lineclust(x, k = 1, outliers = FALSE))[2, 2]) / expected, 1, 0.05)
})

test_that("among few rows the intervals have lm()'s degrees of freedom", {
  few <- cars[seq(1, 50, 8), ]
  fit <- lineclust(dist ~ speed, few, k = 1, outliers = FALSE, noise = "response")
  expect_near(confint(fit)[1:2, ], confint(lm(dist ~ speed, few)), 1e-4)
})
