set.seed(1)

test_that("draws have the means of their lines, with the offset", {
  d <- two_classes(100)
  fit <- count_lines(events ~ x + offset(log(years)), d, k = 2)
  drawn <- simulate(fit, n = 5000)[[1]]
  means <- (drawn$years * exp(predictors_on_x(fit, drawn)))[cbind(1:5000, drawn$.cluster)]
  expect_identical(drawn$events, round(drawn$events))
  expect_near(mean((drawn$events - means) / sqrt(means)), 0, 0.07)
  expect_near(mean((drawn$events - means)^2 / means), 1, 0.12)
})

test_that("a binomial response is drawn in the form that it came in", {
  d <- transform(two_classes(50), misses = n - hits, share = hits / n, sex = gl(2, 25, 50, 3:4))
  draw <- function(...) simulate(lineclust(..., data = d, k = 1, family = binomial))[[1]]
  expect_equal(with(draw(cbind(hits, misses) ~ x), hits + misses), d$n)
  expect_equal(draw(cbind(hits, n - hits) ~ x)$n, d$n)
  expect_equal(rowSums(draw(cbind(hits + 0, misses) ~ x)[[2]]), d$n)
  successes <- with(draw(share ~ x, weights = n), share * n)
  expect_equal(successes, round(successes))
  expect_identical(levels(draw(sex ~ x)$sex), levels(d$sex))
})

test_that("anova() and stability() refit with the family", {
  d <- two_classes(100)
  two <- lineclust(events ~ x + offset(log(years)), d, k = 2, family = poisson)
  one <- update(two, k = 1)
  test <- anova(one, two, times = 4)
  expect_equal(test$LR[2], 2 * c(logLik(two) - logLik(one)))
  expect_equal(test$`Pr(>LR)`[2], 1 / 5)
  expect_refusal(anova(one, update(two, family = poisson("sqrt"))), "differ in `family`")
  expect_gt(min(stability(two, times = 4)$line), 0.6)
})

test_that("anova() draws each sighting of a table of frequencies", {
  # Drawing each row once, and keeping its weight, would give ratios far above that observed.
  table <- data.frame(y = 0:14, times = round(500 * (dpois(0:14, 3) + dpois(0:14, 5))))
  two <- lineclust(y ~ 1, table, k = 2, weights = times, family = poisson)
  expect_equal(anova(update(two, k = 1), two, times = 4)$`Pr(>LR)`[2], 1 / 5)
})
