# A fit's numbers agree with each other, and with those of the models that it contains.

test_that("one more line never lowers the likelihood", {
  tables <- list(cars, faithful, MASS::whiteside[2:3], MASS::crabs[5:6], trees[c(1, 3)])
  for (x in tables) {
    for (noise in c("all", "response")) {
      heights <- vapply(1:3, function(k) {
        logLik(suppressWarnings(lineclust(x, k = k, noise = noise)))
      }, 1)
      expect_gt(min(diff(heights)), -1)
    }
  }
})

test_that("an X is far likelier free than parallel", {
  set.seed(1)
  x <- rnorm(200)
  d <- cbind(x, y = c(1, 0) + c(1, -1) * x + rnorm(200, 0, 0.4))
  expect_gt(logLik(lineclust(d, k = 2)), logLik(lineclust(d, k = 2, parallel = TRUE)) + 20)
})

test_that("one regression keeps its growing noise, so BIC does not ask for two", {
  set.seed(1)
  x <- runif(200, 0, 4)
  y <- x + rnorm(200, 0, 0.1 + 0.3 * x)
  one <- lineclust(cbind(x, y), k = 1, noise = "response")
  expect_gt(logLik(one), sum(dnorm(y, x, 0.1 + 0.3 * x, log = TRUE)) - 1)
  expect_lt(BIC(one), BIC(lineclust(cbind(x, y), k = 2, noise = "response")))
})

test_that("one line with no outliers is lm(), for whole numbers and nearly collinear terms too", {
  set.seed(1)
  d <- data.frame(a = rnorm(100))
  d$b <- d$a + 1e-6 * rnorm(100)
  d$y <- round(0.3 * d$a + rnorm(100, 0, 0.2))
  for (formula in c(y ~ a, y ~ a + b)) {
    fit <- lineclust(formula, d, k = 1, outliers = FALSE, noise = "response")
    known <- lm(formula, d)
    expect_equal(coef(fit)[1, ], coef(known), tolerance = 1e-4, ignore_attr = TRUE)
    expect_near(logLik(fit), logLik(known), 1e-3)
  }
})

test_that("a constraint narrows the standard errors among over 600 parameters too", {
  set.seed(1)
  z <- rep(1:12, 150)
  x <- matrix(rnorm(1800 * 49), 1800)
  y <- 20 * z + rowSums(x) + rnorm(1800)
  fit <- lineclust(cbind(x, y), 12, FALSE, parallel = TRUE, labels = z, noise = "response")
  expect_near(sqrt(vcov(fit)[2, 2] / vcov(lm(y ~ x + factor(z)))[2, 2]), 1, 0.1)
})

test_that("two clean lines keep their own noise, however far apart", {
  set.seed(1)
  t <- rep(1:20, 2)
  for (jump in 10^c(2, 4, 6)) {
    y <- 1e-5 * t + rep(c(0, jump), each = 20) + rnorm(40, 0, 1e-4)
    expect_near(lineclust(cbind(t, y), noise = "response")$sigma, c(1e-4, 1e-4), 6e-5)
  }
})

test_that("a normal cloud's line is the orthogonal fit, with no column taken as exact", {
  for (seed in 1:5) {
    set.seed(seed)
    x <- as.data.frame(matrix(rnorm(300), 150) %*% rbind(c(1, 2), c(0, 1.5)))
    slope <- coef(lineclust(x, k = 1, outliers = FALSE))[, "slope"]
    expect_equal(slope, sd(x[[2]]) / sd(x[[1]]), tolerance = 0.1, ignore_attr = TRUE)
  }
})
