test_that("for one regression, Anova() gives lm()'s tests of both types", {
  skip_if_not_installed("car")
  set.seed(1)
  d <- data.frame(x = runif(90), f = gl(3, 30), y = rnorm(90))
  known <- lm(y ~ x * f, d)
  fit <- regress(y ~ x * f, d, k = 1, outliers = FALSE, sigma = sigma(known))
  terms <- c("x", "f", "x:f")
  for (type in 2:3) {
    own <- car::Anova(fit, type, "F", vcov. = vcov(known))
    expect_equal(own[terms, ], car::Anova(known, type = type)[terms, -1], ignore_attr = TRUE)
  }
})

test_that("Anova() tests a term in every line, and counts a shared coefficient once", {
  skip_if_not_installed("car")
  set.seed(1)
  fit <- two_regressions()
  own <- c("1:b", "2:b")
  wald <- mahalanobis(coef(fit)[, "b"], c(0, 0), vcov(fit)[own, own])
  expect_equal(unlist(car::Anova(fit)["b", 1:2]), c(Df = 2, Chisq = wald))
  shared <- two_regressions(parallel = ~b)
  wald <- coef(shared)[1, "b"]^2 / vcov(shared)["1:b", "1:b"]
  expect_equal(unlist(car::Anova(shared)["b", 1:2]), c(Df = 1, Chisq = wald))
  expect_refusal(car::Anova(fit, vcov. = diag(2)), "the 6 rows")
  expect_refusal(car::Anova(lineclust(exact_corner(), k = 0)), "no line")
})

test_that("hypotheses, ratios and contrasts take the coefficients line by line", {
  for (package in c("car", "multcomp")) skip_if_not_installed(package)
  set.seed(1)
  fit <- two_regressions()
  slopes <- unname(coef(fit)[, "a"])
  variance <- vcov(fit)[c("1:a", "2:a"), c("1:a", "2:a")]
  wald <- diff(slopes)^2 / sum(variance * c(1, -1, -1, 1))
  expect_equal(car::linearHypothesis(fit, "1:a = 2:a")$Chisq[2], wald)
  expect_equal(car::linearHypothesis(fit, c(0, 1, 0, 0, -1, 0))$Chisq[2], wald)
  expect_equal(summary(multcomp::glht(fit, "`1:a` - `2:a` = 0"))$test$tstat[[1]]^2, wald)
  gradient <- c(1 / slopes[2], -slopes[1] / slopes[2]^2)
  ratio <- car::deltaMethod(fit, "b / e", parameterNames = letters[1:6])
  expect_equal(ratio$Estimate, slopes[1] / slopes[2])
  expect_equal(ratio$SE, sqrt(drop(gradient %*% variance %*% gradient)))
  expect_equal(car::deltaMethod(fit, "`1:a` / `2:a`")$SE, ratio$SE)
  expect_equal(car::Confint(fit), cbind(Estimate = c(t(coef(fit))), confint(fit)))
})

test_that("coeftest() and coefci() agree with the summary, without aliased terms", {
  skip_if_not_installed("lmtest")
  set.seed(1)
  d <- transform(lines_of(fan_of()), twice = 2 * a)
  fit <- suppressMessages(regress(y ~ a + twice, d, k = 3))
  table <- na.omit(summary(fit)$coefficients)
  expected <- as.matrix(table[c("estimate", "std.error", "statistic", "p.value")])
  expect_equal(lmtest::coeftest(fit)[, ], expected, ignore_attr = TRUE)
  expect_equal(lmtest::coefci(fit, "2:a"), confint(fit, "2:a"))
})

test_that("imputations are pooled only if their lines are the same lines", {
  skip_if_not_installed("mice")
  set.seed(1)
  known <- replace(rep(NA, 120), c(1:3, 61:63), rep(c("low", "high"), each = 3))
  tables <- replicate(3, lines_of(bands_of()[1:2, ]), simplify = FALSE)
  fits <- lapply(tables, function(d) regress(y ~ a, d, k = 2, labels = known))
  pooled <- mice::pool(fits)$pooled
  expect_equal(pooled$estimate, rowMeans(sapply(fits, function(fit) c(t(coef(fit))))))
  expect_equal(pooled$ubar, unname(rowMeans(sapply(fits, function(fit) diag(vcov(fit))))))
  unnamed <- lapply(tables, function(d) regress(y ~ a, d, k = 2))
  expect_refusal(mice::pool(unnamed), "cannot be pooled")
})
