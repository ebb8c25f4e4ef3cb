# fixtures/format-1.rds holds fits as the first release saved them, with what that release made of
# them. Never write it again: add a file for each new format.
saved <- readRDS(test_path("fixtures", "format-1.rds"))

test_that("a fit saved in format 1 gives the answers that it gave then", {
  for (case in saved) expect_same_answers(case)
})

test_that("a damaged fit of format 1 is refused", {
  for (damage in list(list(basis = 1), list(weight = -0.5), list(sigma = 0), list(sigma = NaN))) {
    fit <- saved[[1]]$fit
    fit$model$components[[1]][names(damage)] <- damage
    expect_refusal(predict(fit), paste0("damaged at `", names(damage), "`"))
  }
})

test_that("every form of the model in the plane is a density that simulate() draws from", {
  set.seed(1)
  for (case in Filter(function(case) ncol(case$fit$points) == 2, saved)) {
    fit <- case$fit
    axes <- lapply(1:2, function(j) fit$model$centre[j] + fit$model$scale[j] * seq(-7, 7, 0.02))
    grid <- `colnames<-`(as.matrix(expand.grid(axes)), colnames(fit$points))
    # The background's share of the posterior, and its known density, give the whole density.
    fit$model$background <- list(weight = 1, mean = double())
    fit$model[c("low", "high")] <- list(c(-8, -8), c(8, 8))
    posterior <- predict(fit, grid, "posterior")
    mass <- posterior[, 1] / posterior[, fit$k + 1] * (0.02 / 16.032)^2
    expect_equal(sum(mass), fit$model$components[[1]]$weight, tolerance = 0.01)

    drawn <- simulate(case$fit, n = 20000)[[1]]
    x <- drawn[drawn$.cluster == 1, 1]
    for (cut in quantile(x, c(0.02, 0.3, 0.6, 0.98))) {
      expect_near(sum(mass[grid[, 1] <= cut]) / sum(mass), mean(x <= cut), 0.025)
    }
  }
})
