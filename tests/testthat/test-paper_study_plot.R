small_study <- function() {
  structure(data.frame(
    n = 10, sigma = 1e-3, angle = pi / 2, rho = 1, method = c("a", "b", "a", "a"),
    misclassified = c(0, NA, 4, NA), ari = c(1, NA, 0.2, NA)
  ), class = c("recovery_study", "data.frame"))
}

test_that("the summary averages the repetitions that succeeded", {
  result <- summary(small_study())
  expect_identical(result$method, c("a", "b"))
  expect_equal(
    unlist(result[1, c("repetitions", "failed", "exact", "error", "error_se", "ari")]),
    c(repetitions = 3, failed = 1, exact = 0.5, error = 0.2, error_se = 0.2, ari = 0.6)
  )
  expect_identical(result$error[2], NA_real_)
  expect_equal(result$bayes_error, rep(1e-3 * sqrt(2 / pi), 2))
})

test_that("cells meet at geometric means", {
  expect_equal(cell_borders(c(100, 1, 4)), c(0.5, 2, 20, 500))
  expect_equal(cell_borders(10), c(5, 20))
})

test_that("plotting returns the summary and restores the device's settings", {
  withr::local_pdf(NULL)
  before <- par("mfrow", "mar", "oma", "cex", "fig", "new")
  grid <- recovery_study(c(10, 20), c(1e-4, 0.1), rho = c(0.01, 1), repetitions = 1, seed = 1)
  for (what in c("exact", "error", "ari")) {
    expect_identical(plot(grid, what), summary(grid))
    expect_identical(plot(summary(small_study()), what), summary(small_study()))
  }
  expect_identical(par(names(before)), before)
})

test_that("a study without its rows or columns is refused", {
  expect_refusal(plot(small_study()[0, ]), "no rows")
  expect_refusal(summary(small_study()[-1]), "lacks `n`")
  expect_refusal(plot(small_study(), colour = 1), "Unknown argument")
})
