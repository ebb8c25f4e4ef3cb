# Points near y = 1 + x / 2 whose errors have the stated sizes, times `scale`, and correlations.
correlated_rows <- function(n = 40, scale = 0.7, intercept = 1) {
  along <- stats::runif(n, 0, 10)
  d <- data.frame(
    sx = stats::runif(n, 0.1, 0.5), sy = stats::runif(n, 0.1, 0.5), rho = stats::runif(n, 0.5, 0.95)
  )
  first <- stats::rnorm(n)
  d$x <- along + scale * d$sx * first
  d$y <- intercept + along / 2 +
    scale * d$sy * (d$rho * first + sqrt(1 - d$rho^2) * stats::rnorm(n))
  d
}

fit_correlated <- function(d, ...) {
  lineclust(d[c("x", "y")], se = cbind(d$sx, d$sy), se_cor = d$rho, ...)
}

# The equations of York, Evensen, Martinez and Delgado (2004).
york <- function(d) {
  b <- 1
  for (step in 1:100) {
    w <- 1 / (d$sy^2 + b^2 * d$sx^2 - 2 * b * d$rho * d$sx * d$sy)
    u <- d$x - stats::weighted.mean(d$x, w)
    v <- d$y - stats::weighted.mean(d$y, w)
    beta <- w * (u * d$sy^2 + b * v * d$sx^2 - (b * u + v) * d$rho * d$sx * d$sy)
    b <- sum(w * beta * v) / sum(w * beta * u)
  }
  list(
    coef = c(stats::weighted.mean(d$y - b * d$x, w), b), squares = sum(w * (v - b * u)^2),
    error = 1 / sqrt(sum(w * (beta - stats::weighted.mean(beta, w))^2))
  )
}

test_that("one line with correlated errors has York's coefficients, standard error and MSWD", {
  set.seed(1)
  d <- correlated_rows()
  known <- york(d)
  fit <- fit_correlated(d, k = 1)
  expect_near(coef(fit), known$coef, 1e-6)
  expect_equal(sqrt(vcov(fit)[2, 2]), known$error, tolerance = 0.02)
  expect_equal(summary(fit)$mswd, data.frame(
    cluster = 1, mswd = known$squares / 38, df = 38,
    p.value = stats::pchisq(known$squares, 38, lower.tail = FALSE)
  ), tolerance = 1e-6)
  expect_output(print(summary(fit)), "MSWD")
})

test_that("a tiny `sigma` keeps York's line where the scatter exceeds the errors", {
  set.seed(2)
  d <- correlated_rows(scale = 2)
  expect_near(coef(fit_correlated(d, k = 1, outliers = FALSE, sigma = 1e-6)), york(d)$coef, 1e-6)
})

test_that("the correlation follows a change of sign or order in the columns, and 0 is none", {
  set.seed(3)
  d <- correlated_rows()
  slope <- function(d) coef(fit_correlated(d, k = 1))[[2]]
  expect_equal(slope(transform(d, x = -x, rho = -rho)), -slope(d), tolerance = 1e-6)
  expect_equal(slope(transform(d, x = y, y = x, sx = sy, sy = sx)), 1 / slope(d), tolerance = 1e-6)
  plain <- lineclust(d[c("x", "y")], se = cbind(d$sx, d$sy), k = 1)
  expect_equal(slope(transform(d, rho = 0)), coef(plain)[[2]])
})

test_that("two lines and an outlier are found with correlated errors, and predicted again", {
  set.seed(4)
  d <- rbind(correlated_rows(60), correlated_rows(40, intercept = 5))
  d[101, ] <- c(0.2, 0.2, 0.5, 5, 40)
  fit <- lineclust(y ~ x, d, se = cbind(sx, sy), se_cor = rho)
  expect_identical(fit$cluster, rep(c(1L, 2L, 0L), c(60, 40, 1)))
  expect_identical(predict(fit, d), fit$cluster)
  expect_refusal(predict(fit, d[names(d) != "rho"]), "made with `se_cor`")
})

test_that("draws and prediction intervals have the variance that the correlation gives", {
  set.seed(5)
  d <- transform(correlated_rows(2000), sx = 0.4, sy = 0.4, rho = 0.9)
  fit <- fit_correlated(d, k = 1, outliers = FALSE, sigma = 1e-6)
  b <- coef(fit)[[2]]
  expected <- 0.4 * sqrt(1 + b^2 - 2 * b * 0.9)
  drawn <- simulate(fit)[[1]]
  expect_equal(stats::sd(drawn$y - b * drawn$x), expected, tolerance = 0.05)
  limits <- predict(fit, list(x = 5), se = cbind(0.4, 0.4), se_cor = 0.9, interval = "prediction")
  expect_equal(limits$upr - limits$fit, 1.96 * expected, tolerance = 0.01)
})

test_that("`se_cor` is refused without two noisy columns, their errors, or a correlation", {
  set.seed(6)
  d <- correlated_rows()
  expect_refusal(lineclust(y ~ x, d, se_cor = rho), "`se_cor` needs the errors of both")
  expect_refusal(lineclust(y ~ x, d, se = sy, se_cor = rho), "`se_cor` needs the errors of both")
  expect_refusal(regress(y ~ x, d, se = sy, se_cor = rho), "`se_cor`.*predictors as exact")
  expect_refusal(lineclust(d[1:3], se = d[1:3], se_cor = 0), "`se_cor`.*has 3")
  expect_refusal(fit_correlated(transform(d, rho = replace(rho, 7, 1.1))), "is 1.1 in row 7")
  expect_refusal(fit_correlated(transform(d, rho = replace(rho, 7, NA))), "is NA in row 7")
  expect_refusal(fit_correlated(transform(d, rho = "high")), "`se_cor` must be a numeric vector")
})
