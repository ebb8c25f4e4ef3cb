set.seed(1)

test_that("one line has the intervals, predictions and residuals of lm()", {
  d <- cbind(hockey_stick(40), w = rnorm(40))
  fit <- along_x(d, formula = y ~ w + x, k = 1, family = gaussian)
  peer <- lm(y ~ w + x, d)
  expect_equal(unname(confint(fit)), unname(confint(peer)))
  expect_equal(rstandard(fit), unname(rstandard(peer)))
  expect_equal(c(sigma(fit), df.residual(fit), BIC(fit)), c(sigma(peer), 37, BIC(peer)))
  for (interval in c("confidence", "prediction")) {
    own <- predict(fit, d[1:5, c("x", "w")], interval = interval, level = 0.8)
    expected <- predict(peer, d[1:5, ], interval = interval, level = 0.8)
    expect_equal(as.matrix(own[3:5]), expected, ignore_attr = TRUE)
  }
})

test_that("the covariance allows for the break, as that of nonlinear least squares does", {
  d <- cbind(hockey_stick(), w = rnorm(100))
  fit <- along_x(d, formula = y ~ x + w, k = 2, family = gaussian)
  # At a value of x the derivative in the break has two sides, and either will do.
  covariances <- lapply(breaks_of(fit) + c(-1e-9, 1e-9), function(at) {
    gradient <- cbind(d$x < at, (d$x < at) * d$x, d$w, d$x > at, (d$x > at) * d$x)
    (solve(crossprod(gradient)) * deviance(fit) / 95)[c(1:5, 3), c(1:5, 3)]
  })
  errors <- vapply(covariances, function(expected) max(abs(vcov(fit) - expected)), 1)
  expect_lt(min(errors), 1e-8)
})

test_that("a break's limits are where the profile of the sum of squares meets the raised F test", {
  d <- transform(hockey_stick(60, slope = 30), x = round(x, 1))
  fit <- along_x(d, k = 2, family = gaussian)
  ratio <- function(at) (deviance(lm(y ~ x + pmax(x - at, 0), d)) / deviance(fit) - 1) * 56
  limits <- function(level) {
    meets <- function(range) uniroot(function(at) ratio(at) - level, range, tol = 1e-6)$root
    c(meets(c(0.1, breaks_of(fit))), meets(c(breaks_of(fit), 0.9)))
  }
  usual <- qf(0.9, 1, 56)
  expect_near(confint(fit, "breaks", 0.9), limits(usual * (1 + diff(limits(usual)) / 2)^2), 0.002)
  expect_identical(dim(confint(along_x(d, k = 1), "breaks")), c(0L, 2L))
})

test_that("a break's interval lets the coefficient of a term that is like the break go", {
  for (n in c(200, 50000)) {
    d <- hockey_stick(n)
    d$w <- plogis(30 * (d$x - 0.55)) + rnorm(n, 0, 0.05)
    fit <- along_x(d, formula = y ~ x + w, k = 2, family = gaussian)
    ratios <- vapply(confint(fit, "breaks"), function(at) {
      n * (deviance(lm(y ~ x + w + pmax(x - at, 0), d)) / deviance(fit) - 1)
    }, 1)
    # With the coefficient held, they would be about 1.8.
    expect_gt(mean(pmin(ratios, 7)), 3)
    expect_lt(min(ratios), 7)
  }
})

test_that("intervals for breaks and slopes cover, under serial noise and at jumps too", {
  covers <- function(limits, value) limits[1] <= value && value <= limits[2]
  hits <- replicate(150, {
    fit <- along_x(hockey_stick(200, serial_noise(200)), k = 2)
    step <- data.frame(x = 1:80, y = 1.5 * (1:80 > 30) + rnorm(80))
    c(
      covers(confint(fit, "breaks"), 0.6), covers(confint(fit, "2:slope"), 20),
      covers(confint(along_x(step, formula = y ~ 1, k = 2), "breaks"), 30.5)
    )
  })
  expect_gte(min(rowMeans(hits)), 0.85)
})

test_that("one line of counts has the intervals and residuals of glm()", {
  d <- data.frame(x = 1:50 / 10, y = rpois(50, 5))
  fit <- along_x(d, k = 1, family = poisson)
  peer <- glm(y ~ x, poisson, d, epsilon = 1e-12)
  expect_equal(unname(confint(fit)), unname(confint.default(peer)), tolerance = 1e-4)
  for (type in c("response", "pearson", "deviance")) {
    expect_equal(residuals(fit, type), unname(residuals(peer, type)), tolerance = 1e-4)
  }
  expect_equal(rstandard(fit), unname(rstandard(peer, type = "pearson")), tolerance = 1e-4)
  link <- predict(peer, d, se.fit = TRUE)
  means <- predict(fit, d, interval = "confidence")
  expect_near(means$upr, exp(link$fit + 1.96 * link$se.fit), 1e-3)
  counts <- predict(fit, d, interval = "prediction")
  expect_gte(min(ppois(counts$upr, counts$fit) - ppois(counts$lwr - 1, counts$fit)), 0.95)
})

test_that("each x has one line, and a far response is an outlier", {
  fit <- along_x(hockey_stick(noise = runif(100, -0.5, 0.5)), k = 2)
  new <- data.frame(x = c(-5, 0.9, 0.9, NA), y = c(NA, 6, 100, 1))
  lines <- unname(cbind(1, new$x) %*% t(coef(fit)))
  expect_identical(predict(fit, new), c(1L, 2L, 0L, NA))
  expect_identical(predict(fit, new["x"]), c(1L, 2L, 2L, NA))
  expect_equal(unname(predict(fit, new, "response")), lines)
  expect_equal(predict(fit, new, "mean"), rowSums(lines * predict(fit, new, "share")))
  expect_equal(unname(predict(fit, new, "distance")), abs(new$y - lines))
  expect_equal(unname(predict(fit, new, "posterior")[1:3, ]), diag(3))
  expect_refusal(predict(fit, new["x"], "distance"), "needs the response")
  expect_refusal(predict(fit, new["y"]), "lacks")
  expect_refusal(predict(fit, new, "cluster", interval = "confidence"), "`interval`")
  expect_refusal(reorder(fit, 2:1), "from the left")
})

test_that("the tidiers and other packages agree with coef() and vcov()", {
  skip_if_not_installed("generics")
  d <- hockey_stick()
  fit <- along_x(d, k = 2)
  terms <- generics::tidy(fit, by = "term")
  expect_equal(terms$estimate, c(t(coef(fit))))
  expect_equal(terms$std.error, unname(sqrt(diag(vcov(fit)))))
  expect_equal(generics::tidy(fit)$to, c(breaks_of(fit), 1))
  expect_equal(generics::tidy(fit, by = "breaks")$conf.low, confint(fit, "breaks")[1])
  expect_equal(with(generics::augment(fit, d), .fitted + .resid), d$y)
  expect_equal(generics::glance(fit)$BIC, BIC(fit))
  skip_if_not_installed("emmeans")
  trends <- summary(emmeans::emtrends(fit, ~line, var = "x"))
  expect_equal(c(trends$x.trend, trends$SE), c(terms$estimate[c(2, 4)], terms$std.error[c(2, 4)]))
})
