test_that("a second line is found, and the table holds the fits' own likelihoods", {
  set.seed(1)
  one <- lineclust(CW ~ FL, MASS::crabs, k = 1)
  two <- update(one, k = 2)
  table <- anova(one, two, times = 19)
  expect_equal(table[["Pr(>LR)"]], c(NA, 1 / 20))
  expect_equal(table$LR, c(NA, 2 * c(logLik(two) - logLik(one))))
  expect_equal(table$k, 1:2)
  expect_output(print(table), "Fit 1: CW ~ FL, k = 1\nFit 2: CW ~ FL, k = 2")
})

test_that("for one regression the p-value is that of the F test, in either order", {
  set.seed(1)
  small <- lineclust(dist ~ speed, cars, k = 1, outliers = FALSE, noise = "response")
  large <- update(small, . ~ poly(speed, 2))
  exact <- anova(lm(dist ~ speed, cars), lm(dist ~ poly(speed, 2), cars))[["Pr(>F)"]][2]
  table <- anova(large, small, times = 199)
  expect_near(table[["Pr(>LR)"]][2], exact, 3 * sqrt(exact * (1 - exact) / 199))
  expect_gt(table$LR[2], 0)
})

test_that("under a true constraint the p-values are even, and a false one is rejected", {
  set.seed(1)
  p_value <- function(slopes, times) {
    x <- runif(60)
    y <- c(0, 2) + slopes * x + rnorm(60, 0, 0.1)
    free <- lineclust(y ~ x, k = 2, outliers = FALSE, noise = "response")
    anova(update(free, parallel = TRUE), free, times = times)[["Pr(>LR)"]][2]
  }
  # With three draws, p is 1/4, 1/2, 3/4 or 1.
  expect_near(mean(replicate(40, p_value(c(1, 1), 3))), 0.625, 3 * sqrt(5 / 64 / 40))
  expect_equal(p_value(c(1, 1.6), 19), 0.05)
})

test_that("an X is not parallel, though parallel lines refit its draws badly", {
  set.seed(1)
  for (trial in 1:2) {
    x <- rnorm(200)
    free <- lineclust(cbind(x, y = c(1, 0) + c(1, -1) * x + rnorm(200, 0, 0.4)), k = 2)
    parallel <- suppressWarnings(lineclust(free$points, k = 2, parallel = TRUE))
    expect_equal(anova(parallel, free, times = 9)[["Pr(>LR)"]][2], 0.1)
  }
})

test_that("each of three fits is tested with the one before it", {
  set.seed(1)
  d <- known_cross()[71:170, ]
  fits <- lapply(1:3, function(k) lineclust(d, k = k, outliers = FALSE))
  table <- anova(fits[[1]], fits[[2]], fits[[3]], times = 9)
  expect_equal(table$LR[-1], 2 * diff(table$logLik))
  expect_equal(table[["Pr(>LR)"]][2], 0.1)
})

test_that("drawn data have as many known rows of each class, on that class's line", {
  set.seed(1)
  given <- list(labels = factor(rep(c("a", "b", NA), c(2, 4, 14))), group = rep(1:10, each = 2))
  cluster <- rep(c(2, 0, 1, 3, 2), each = 4)
  labels <- drawn_labels(given, cluster)
  expect_equal(c(table(labels)), c(a = 2, b = 4))
  expect_equal(as.integer(labels[!is.na(labels)]), cluster[!is.na(labels)])
  expect_identical(labels[c(TRUE, FALSE)], labels[c(FALSE, TRUE)])
})

test_that("bad arguments are refused", {
  fit <- lineclust(cars, k = 1)
  expect_refusal(anova(fit), "Give two.*k = 2")
  expect_refusal(anova(fit, lm(dist ~ speed, cars)), "not a fit")
  expect_refusal(anova(fit, update(fit, k = 2), time = 9), "Did you mean `times`")
  expect_refusal(anova(fit, update(fit, k = 2), times = 0), "`times`")
})

test_that("a warning says when the fuller fit has the lower likelihood", {
  set.seed(1)
  g <- rep(1:20, each = 5)
  x <- runif(100, 0, 5)
  # Only the fit without random effects may have heavy tails.
  y <- x + rnorm(100, 0, 0.15) + replace(double(100), c(1, 6, 11), c(4, -4, 4))
  plain <- lineclust(y ~ x | g, k = 1:2, outliers = FALSE, noise = "response")
  random <- update(plain, k = plain$k, random = ~1)
  expect_warning(anova(plain, random, times = 1), "the test says nothing")
})
