test_that("one regression has lm()'s noise, covariance and degrees of freedom", {
  fit <- regress(Volume ~ Girth + Height, trees, k = 1, outliers = FALSE)
  known <- lm(Volume ~ Girth + Height, trees)
  expect_equal(sigma(fit), sigma(known))
  expect_equal(unname(vcov(fit)), unname(vcov(known)), tolerance = 1e-5)
  expect_equal(residuals(fit), unname(residuals(known)))
  expect_equal(c(logLik(fit)), c(logLik(known)))
  expect_equal(attr(logLik(fit), "df"), attr(logLik(known), "df"))
})

test_that("a matrix is a regression of its last column", {
  fit <- lineclust(as.matrix(trees), k = 1, outliers = FALSE, noise = "response")
  expect_equal(c(coef(fit)), unname(coef(lm(Volume ~ ., trees))))
})

test_that("lines that lie apart are lm()'s with the groups known, each with its own noise", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(9, 0.5)), sd = rep(c(0.05, 0.4), each = 60))
  fit <- regress(y ~ a, d)
  known <- lapply(split(d, d$z), lm, formula = y ~ a)
  expect_equal(matched_coef(fit, d$z), unname(t(sapply(known, coef))), tolerance = 1e-4)
  expect_near(sigma(fit)[lines_for(fit, d$z)] / sapply(known, sigma), c(1, 1), 0.05)
})

test_that("two regressions on 50 terms are found with k chosen", {
  set.seed(1)
  z <- rep(1:2, 250)
  x <- matrix(rnorm(500 * 50), 500)
  slopes <- matrix(rnorm(100), 2)
  fit <- regress(y ~ x, list(x = x, y = rowSums(x * slopes[z, ]) + rnorm(500, 0, 0.2)))
  expect_identical(fit$k, 2L)
  expect_near(matched_coef(fit, z), cbind(0, slopes), 0.08)
})

test_that("terms that play no part do not hide the lines", {
  set.seed(1)
  d <- transform(lines_of(fan_of()), f = gl(2, 1, 180))
  expect_identical(lineclust(y ~ a + f - 1, d)$size, rep(60L, 3))
  d <- transform(lines_of(bands_of()), f = gl(2, 1, 180))
  expect_identical(lineclust(y ~ poly(a, 2) + f, d, parallel = TRUE)$size, rep(60L, 3))
})

test_that("levels, ties and skew in a predictor make no line", {
  set.seed(1)
  predictors <- list(
    doses = rep(c(0.5, 1, 2, 4, 8), 30), two = rep(c(0, 3), 75),
    tied = c(double(75), runif(75, 0, 9)), skewed = rlnorm(150, 0, 2)
  )
  for (x in predictors) {
    fit <- regress(y ~ x, data.frame(x, y = x + rnorm(150)))
    expect_identical(fit$size, 150L)
  }
  expect_gte(rate_of(20, {
    lineclust(cbind(predictors$doses, predictors$doses + rnorm(150, 0, 2)), noise = "all")$k == 1
  }), 0.6)
})

test_that("a response that is unrelated to the predictor is one level line", {
  set.seed(1)
  expect_gte(rate_of(10, {
    d <- data.frame(x = rnorm(150), y = rnorm(150))
    found <- coef(regress(y ~ x, d))
    nrow(found) == 1 && max(abs(found - coef(lm(y ~ x, d)))) < 1e-3
  }), 0.7)
})

test_that("wild responses are outliers, and do not move the curves", {
  set.seed(1)
  d <- data.frame(x = runif(300, 0, 10), z = rep(c(1, 2, 0), c(140, 140, 20)))
  d$y <- ifelse(d$z == 1, 5 * d$x, 15 + 10 * d$x - d$x^2) + rnorm(300)
  d$y[d$z == 0] <- runif(20, 60, 200) * c(-1, 1)
  fit <- lineclust(y ~ x + I(x^2), d)
  expect_identical(fit$k, 2L)
  expect_identical(fit$cluster[d$z == 0], integer(20))
  new <- data.frame(x = c(1, 5, 9))
  curves <- predict(fit, new, type = "response")[, lines_for(fit, d$z)[-1]]
  expect_near(curves, with(new, cbind(5 * x, 15 + 10 * x - x^2)), 0.5)
})

