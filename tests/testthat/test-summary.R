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
