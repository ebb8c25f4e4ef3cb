test_that("whole weights are repeated rows, and a weight of 0 is no row", {
  set.seed(1)
  for_each_model(function(noise, p) {
    d <- lines_of(fan_of(p), sd = 0.15, noise = noise)
    d$w <- sample(0:3, 180, replace = TRUE)
    d$y[d$w == 0] <- 1000
    fit <- lineclust(formula_of(p), d, noise = noise, weights = w)
    rows <- rep(1:180, d$w)
    known <- lineclust(formula_of(p), d[rows, ], noise = noise)
    order <- lines_for(known, fit$cluster[rows])
    expect_equal(unname(coef(fit)), unname(coef(known)[order, ]), tolerance = 1e-6)
    expect_equal(sum(diag(vcov(fit))), sum(diag(vcov(known))), tolerance = 1e-6)
    expect_equal(BIC(fit), BIC(known))
  })
})

test_that("errors that explain all the scatter give weighted least squares", {
  set.seed(1)
  s <- 10^runif(100, -2, 0)
  d <- lines_of(cbind(1, 2), n = 100, sd = s / 2)
  fit <- regress(y ~ a, d, se = s)
  known <- lm(y ~ a, d, weights = 1 / s^2)
  expect_near(sigma(fit), 0, 1e-4)
  expect_equal(c(coef(fit)), unname(coef(known)), tolerance = 1e-5)
  expect_equal(unname(vcov(fit)), unname(summary(known)$cov.unscaled), tolerance = 1e-3)
})

test_that("the scatter beyond the known errors is that of greatest likelihood", {
  set.seed(1)
  s <- runif(300, 0.1, 1)
  d <- lines_of(cbind(1, 2), n = 300, sd = sqrt(0.3^2 + s^2))
  deviance <- function(at) -sum(dnorm(d$y, at[1] + at[2] * d$a, sqrt(at[3]^2 + s^2), log = TRUE))
  best <- optim(c(1, 2, 0.3), deviance, method = "BFGS")$par
  fit <- regress(y ~ a, d, k = 1, outliers = FALSE, se = s)
  expect_near(c(coef(fit), sigma(fit)), best, 0.01)
})

test_that("errors in both variables give York's fit", {
  # York's line has the least sum of squared residuals, each over its own variance.
  york <- function(x, y, sx, sy) {
    line_at <- function(slope) {
      weights <- 1 / (sy^2 + slope^2 * sx^2)
      intercept <- weighted.mean(y - slope * x, weights)
      c(intercept, slope, sum(weights * (y - intercept - slope * x)^2))
    }
    line_at(optimize(function(slope) line_at(slope)[3], c(-4, 4), tol = 1e-10)$minimum)[1:2]
  }
  set.seed(1)
  d <- data.frame(true = runif(200, 0, 10), sx = runif(200, 0.05, 0.4), sy = runif(200, 0.05, 0.4))
  d$z <- rep(1:2, 100)
  d$x <- d$true + rnorm(200, 0, d$sx / 2)
  d$y <- c(10, 0)[d$z] + c(2, -0.5)[d$z] * d$true + rnorm(200, 0, d$sy / 2)
  fit <- lineclust(y ~ x, d, se = cbind(sx, sy))
  known <- t(sapply(split(d, d$z), function(part) with(part, york(x, y, sx, sy))))
  expect_identical(fit$k, 2L)
  expect_near(matched_coef(fit, d$z), known, 1e-3)
})

test_that("a group shares a line, and its posterior comes from all its rows", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(1, 1)), n = 200, sd = 0.7)
  d$id <- rep(1:80, each = 5)
  d <- d[sample(400), ]
  fit <- regress(y ~ a | id, d, k = 2, outliers = FALSE)
  posterior <- predict(fit, type = "posterior")
  log_density <- dnorm(d$y, predict(fit, type = "response"), rep(sigma(fit), each = 400), TRUE)
  joint <- exp(rowsum(matrix(log_density, 400), d$id)) * rep(colMeans(posterior), each = 80)
  expect_near(posterior, (joint / rowSums(joint))[d$id, ], 0.005)
  expect_identical(predict(fit, d), fit$cluster)
  expect_lt(percent_wrong(fit$cluster, d$z), percent_wrong(predict(fit, d[c("a", "y")]), d$z) / 2)
})

