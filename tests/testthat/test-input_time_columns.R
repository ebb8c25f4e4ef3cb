test_that("new durations are converted to the fitted units", {
  set.seed(1)
  d <- known_cross()
  minutes <- data.frame(x = as.difftime(d$x, units = "mins"), y = d$y)
  seconds <- data.frame(x = as.difftime(60 * d$x, units = "secs"), y = d$y)
  fit <- lineclust(minutes, k = 2)
  expect_identical(predict(fit, seconds), fit$cluster)
})

test_that("dates stay dates in results, and times are not taken for them", {
  set.seed(1)
  d <- transform(known_cross(), x = as.Date("2024-01-01") + 100 * x)
  fit <- lineclust(y ~ x, d, k = 2, subset = -1)
  expect_s3_class(simulate(fit)[[1]]$x, "Date")
  expect_near(as.double(summary(fit)$crossings$at.x - as.Date("2024-04-10")), 0, 2)
  expect_output(print(fit), "x is in days since 1970")
  expect_refusal(predict(fit, transform(d, x = as.POSIXct(x))), "`x` is a POSIXct.*as.Date")
})
