# The fixtures hold fits as each format saved them, with what was made of them then. Once a format
# is released its file is never written again. Each is the value that `lapply(fits_of_every_kind(),
# saved_case)` had after `set.seed(1)`, saved with xz compression.
for (format in 2:3) {
  test_that(paste("a fit saved in format", format, "gives the answers that it gave then"), {
    for (case in readRDS(test_path("fixtures", paste0("format-", format, ".rds")))) {
      expect_identical(case$fit$format, format)
      expect_same_answers(case)
    }
  })
}

test_that("the probabilities of k sum to 1, and follow the criterion", {
  set.seed(1)
  table <- lineclust(known_cross())$criterion
  expect_equal(sum(table$probability), 1)
  # Fewer lines and more have different temperatures.
  for (side in list(table[table$k <= 2, ], table[table$k >= 2, ])) {
    expect_identical(order(-side$probability), order(side$criterion))
  }
  expect_gt(table$probability[table$k == 2], 0.9)
})

test_that("a fit is plain data, and comes back whole from a file", {
  fit <- lineclust(MASS::whiteside[c("Temp", "Gas")])
  types <- rapply(unclass(fit)[names(fit) != "call"], typeof, how = "unlist")
  expect_identical(setdiff(types, c("integer", "double", "logical", "character")), character())
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  expect_identical(readRDS(file), fit)
})

test_that("the criterion is -2 times the log likelihood less its penalty", {
  set.seed(1)
  fit <- lineclust(known_cross())
  table <- fit$criterion
  expect_equal(table$criterion, -2 * (table$log_likelihood - table$penalty))
  expect_gt(min(table$penalty), 0)
  expect_near(table$log_likelihood[table$k == 2], logLik(fit), 2)
})

test_that("centres and axes are in the units of the data", {
  set.seed(1)
  fit <- lineclust(transform(known_cross(0.01, size = 5), y = 100 * y), k = 2)
  expect_near(t(fit$centre) / c(1, 100), c(1, 3, 1, 3), 0.15)
  expect_near(vapply(fit$basis, function(axis) axis[2] / axis[1], 1), c(200, -100), 1)
  expect_equal(vapply(fit$basis, function(axis) sum(axis^2), 1), c(1, 1))
})
