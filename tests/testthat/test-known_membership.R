# y = x and y = `gap` - x, with the log odds (w - 10) / 2 for the second.
leaning_rows <- function(n = 300, gap = 20, sd = 0.3) {
  d <- data.frame(x = stats::rnorm(n), w = stats::rnorm(n, 10, 3), f = gl(2, 1, n))
  d$z <- 1 + stats::rbinom(n, 1, stats::plogis((d$w - 10) / 2))
  d$y <- ifelse(d$z == 1, d$x, gap - d$x) + stats::rnorm(n, 0, sd)
  d
}

test_that("for lines far apart the log odds and their errors are those of glm()", {
  set.seed(1)
  d <- leaning_rows()
  for (noise in c("response", "all")) {
    fit <- lineclust(y ~ x, d, noise = noise, membership = ~ w + f)
    plain <- update(fit, membership = NULL)
    known <- stats::glm(fit$cluster == 2 ~ w + f, stats::binomial, d)
    odds <- coef(fit, "membership")
    expect_identical(dimnames(odds), list(c("1", "2"), c("intercept", "w", "f2")))
    expect_equal(unname(odds), unname(rbind(0, coef(known))), tolerance = 1e-3)
    expect_near(confint(fit, "membership"), stats::confint.default(known), 0.01)
    expect_near(logLik(fit) - logLik(plain), (known$null.deviance - known$deviance) / 2, 0.01)
    expect_equal(attr(logLik(fit), "df") - attr(logLik(plain), "df"), 2)
  }
  expect_output(print(summary(fit)), "Log odds of membership, against line 1")
})

test_that("for crossing lines the posterior and the errors follow from the likelihood", {
  set.seed(2)
  d <- leaning_rows(1000, gap = 0, sd = 0.4)
  fit <- regress(y ~ x, d, k = 2, outliers = FALSE, sigma = 0.4, membership = ~w)
  joint <- function(theta) {
    second <- stats::plogis(theta[5] + theta[6] * d$w)
    density <- function(at) stats::dnorm(d$y, at[1] + at[2] * d$x, exp(at[3]))
    cbind((1 - second) * density(theta[c(1, 2, 7)]), second * density(theta[c(3, 4, 8)]))
  }
  theta <- c(t(coef(fit)), coef(fit, "membership")[2, ], log(sigma(fit)))
  expect_near(predict(fit, d, type = "posterior"), proportions(joint(theta), 1), 1e-8)
  expect_near(logLik(fit), sum(log(rowSums(joint(theta)))), 1e-6)
  curvature <- stats::optimHess(theta, function(theta) -sum(log(rowSums(joint(theta)))))
  errors <- c(sqrt(diag(vcov(fit))), summary(fit)$membership$std.error)
  expect_near(errors / sqrt(diag(solve(curvature)))[1:6], rep(1, 6), 0.05)
})

test_that("a group counts once, a weight as repeats, and an outlier not at all", {
  set.seed(3)
  d <- transform(leaning_rows(100), id = 1:100)
  odds <- function(...) {
    fit <- regress(y ~ x, ..., k = 2, membership = ~w)
    coef(fit, "membership")[2, "w"] * sign(coef(fit)[1, "slope"])
  }
  known <- function(d) coef(stats::glm(z == 2 ~ w, stats::binomial, d))[["w"]]
  repeated <- d[c(1:100, rep(1:30, 2)), ]
  expect_equal(odds(repeated, group = id), known(d), tolerance = 0.01)
  expect_equal(odds(d, weights = rep(c(3, 1), c(30, 70))), known(repeated), tolerance = 0.01)
  wild <- transform(d, y = replace(y, 1:4, c(-40, -25, 45, 60)))
  expect_equal(odds(wild), known(d[-(1:4), ]), tolerance = 0.01)
})

test_that("a covariate that separates the lines leaves finite odds", {
  set.seed(4)
  fit <- regress(y ~ x, leaning_rows(), k = 2, membership = ~ factor(z))
  expect_true(all(is.finite(confint(fit, "membership"))))
  expect_gt(abs(coef(fit, "membership")[2, 2]), 10)
})

test_that("draws follow the odds, and anova() tests them", {
  set.seed(5)
  fit <- regress(y ~ x, leaning_rows(), k = 2, membership = ~w)
  drawn <- simulate(fit, n = 5000)[[1]]
  again <- stats::glm(.cluster == 2 ~ w, stats::binomial, drawn)
  expect_equal(coef(again)[["w"]], coef(fit, "membership")[2, "w"], tolerance = 0.1)
  d <- leaning_rows(100)
  fit <- regress(y ~ x, d, k = 2, membership = ~w)
  expect_equal(anova(fit, regress(y ~ x, d, k = 2), times = 3)$`Pr(>LR)`[2], 1 / 4)
  expect_refusal(anova(fit, regress(y ~ x, d, k = 2, membership = ~f)), "each allow something")
})

test_that("covariates follow `subset` and `na.action`, and new data need them", {
  set.seed(6)
  d <- transform(leaning_rows(), g = gl(3, 100), w = replace(w, 150, NA))
  expect_refusal(lineclust(y ~ x, d, membership = ~w), "`w` is NA in row 150")
  fit <- lineclust(y ~ x, d, membership = ~ w + g, subset = g != 1, na.action = stats::na.exclude)
  expect_identical(colnames(coef(fit, "membership")), c("intercept", "w", "g3"))
  expect_identical(predict(fit, d[101:300, ]), fit$cluster)
  expect_identical(which(is.na(fit$cluster)), 50L)
  expect_refusal(predict(fit, d[c("x", "y")]), "needs the column\\(s\\) `w`, `g`")
  expect_identical(nrow(predict(fit, list(x = 0), interval = "prediction")), fit$k)
})

test_that("`membership` is refused unless its terms can be estimated", {
  set.seed(7)
  d <- leaning_rows()
  for (bad in c(~1, ~ w - 1, ~ w | f, ~ w + offset(x))) {
    expect_refusal(lineclust(y ~ x, d, membership = bad), "`membership` takes one or more terms")
  }
  expect_refusal(lineclust(y ~ x, d, membership = "w"), "must be a formula")
  expect_refusal(lineclust(y ~ x, d, membership = ~ w + I(2 * w)), "aliased")
  expect_refusal(lineclust(y ~ x | f, d, membership = ~w), "in one `group`")
  expect_refusal(lineclust(y ~ x, d, k = 2, membership = ~ gl(150, 2)), "limit of 200")
  expect_refusal(coef(lineclust(y ~ x, d), "membership"), "no covariates")
})

test_that("lines in three columns have a summary, whose odds have no standard errors", {
  set.seed(1)
  t <- runif(200)
  side <- rep(c(-1, 1), 100)
  w <- rnorm(200)
  fit <- lineclust(cbind(t, u = side * t, side) + rnorm(600, 0, 0.03), membership = ~w)
  expect_equal(summary(fit)$membership$std.error, c(NA_real_, NA_real_))
  expect_output(print(summary(fit)), "2 lines")
})
