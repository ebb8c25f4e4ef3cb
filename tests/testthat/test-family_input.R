set.seed(1)

test_that("what cannot go with a family is refused by name", {
  d <- two_classes(50)
  refused <- list(
    outliers = TRUE, k = 0, k = 0:2, sigma = 1, se = 1, se_cor = 0.5, resolution = 1, max_sigma = 1,
    max_gap = 1, random = ~1, direction = c(1, 0), through = TRUE, noise = "all", noise = c(1, 2)
  )
  for (i in seq_along(refused)) {
    for (data in list(list(y ~ x, d), list(d[c("x", "y")]))) {
      call <- c(data, family = "poisson", refused[i])
      expect_refusal(do.call(lineclust, call), paste0("`", names(refused)[i]))
    }
  }
  expect_refusal(count_lines(~ x + y, d), "`family` needs a response")
  expect_refusal(lineclust(y ~ x, d, poisson), "family = poisson")
  expect_refusal(count_lines(level ~ x, d, subset = 7:50), "counts.*row 7 holds")
  expect_refusal(lineclust(d[c("x", "y")], family = binomial), "from 0 to 1")
})

test_that("every form of a binomial response gives the same fit", {
  d <- two_classes(100)
  fit <- lineclust(cbind(hits, n - hits) ~ x, d, k = 2, family = binomial)
  shares <- lineclust(hits / n ~ x, d, k = 2, weights = n, family = binomial)
  columns <- lineclust(cbind(d$x, d$hits / d$n), k = 2, weights = d$n, family = binomial)
  for (other in list(shares, columns)) expect_equal(logLik(other), logLik(fit))

  # One row whose share is 1 still has all its trials.
  new <- data.frame(x = 1.3, hits = 30, n = 30)
  joint <- dbinom(30, 30, plogis(predictors_on_x(shares, new))) * shares_of(shares)[1, ]
  expect_equal(predict(shares, new, type = "posterior"), joint / sum(joint))
  expect_refusal(predict(columns, cbind(1, 0.5)), "needs its trials")
  expect_refusal(predict(fit, new, interval = "prediction"), "depends on its trials")
  expect_refusal(predict(fit, transform(new, hits = 31)), "whole numbers from 0")
})

test_that("weights count equal rows", {
  d <- two_classes(100)
  d$times <- rep_len(0:3, 100)
  weighted <- count_lines(y ~ x, d, k = 2, weights = times)
  repeated <- count_lines(y ~ x, d[rep(1:100, d$times), ], k = 2)
  expect_equal(BIC(weighted), BIC(repeated))
  variances <- function(fit) sort(unname(diag(vcov(fit))))
  expect_equal(variances(weighted), variances(repeated), tolerance = 1e-3)
})

test_that("incomplete rows keep their place, and a row of no trials plays no part", {
  d <- two_classes(50)
  d[cbind(1:3, match(c("x", "hits", "w"), names(d)))] <- NA
  d[4, c("hits", "n")] <- 0
  formula <- cbind(hits, n - hits) ~ x + offset(w / 5)
  fit <- lineclust(formula, d, k = 1, family = binomial)
  known <- glm(formula, binomial, d)
  expect_identical(which(is.na(fit$cluster)), 1:3)
  expect_identical(which(is.na(residuals(fit))), 1:3)
  expect_identical(nobs(fit), nobs(known))
  expect_equal(c(logLik(fit)), c(logLik(known)))
})

test_that("known classes give each its glm()", {
  d <- two_classes(100)
  fit <- count_lines(y ~ x, d, k = 2, labels = c("up", "down")[z])
  expect_identical(fit$cluster, 3L - d$z)
  known <- glm(y ~ x, poisson, d, subset = z == 1)
  expect_equal(unname(coef(fit)["up", ]), unname(coef(known)), tolerance = 1e-6)
})

test_that("`through` gives the mean of the response, and shared terms are shared", {
  d <- two_classes(100)
  fit <- count_lines(y ~ x, d, k = 2, through = c(1.25, 7))
  expect_equal(c(predict(fit, list(x = 1.25), type = "response")), c(7, 7))
  expect_output(print(fit), "x = 1.25, y = 7\\.")
  expect_refusal(count_lines(y ~ x, d, through = c(0, 0)), "`through` gives the response 0")
  expect_refusal(count_lines(y ~ x + offset(w), d, through = c(0, 1)), "offset")
  shared <- coef(count_lines(y ~ x + w, d, k = 2, parallel = ~w))
  expect_equal(shared[1, "w"], shared[2, "w"])
})

test_that("a fit whose family is not that of its model is damaged", {
  fit <- count_lines(y ~ x, two_classes(50), k = 1)
  fit$settings$family$link <- "sqrt"
  expect_refusal(coef(fit), "damaged at `family`")
})