test_that("a group is an outlier as a whole", {
  set.seed(1)
  for_each_model(function(noise, p) {
    d <- lines_of(fan_of(p), noise = noise)
    d$id <- rep(1:36, each = 5)
    d$y[d$id == 2] <- c(d$y[6], runif(4, -8, 12))
    d$z[d$id == 2] <- 0
    fit <- lineclust(formula_of(p), d, noise = noise, group = id)
    expect_identical(percent_wrong(fit$cluster, d$z), 0)
  })
})

test_that("rows of weight 0 get a line, with their group or alone", {
  set.seed(1)
  d <- transform(lines_of(fan_of()), id = rep(1:45, each = 4), w = 0:3)
  fit <- lineclust(y ~ a | id, d, weights = w)
  expect_identical(percent_wrong(fit$cluster, d$z), 0)
  expect_identical(predict(fit, d), fit$cluster)
  expect_identical(predict(fit, d[d$w == 0, ]), fit$cluster[d$w == 0])
})

test_that("with every label known, overlapping regressions are lm()'s", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(0.5, 0.8)), sd = 0.5)
  fit <- regress(y ~ a, d, k = 2, labels = d$z)
  known <- lapply(split(d, d$z), lm, formula = y ~ a)
  expect_identical(fit$cluster, d$z)
  expect_equal(unname(coef(fit)), unname(t(sapply(known, coef))), tolerance = 1e-6)
  expect_near(diag(vcov(fit)) / sapply(known, function(own) diag(vcov(own))), rep(1, 4), 0.15)
})

test_that("known rows keep their class and name its line, and further lines are found", {
  set.seed(1)
  for (noise in c("response", "all")) {
    d <- lines_of(fan_of(), noise = noise)
    d$class <- replace(rep(NA, 180), c(1:3, 121:123), rep(c("falling", "rising"), each = 3))
    fit <- lineclust(y ~ a, d, noise = noise, labels = class)
    expect_identical(rownames(coef(fit)), c("falling", "rising", "3"))
    expect_identical(fit$cluster, c(1L, 3L, 2L)[d$z])
    expect_equal(predict(fit, type = "posterior")[1:3, "falling"], rep(1, 3))
  }
})

test_that("weights, errors, groups and labels work together, under each constraint", {
  set.seed(1)
  for_each_model(function(noise, p) {
    for (parallel in c(TRUE, FALSE)) {
      truth <- if (parallel) bands_of(p) else fan_of(p)
      d <- lines_of(truth, sd = 0.05, noise = noise)
      d <- transform(d, w = 0:3, s = runif(180, 0.01, 0.05), id = rep(1:45, each = 4))
      d$class <- replace(rep(NA, 180), c(2, 62, 122), c("A", "B", "C"))
      fit <- lineclust(formula_of(p), d,
        noise = noise, parallel = parallel, through = !parallel, weights = w, se = s, group = id,
        labels = class
      )
      expect_identical(fit$cluster, d$z)
      expect_near(coef(fit), truth, 0.2)
    }
  })
})

test_that("groups tell apart lines that single rows cannot", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(1.5, 1)), n = 300, sd = 1)
  d$id <- rep(1:60, each = 10)
  fit <- regress(y ~ a | id, d)
  expect_identical(fit$k, 2L)
  expect_lt(percent_wrong(fit$cluster, d$z), 6)
})

test_that("no regression collapses onto one very heavy row", {
  set.seed(1)
  d <- lines_of(fan_of())
  fit <- lineclust(y ~ a, d, noise = "response", weights = replace(rep(1, 180), 1, 1e6))
  expect_identical(fit$size, rep(60L, 3))
})
