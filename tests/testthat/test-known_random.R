# Subjects seen five times, with levels of their own, in classes with these slopes.
subject_rows <- function(slopes, each = 30) {
  d <- expand.grid(t = 0:4, id = seq_len(each * length(slopes)))
  d$z <- d$id %% length(slopes) + 1
  d$y <- stats::rnorm(max(d$id), 0, 2)[d$id] + slopes[d$z] * d$t + stats::rnorm(nrow(d), 0, 0.5)
  d
}

test_that("one class is nlme::lme() by maximum likelihood, in unequal groups", {
  skip_if_not_installed("nlme")
  d <- as.data.frame(nlme::Orthodont)[-c(1, 2, 7, 20, 33, 34, 35, 90), ]
  for (term in c("1", "age")) {
    known <- nlme::lme(
      distance ~ age + Sex, d, stats::reformulate(paste(term, "| Subject")),
      method = "ML"
    )
    fit <- lineclust(
      distance ~ age + Sex | Subject, d,
      k = 1, outliers = FALSE, random = stats::reformulate(term)
    )
    expect_near(coef(fit), nlme::fixef(known), 1e-3)
    expect_near(logLik(fit), logLik(known), 1e-3)
    expect_equal(attr(logLik(fit), "df"), attr(logLik(known), "df"))
    expect_equal(sigma(fit), known$sigma, tolerance = 0.005)
    expect_equal(c(vcov(fit)), c(vcov(known)), tolerance = 0.01)
    expect_equal(c(summary(fit)$random[[1]]), c(nlme::getVarCov(known)), tolerance = 0.03)
  }
})

test_that("classes of subjects are counted, and a wild subject is an outlier", {
  set.seed(1)
  expect_identical(lineclust(y ~ t | id, subject_rows(1), random = ~1)$k, 1L)
  d <- subject_rows(c(1, -1))
  d$y[1:5] <- c(9, -9, 8, -8, 9)
  fit <- lineclust(y ~ t | id, d, random = ~1)
  expect_equal(ari(fit$cluster, replace(d$z, 1:5, 0)), 1)
  expect_identical(fit$cluster[1:5], integer(5))
  expect_output(print(fit), "Between groups the standard deviations are:\n  line 1: intercept")
})

test_that("a group's posterior is from its joint normal density, and a lone row's from its own", {
  set.seed(2)
  d <- subject_rows(c(0.3, -0.3))
  fit <- lineclust(y ~ t | id, d, k = 2, outliers = FALSE, random = ~t)
  covariances <- summary(fit)$random
  posterior <- function(rows) {
    proportions(vapply(1:2, function(j) {
      z <- cbind(1, rows$t)
      v <- z %*% covariances[[j]] %*% t(z) + diag(sigma(fit)[j]^2, nrow(rows))
      r <- rows$y - z %*% coef(fit)[j, ]
      check_fit(fit)$view$lines[[j]]$share * exp(-sum(r * solve(v, r)) / 2) / sqrt(det(v))
    }, 1))
  }
  expect_near(predict(fit, d[1:3, ], type = "posterior")[1, ], posterior(d[1:3, ]), 1e-8)
  expect_near(predict(fit, d[4:5, c("t", "y")], type = "posterior")[2, ], posterior(d[5, ]), 1e-8)
})

test_that("draws and prediction intervals have the variance between groups", {
  set.seed(3)
  fit <- lineclust(y ~ t | id, subject_rows(1, 2000), k = 1, outliers = FALSE, random = ~1)
  between <- c(summary(fit)$random[[1]])
  drawn <- simulate(fit)[[1]]
  squares <- stats::anova(stats::lm(y ~ t, drawn))["Residuals", "Mean Sq"]
  expect_equal(squares, between + sigma(fit)^2, tolerance = 0.1)
  expect_equal(mean(tapply(drawn$y - drawn$t, drawn$id, stats::var)), 0.5^2, tolerance = 0.1)
  limits <- predict(fit, list(t = 2), interval = "prediction")
  expect_equal(limits$upr - limits$fit, 1.96 * sqrt(between + sigma(fit)^2), tolerance = 0.005)
})

test_that("`random` goes with shared terms, covariates, known classes and levels", {
  set.seed(4)
  d <- subject_rows(c(1, -1))
  d <- transform(d, b = stats::rnorm(300), w = stats::rnorm(60)[id], known = ifelse(id < 3, z, NA))
  fit <- lineclust(
    I(y + b) ~ t + b | id, d,
    random = ~1, parallel = ~b, membership = ~w, labels = known
  )
  expect_equal(fit$cluster, d$z)
  expect_near(coef(fit)[, -1], c(1, -1, 1, 1), 0.1)
  levels <- lineclust(y ~ 1 | id, subject_rows(0), k = 1, outliers = FALSE, random = ~1)
  expect_near(coef(levels), mean(levels$points[, 2]), 1e-8)
})

test_that("anova() takes fewer effects as the simpler model", {
  set.seed(5)
  d <- subject_rows(1)
  fit <- regress(y ~ t | id, d, k = 1, random = ~1)
  expect_equal(anova(fit, regress(y ~ t | id, d, k = 1), times = 3)$`Pr(>LR)`[2], 1 / 4)
  expect_refusal(anova(fit, regress(y ~ t | id, d, k = 2)), "each allow something")
})

test_that("a caution names `random` only for groups with levels that the fit lacks", {
  set.seed(6)
  d <- subject_rows(1)
  names_it <- function(...) any(grepl("`random", summary(regress(y ~ t | id, ...))$cautions))
  expect_true(names_it(d))
  expect_true(names_it(d, k = 1))
  expect_false(names_it(d, random = ~1))
  expect_false(names_it(transform(d, y = t + stats::rnorm(150))))
})

test_that("`random` is refused where it cannot be fitted", {
  set.seed(7)
  d <- subject_rows(1)
  expect_refusal(lineclust(y ~ t, d, random = ~1), "takes its groups from")
  expect_refusal(lineclust(y ~ t | id, d, random = ~ 1 | id), "takes its groups from")
  expect_refusal(lineclust(y ~ t | id, d, random = TRUE), "must be a formula")
  expect_refusal(lineclust(y ~ t | id, d, random = ~z), "`random` names `z`")
  expect_refusal(lineclust(y ~ t | id, d, random = ~ t - 1), "always gives each group a level")
  expect_refusal(lineclust(y ~ t | id, d, random = ~1, noise = "all"), "is for regressions")
  expect_refusal(lineclust(y ~ t | id, d, random = ~1, weights = t + 1), "go with `weights`")
  expect_refusal(lineclust(y ~ t | id, d, random = ~1, se = 1), "go with `se`")
  expect_refusal(lineclust(y ~ t | id, d[d$t < 2, ], random = ~t), "at most 2 rows")
  expect_refusal(predict(lineclust(y ~ t | id, d, random = ~1), d, se = 1), "takes no `se`")
})
