test_that("with a response, fitted values follow each point's own equation", {
  set.seed(1)
  d <- rbind(known_cross(), c(NA, 1), c(50, 0))
  fit <- lineclust(y ~ x, d, k = 2)
  line <- unname(coef(fit))[match(fit$cluster, 1:2), ]
  expect_equal(fitted(fit), line[, 1] + line[, 2] * d$x)
  expect_equal(residuals(fit), d$y - line[, 1] - line[, 2] * d$x)
  expect_true(all(is.na(fitted(fit)[201:202])))
})

test_that("projections lie on the line, and residuals are perpendicular to it", {
  set.seed(1)
  d <- known_cross()
  fit <- lineclust(d, k = 2, outliers = FALSE)
  line <- unname(coef(fit))[fit$cluster, ]
  expect_equal(fitted(fit)[, "y"], line[, 1] + line[, 2] * fitted(fit)[, "x"])
  expect_near(rowSums(residuals(fit) * cbind(1, line[, 2])), double(200), 1e-12)
  expect_equal(fitted(fit) + residuals(fit), cbind(x = d$x, y = d$y))
})

test_that("a response is NA on a vertical line, and refused for a line in space", {
  set.seed(1)
  expect_equal(fitted(lineclust(exact_corner(), k = 2), "response"), rep(c(3, NA), c(30, 20)))
  expect_refusal(residuals(lineclust(plane_and_line(), dim = 2:1), "response"), "projection")
})
