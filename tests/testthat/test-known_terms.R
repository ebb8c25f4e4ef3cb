# Two regressions far apart, with their own slopes on `a`, and one on `b` and on the factor `f`.
sharing_rows <- function(n = 200) {
  d <- data.frame(a = stats::runif(n, 1, 2), b = stats::rnorm(n), f = gl(3, 1, n), z = gl(2, n / 2))
  d$y <- c(1, 9)[d$z] * d$a + 0.7 * d$b + c(0, 0.5, 1)[d$f] + stats::rnorm(n, 0, 0.2)
  d
}

test_that("shared terms have the coefficients and covariance of lm() with the classes", {
  set.seed(1)
  d <- sharing_rows()
  fit <- lineclust(y ~ a + b + f, d, k = 2, outliers = FALSE, parallel = ~ b + f, sigma = 0.2)
  known <- stats::lm(y ~ 0 + z + z:a + b + f, d)
  order <- lines_for(fit, d$z)
  for (j in 1:2) {
    terms <- c(paste0("z", j, c("", ":a")), "b", "f2", "f3")
    expect_near(coef(fit)[order[j], ], coef(known)[terms], 1e-6)
    own <- 5 * (order[j] - 1) + 1:5
    expect_near(vcov(fit)[own, own], 0.2^2 * summary(known)$cov.unscaled[terms, terms], 1e-7)
  }
  expect_equal(df.residual(fit), df.residual(known))
  expect_equal(attr(logLik(update(fit, parallel = NULL)), "df") - attr(logLik(fit), "df"), 3)
  expect_output(print(fit), "share the coefficients of b, f2, f3")
})

test_that("terms are shared with k chosen, outliers, no intercept, a dot, or no formula", {
  set.seed(2)
  d <- sharing_rows()
  wild <- transform(d, y = replace(y, 1:2, c(-30, 60)))
  fit <- lineclust(y ~ a + b + f, wild, parallel = ~ . - a)
  expect_identical(c(fit$k, fit$cluster[1:2]), c(2L, 0L, 0L))
  expect_equal(coef(fit)[1, -(1:2)], coef(fit)[2, -(1:2)], tolerance = 1e-10)

  rays <- lineclust(y ~ a + b - 1, d, k = 2, parallel = ~b, sigma = 0.5)
  known <- summary(stats::lm(y ~ 0 + z:a + b, d))
  expect_near(coef(rays)[, "b"], rep(coef(known)["b", 1], 2), 1e-6)
  expect_near(vcov(rays)["1:b", "2:b"], 0.5^2 * known$cov.unscaled["b", "b"], 1e-8)

  columns <- lineclust(d[c("a", "b", "y")], k = 2, noise = "response", parallel = ~b)
  expect_equal(coef(columns), coef(lineclust(y ~ a + b, d, k = 2, parallel = ~b)))
})

test_that("anova() takes more shared terms as the simpler model, and drop1() keeps them", {
  set.seed(3)
  d <- sharing_rows()
  some <- lineclust(y ~ a + b, d, k = 2, parallel = ~b)
  all <- update(some, parallel = ~ a + b)
  expect_equal(coef(all), coef(regress(y ~ a + b, d, k = 2, parallel = TRUE)))
  expect_equal(anova(some, all, times = 3)$`Pr(>LR)`[2], 1 / 4)
  expect_refusal(anova(some, update(some, parallel = ~a)), "each allow something")
  expect_identical(rownames(drop1(some)), c("<none>", "a"))
})

test_that("a formula for `parallel` is refused unless it names terms of a regression", {
  set.seed(4)
  d <- sharing_rows()
  expect_refusal(lineclust(y ~ a + b, d, parallel = ~f), "`parallel` names `f`")
  expect_refusal(lineclust(y ~ a + b, d, parallel = ~1), "`parallel` names no term")
  expect_refusal(lineclust(y ~ a + b, d, parallel = y ~ b), "no left side")
  expect_refusal(lineclust(y ~ a + b, d, parallel = ~b, noise = "all"), "is for regressions")
  expect_refusal(lineclust(y ~ a + b, d, parallel = ~b, through = TRUE), "`through = TRUE`")
})
