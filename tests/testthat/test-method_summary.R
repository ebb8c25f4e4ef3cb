test_that("the expected number of wrong labels is near the actual number", {
  set.seed(1)
  fit <- lineclust(known_cross(0.1, size = 20), k = 2, outliers = FALSE)
  actual <- sum(fit$cluster != rep(1:2, c(2400, 1600)))
  expect_near(summary(fit)$expected_wrong, actual, 3 * sqrt(actual))
})

test_that("the printed summary has the parts that apply to the fit", {
  set.seed(1)
  lines <- summary(lineclust(known_cross(), k = 2), level = 0.9)
  expect_output(print(lines), "90% intervals.*Crossings.*expected to be wrong.*BIC")
  expect_output(print(summary(lineclust(plane_and_line(), dim = 2:1))), "No standard errors")
  expect_output(print(summary(lineclust(exact_corner(), k = 0))), "points\n\nLog likelihood")
})

test_that("the summary prints the BIC, and says where the noise grows", {
  set.seed(1)
  x <- runif(400, 1, 10)
  fit <- lineclust(cbind(x, y = x * (2 + rnorm(400, 0, 0.05))), k = 1)
  likelihood <- logLik(fit)
  bic <- sprintf("BIC %.1f", -2 * likelihood + attr(likelihood, "df") * log(400))
  expect_output(print(summary(fit)), bic, fixed = TRUE)
  expect_output(print(summary(fit)), "The noise grows along line 1.", fixed = TRUE)
})

test_that("the summary of a regression prints lm()'s tests", {
  known <- coef(summary(lm(dist ~ speed, cars)))
  text <- capture.output(summary(regress(dist ~ speed, cars, k = 1, outliers = FALSE)))
  expect_match(text, "statistic +p.value$", all = FALSE)
  expect_match(text, sprintf("intercept.* %.1f +%.3f$", known[1, 3], known[1, 4]), all = FALSE)
})
