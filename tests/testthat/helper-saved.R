# Fits to save as the fixture of a format, and the check that they still open.

fits_of_every_kind <- function() {
  cross <- known_cross()
  clutter <- data.frame(x = stats::runif(60, -1, 3), y = stats::runif(60, 1, 5))
  noise <- matrix(stats::rnorm(1200), 200, dimnames = list(NULL, paste0("noise", 1:6)))
  list(
    clutter = lineclust(rbind(cross, clutter, NA)),
    no_line = lineclust(clutter, k = 0),
    mixed_dims = lineclust(plane_and_line(), dim = 2:1),
    noise_columns = lineclust(cbind(cross, noise)),
    through = lineclust(cross, through = TRUE, weights = rep(1:2, 100)),
    known = lineclust(cross, se = rep(0.02, 200), labels = c("steep", rep(NA, 199))),
    parallel = lineclust(Gas ~ Temp, MASS::whiteside, k = 2, parallel = TRUE),
    regression = lineclust(log(weight) ~ poly(Time, 2) | Chick, ChickWeight[1:220, ], k = 2),
    random = regress(weight ~ Time | Chick, ChickWeight[1:220, ], k = 2, random = ~Time),
    shared = regress(mpg ~ wt + hp, mtcars, k = 2, parallel = ~hp),
    membership = regress(y ~ x, cbind(cross, w = noise[, 1]), k = 2, membership = ~w),
    direction = lineclust(MASS::whiteside[c("Temp", "Gas")], direction = c(1, -0.3)),
    correlated = lineclust(cross, se = matrix(0.02, 200, 2), se_cor = 0.5)
  )
}

saved_case <- function(fit) {
  list(
    fit = fit, posterior = predict(fit, type = "posterior"), coef = coef(fit),
    log_likelihood = logLik(fit)
  )
}

expect_same_answers <- function(case) {
  testthat::expect_identical(predict(case$fit), case$fit$cluster)
  answers <- c("posterior", "coef", "log_likelihood")
  testthat::expect_equal(saved_case(case$fit)[answers], case[answers])
  testthat::expect_output(print(summary(case$fit)), "points")
}
