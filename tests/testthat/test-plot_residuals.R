residual_points <- function(fit) {
  residual_picture(check_fit(fit), list(max_points = Inf, certainty = 0.9))$points
}

test_that("the residuals of one regression are drawn as lm() has them", {
  known <- lm(Volume ~ Girth + offset(Height / 2), trees)
  fit <- lineclust(formula(known), trees, k = 1, outliers = FALSE)
  points <- residual_points(fit)
  expect_near(c(points$x, points$y), c(fitted(known), residuals(known)), 1e-6)
  expect_true(all(c("Fitted value", "Residual") %in% text_drawn(plot(fit, "residuals"))))
})

test_that("without a response, the axes are a line's principal components", {
  set.seed(1)
  x <- along_segment(200, c(0, 0), c(1, 1), 0.01)
  points <- residual_points(lineclust(x, k = 1, outliers = FALSE))
  expect_near(abs(diag(cor(points[c("x", "y")], prcomp(x)$x))), c(1, 1), 0.001)
})

test_that("outliers are counted in a note, even if they are all", {
  set.seed(1)
  fit <- lineclust(rbind(known_cross(), c(50, 0)), k = 2)
  expect_true("1 outlier not shown" %in% text_drawn(plot(fit, "residuals")))
  expect_true("201 outliers not shown" %in% text_drawn(plot(update(fit, k = 0), "residuals")))
})
