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

test_that("free regressions fit no worse than parallel ones, where k is more than the data show", {
  gains <- vapply(1:60, function(seed) {
    set.seed(seed)
    x <- cbind(runif(60), rexp(60))
    height <- function(...) logLik(suppressWarnings(lineclust(x, k = 2, noise = "response", ...)))
    height() - height(parallel = TRUE)
  }, 1)
  # One fit may take a shape of noise that falls just short of its price in the other. About six
  # in a hundred do.
  expect_lte(mean(gains < -1), 0.15)
  expect_lte(mean(gains < -5), 0.04)
})

test_that("a background that is asked for seldom takes from the fit", {
  set.seed(1)
  tables <- rep(list(ChickWeight[2:1], faithful, MASS::whiteside[2:3]), 10)
  losses <- vapply(tables, function(x) {
    x <- x[sample(nrow(x), 0.9 * nrow(x)), ]
    height <- function(...) logLik(lineclust(x, k = 3, noise = "response", ...))
    max(height(outliers = NULL), height(outliers = FALSE)) - height(outliers = TRUE)
  }, 1)
  # The search is local, and may end at other lines.
  expect_lte(mean(losses > 1), 0.15)
})

test_that("with no outliers, a wild value gives its line tails and does not move it", {
  for (n in c(80, 30000)) {
    for (noise in c("all", "response")) {
      set.seed(n)
      d <- lines_of(rbind(c(0, 1), c(4, -0.5)), n = n / 2, sd = 0.05)
      d$y[1] <- 9999
      fit <- lineclust(d[1:2], k = 2, outliers = FALSE, noise = noise)
      expect_near(sort(coef(fit)[, "slope"]), c(-0.5, 1), 0.05)
      # Normal noise would make that one row cost billions.
      expect_gt(logLik(fit) / n, -4)
    }
  }
})

test_that("one wild value does not make outliers of a large group", {
  set.seed(1)
  d <- lines_of(fan_of(), n = 10000)
  d$y[1] <- 9999
  fit <- lineclust(d[1:2], group = rep(1:6, each = 5000), noise = "response")
  expect_equal(percent_wrong(fit$cluster, d$z), 0)
})

test_that("a rare level of a factor gets its coefficient, whether or not it is the first", {
  for (n in c(2000, 40000)) {
    for (order in list(c("a", "b", "rare"), c("rare", "a", "b"))) {
      set.seed(n)
      level <- c(rep("rare", 4), rep_len(c("a", "b"), n - 4))
      d <- data.frame(x = runif(n, 0, 5), f = factor(level, order))
      d$y <- d$x + 10 * (d$f == "rare") + rnorm(n, 0, 0.1)
      expect_near(coef(lineclust(y ~ x + f, d))[1, ], coef(lm(y ~ x + f, d)), 0.01)
    }
  }
})

test_that("a line that is not rounded keeps its own noise beside one that is", {
  set.seed(1)
  first <- rep(c(TRUE, FALSE), each = 60)
  x <- runif(120, 0, 10)
  y <- ifelse(first, round(x + rnorm(120, 0, 0.1)), 30 - x + rnorm(120, 0, 0.002))
  fit <- lineclust(y ~ x, noise = "response")
  expect_equal(min(fit$sigma), sigma(lm(y ~ x, subset = !first)), tolerance = 0.01)
})

test_that("noise of a billionth of the range is that of lm()", {
  set.seed(1)
  t <- runif(100, 0, 30 * 86400)
  y <- t * (1 + 2e-6) + rnorm(100, 0, 1e-3)
  for (outliers in list(FALSE, NULL)) {
    fit <- lineclust(y ~ t, k = 1, outliers = outliers, noise = "response")
    expect_equal(fit$sigma, sigma(lm(y ~ t)), tolerance = 1e-4)
  }
})

test_that("a bent line is estimated from all the rows, and not from those of the search", {
  set.seed(1)
  x <- runif(60000, -1, 1)
  y <- x + 0.1 * x^2 + rnorm(60000, 0, 0.02)
  fit <- lineclust(cbind(x, y), k = 1)
  expect_equal(fit$size, 60000)
  # The mean of the residuals about the true curve is known to 0.0001 from all the rows.
  draws <- simulate(fit, seed = 1)
  drawn <- if (is.data.frame(draws)) draws else draws[[1]]
  expect_near(mean(drawn$y - drawn$x - 0.1 * drawn$x^2), mean(y - x - 0.1 * x^2), 4e-4)
})

test_that("lines are shaped without the outliers of a background that is asked for", {
  skip_if_not_installed("mixtools")
  data(tonedata, package = "mixtools", envir = environment())
  fit <- lineclust(tuned ~ stretchratio, tonedata, k = 2, outliers = TRUE, noise = "response")
  # The trials that follow the stretch do so to within a hundredth.
  expect_lt(min(fit$sigma), 0.01)
})
