test_that("with no doubt about labels, standard errors are those of least squares", {
  set.seed(1)
  d <- known_planes(0.002)[1:150, ]
  fit <- lineclust(y ~ a + b, d, k = 1, outliers = FALSE)
  expected <- coef(summary(lm(y ~ a + b, d)))[, "Std. Error"]
  expect_near(summary(fit)$coefficients$std.error / expected, rep(1, 3), 0.02)
})

test_that("with overlapping lines, standard errors match the likelihood's curvature", {
  set.seed(4)
  n <- 3000
  figures <- replicate(9, {
    x <- rnorm(n)
    y <- x + rep(c(0, 0.03), c(1800, 1200)) + rnorm(n, 0, 0.01)
    fit <- lineclust(cbind(x, y), k = 2, outliers = FALSE)
    minus_log_likelihood <- function(p) {
      -sum(log(
        plogis(p[7]) * dnorm(y, p[1] + p[2] * x, exp(p[5])) +
          plogis(-p[7]) * dnorm(y, p[3] + p[4] * x, exp(p[6]))
      ))
    }
    at <- c(t(coef(fit)), log(fit$sigma * sqrt(2)), qlogis(fit$size[1] / n))
    curvature <- optimHess(at, minus_log_likelihood, control = list(ndeps = rep(1e-5, 7)))
    table <- summary(fit)$coefficients
    errors <- table$std.error[table$term != "angle"]
    shapes <- grep("^The (noise|points) ", capture.output(fit))
    # The reference has straight lines with normal noise. A third of these fits take another shape.
    if (length(shapes) > 0) rep(NA, 5) else c(errors / sqrt(diag(solve(curvature)))[1:4], errors[1])
  })
  typical <- apply(figures, 1, median, na.rm = TRUE)
  expect_near(typical[1:4], rep(1, 4), 0.15)
  expect_gt(typical[5], 1.25 * 0.01 / sqrt(1800))
})

test_that("from a few points, the interval is as wide as Student's t makes that of lm()", {
  few <- cars[c(1, 10, 20, 30, 40, 50), ]
  fit <- lineclust(dist ~ speed, few, k = 1, outliers = FALSE, noise = "response")
  expect_equal(unname(confint(fit)), unname(confint(lm(dist ~ speed, few))), tolerance = 1e-4)
})

test_that("Fieller's limits for a ratio are where a test of it just rejects", {
  top <- 3
  bottom <- 2
  covariance <- rbind(c(0.5, 0.1), c(0.1, 0.3))
  map <- list(
    gradients = rbind(c(1, -top / bottom) / bottom), denominator = c(0, 1 / bottom), unit = 1
  )
  limits <- top / bottom + fieller(map, covariance, quantile = 2)[2:3]
  statistic <- function(ratio) {
    (top - ratio * bottom) / sqrt(sum(c(1, -ratio) * covariance %*% c(1, -ratio)))
  }
  expect_equal(vapply(limits, statistic, 1), c(2, -2))
})
