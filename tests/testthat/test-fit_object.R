# fixtures/format-1.rds holds fits as the first release saved them, with what that release made of
# them. Never write it again: add a file for each new format.
saved <- readRDS(test_path("fixtures", "format-1.rds"))

test_that("a fit saved in format 1 gives the answers that it gave then", {
  for (case in saved) {
    expect_identical(predict(case$fit), case$fit$cluster)
    expect_equal(predict(case$fit, type = "posterior"), case$posterior)
    expect_equal(coef(case$fit), case$coef)
    expect_equal(logLik(case$fit), case$log_likelihood)
    expect_output(print(summary(case$fit)), "points")
  }
})

test_that("a fit is plain data, and comes back whole from a file", {
  fit <- lineclust(MASS::whiteside[c("Temp", "Gas")])
  types <- rapply(unclass(fit)[names(fit) != "call"], typeof, how = "unlist")
  expect_true(all(types %in% c("integer", "double", "logical")))
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  expect_identical(readRDS(file), fit)
})

test_that("a fit from a later release, or a damaged one, is refused", {
  fit <- saved[[1]]$fit
  expect_refusal(predict(modifyList(fit, list(format = 99L))), "later release")
  fit$model$components[[1]]$basis <- 1
  expect_refusal(predict(fit), "damaged at `basis`")
})

test_that("every form of the model in the plane is a density that simulate() draws from", {
  set.seed(1)
  for (case in Filter(function(case) ncol(case$fit$points) == 2, saved)) {
    fit <- case$fit
    axes <- lapply(1:2, function(j) fit$model$centre[j] + fit$model$scale[j] * seq(-7, 7, 0.02))
    grid <- as.matrix(expand.grid(axes))
    # The background's share of the posterior, and its known density, give the whole density.
    fit$model$background <- list(weight = 1, mean = double())
    fit$model[c("low", "high")] <- list(c(-8, -8), c(8, 8))
    posterior <- cpp_predict_posterior(grid, fit$model, 2)
    mass <- posterior[, 1] / posterior[, fit$k + 1] * (0.02 / 16.032)^2
    expect_equal(sum(mass), fit$model$components[[1]]$weight, tolerance = 0.01)

    drawn <- simulate(case$fit, n = 20000)[[1]]
    x <- drawn[drawn$.cluster == 1, 1]
    for (cut in quantile(x, c(0.02, 0.3, 0.6, 0.98))) {
      expect_near(sum(mass[grid[, 1] <= cut]) / sum(mass), mean(x <= cut), 0.025)
    }
  }
})
