set.seed(1)

test_that("simulate() keeps x, and draws the fitted line with its serial noise", {
  fit <- along_x(hockey_stick(3000, serial_noise(3000)), k = 2)
  drawn <- simulate(fit)[[1]]
  noise <- drawn$y - fitted(fit)
  expect_identical(drawn$x, 1:3000 / 3000)
  expect_near(c(mean(noise), sd(noise), cor(noise[-1], noise[-3000])), c(0, 1, 0.6), 0.2)
  expect_identical(nrow(simulate(fit, n = 7)[[1]]), 7L)
})

test_that("simulate() gives a binomial response in the form that it came in", {
  d <- data.frame(x = 1:60, trials = rep(c(10, 30), 30))
  d$hits <- rbinom(60, d$trials, ifelse(d$x > 30, 0.8, 0.2))
  d$misses <- d$trials - d$hits
  pairs <- along_x(d, formula = cbind(hits, misses) ~ 1, family = binomial, k = 2)
  shares <- lineclust(hits / trials ~ 1, d, along = ~x, family = binomial, k = 2, weights = trials)
  expect_equal(coef(shares), coef(pairs))
  drawn <- simulate(pairs, seed = 1)[[1]]
  expect_equal(drawn$hits + drawn$misses, d$trials)
  expect_near(sum(drawn$hits) / 1200, 0.5, 0.1)
  expect_equal(simulate(shares, seed = 1)[[1]][["hits/trials"]], drawn$hits / d$trials)
})

test_that("a clear break is stable, and the rows beside it are the least so", {
  stable <- stability(along_x(hockey_stick(slope = 40), k = 2), times = 40)
  expect_gt(min(stable$line), 0.85)
  expect_gt(mean(stable$point[c(1:45, 75:100)]), 0.95)
  expect_lt(min(stable$point[55:65]), 0.95)
  expect_output(print(stable), "resamples of the noise")
})

test_that("anova() finds a further break, and seldom one that is not there", {
  d <- hockey_stick(slope = 30)
  one <- along_x(d, k = 1, family = gaussian)
  test <- anova(one, times = 19)
  two <- along_x(d, k = 2, family = gaussian)
  expect_equal(test$LR[2], 100 * log(deviance(one) / deviance(two)))
  expect_identical(test$`Pr(>LR)`[2], 0.05)
  expect_lte(rate_of(15, {
    null <- along_x(hockey_stick(80, serial_noise(80), slope = 0), k = 1)
    anova(null, times = 9)$`Pr(>LR)`[2] <= 0.1
  }), 0.5)
})

test_that("anova() takes nested broken lines of the same rows, and no others", {
  d <- cbind(hockey_stick(), w = rnorm(100))
  two <- along_x(d, k = 2, family = gaussian)
  expect_equal(anova(along_x(d, slopes = c(0, NA), family = gaussian), two, times = 1)$Df, 4:5)
  expect_equal(anova(two, along_x(d, k = 2, family = gaussian, joined = FALSE), times = 1)$Df, 5:6)
  expect_refusal(anova(two, along_x(d[-1, ], k = 3, family = gaussian)), "same rows")
  expect_refusal(anova(two, two), "special case")
  wider <- along_x(d, formula = y ~ x + w, k = 1, family = gaussian)
  expect_refusal(anova(two, wider), "special case")
  expect_refusal(anova(two, along_x(d, formula = y ~ 1, k = 4, family = gaussian)), "special case")
  expect_refusal(anova(lineclust(y ~ x, d, k = 1), two), "only against another")
})
