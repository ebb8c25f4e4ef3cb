test_that("a broken line saved in format 4 gives the answers that it gave then", {
  for (case in readRDS(test_path("fixtures", "format-4-broken.rds"))) {
    expect_equal(saved_broken_case(case$fit), case)
    expect_output(print(summary(case$fit)), "along")
  }
})

test_that("a fit of format 3 opens as format 4, with nothing else changed", {
  old <- readRDS(test_path("fixtures", "format-3.rds"))[[1]]$fit
  opened <- check_fit(old)
  expect_identical(opened$format, 4L)
  kept <- setdiff(names(old), "format")
  expect_identical(unclass(opened)[kept], unclass(old)[kept])
})

test_that("a broken line is plain data, and a damaged one is refused", {
  fit <- lineclust(y ~ x, hockey_stick(), along = ~x, k = 2, family = gaussian)
  types <- rapply(unclass(fit)[c("model", "settings")], typeof, how = "unlist")
  expect_identical(setdiff(types, c("integer", "double", "logical", "character")), character())
  for (field in c("breaks", "slopes", "covariance", "noise")) {
    damaged <- fit
    damaged$model[[field]] <- NULL
    expect_refusal(predict(damaged), "damaged")
  }
})