test_that("the posterior and the likelihood are those of a mixture of normal regressions", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(6, -1)), n = 100, sd = 0.4)
  fit <- regress(y ~ a, d, k = 2, outliers = FALSE)
  posterior <- predict(fit, type = "posterior")
  density <- dnorm(d$y, predict(fit, type = "response"), rep(sigma(fit), each = 200))
  joint <- matrix(density * rep(colMeans(posterior), each = 200), 200)
  expect_near(posterior, joint / rowSums(joint), 0.005)
  expect_near(logLik(fit), sum(log(rowSums(joint))), 0.01)
})

test_that("simulate() keeps the predictors and draws each line's noise", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(9, 0.5)), sd = rep(c(0.05, 0.4), each = 60))
  fit <- regress(y ~ poly(a, 2), d)
  expect_identical(simulate(fit)[[1]]$a, d$a)
  drawn <- simulate(fit, n = 5000)[[1]]
  means <- predict(fit, drawn, type = "response")[cbind(1:5000, pmax(drawn$.cluster, 1))]
  expect_near(tapply(drawn$y - means, drawn$.cluster, sd) / sigma(fit), c(1, 1), 0.06)
})

test_that("only a fit that is no regression points to noise = \"response\"", {
  expect_output(print(lineclust(dist ~ speed, cars)), "noise = \"response\"", fixed = TRUE)
  expect_false(any(grepl("noise = ", capture.output(regress(dist ~ speed, cars)), fixed = TRUE)))
})

test_that("two curves get flexmix's estimates and standard errors, with or without groups", {
  d <- line_and_parabola()
  for (name in names(parabola_formulas)) {
    fit <- lineclust(parabola_formulas[[name]], d)
    peer <- flexmix_results[[name]]
    order <- lines_for(fit, d$class)
    errors <- matrix(sqrt(diag(vcov(fit))), 3)[, order]
    expect_identical(fit$k, 2L)
    expect_near((t(coef(fit))[, order] - peer$coefficients) / errors, double(6), 0.1)
    expect_near(errors / peer$errors, rep(1, 6), 0.05)
    expect_near(logLik(fit), peer$log_likelihood, 0.1)
  }
})

test_that("mixtools' example gets mixtools' lines", {
  skip_if_not_installed("lattice")
  fit <- regress(E ~ NOx, lattice::ethanol)
  expect_near(t(coef(fit)[order(coef(fit)[, 1]), ]), mixtools_result$coefficients, 0.003)
  expect_near(logLik(fit), mixtools_result$log_likelihood, 0.1)
})

test_that("the recorded results of flexmix are what it gives", {
  skip_if_not_installed("flexmix")
  expect_equal(lapply(parabola_formulas, run_flexmix), flexmix_results, tolerance = 1e-3)
})

test_that("the recorded result of mixtools is what it gives", {
  skip_if_not_installed("mixtools")
  expect_equal(run_mixtools(), mixtools_result, tolerance = 1e-3)
})

test_that("a lone regression is not lost among many terms, nor cut up where its noise grows", {
  set.seed(1)
  expect_gte(rate_of(10, {
    identical(regress(y ~ ., data.frame(matrix(rnorm(800), 80), y = rnorm(80)))$size, 80L)
  }), 0.7)
  x <- runif(500, 1, 10)
  expect_identical(regress(y ~ x, data.frame(x, y = x + rnorm(500) * x / 5))$k, 1L)
})

test_that("evenly spaced parallel regressions are all found", {
  set.seed(1)
  found <- replicate(8, regress(y ~ a, lines_of(cbind(1:4, 1), n = 75, sd = 0.15))$k)
  expect_identical(found, rep(4L, 8))
})

test_that("a factor alone can be the predictor of a mixture", {
  set.seed(1)
  d <- data.frame(f = gl(3, 100), z = 1:2)
  d$y <- as.integer(d$f) + 7 * d$z + rnorm(300)
  expect_near(matched_coef(lineclust(y ~ f, d), d$z), rbind(c(8, 1, 2), c(15, 1, 2)), 0.6)
})
