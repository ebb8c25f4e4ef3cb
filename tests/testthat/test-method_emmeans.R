skip_if_not_installed("emmeans")

test_that("for one regression the means are those of lm(), on either scale", {
  set.seed(1)
  d <- data.frame(x = runif(120, 1, 5), f = gl(3, 40), size = runif(120, 1, 2))
  d$y <- exp(d$x / 2 + as.integer(d$f) + runif(120, -0.2, 0.2)) * d$size
  formula <- log(y) ~ poly(x, 2) + f + offset(log(size))
  means <- function(fit) {
    grid <- emmeans::emmeans(fit, ~f, at = list(size = 2), offset = log(2), type = "response")
    as.data.frame(summary(grid))[-1]
  }
  expect_equal(
    means(lineclust(formula, d, k = 1, outliers = FALSE)), means(do.call(lm, list(formula, d))),
    tolerance = 1e-4, ignore_attr = TRUE
  )
})

test_that("the lines are a factor, whose slopes and heights are compared", {
  set.seed(1)
  d <- known_cross()
  for (fit in list(regress(y ~ x, d, k = 2), lineclust(y ~ x, d, k = 2), lineclust(d, k = 2))) {
    estimate <- function(contrast) {
      c(sum(contrast * t(coef(fit))), sqrt(contrast %*% vcov(fit) %*% contrast))
    }
    found <- function(grid) unlist(summary(pairs(grid))[c("estimate", "SE")], use.names = FALSE)
    expect_equal(found(emmeans::emtrends(fit, ~line, var = "x")), estimate(c(0, 1, 0, -1)))
    expect_equal(found(emmeans::emmeans(fit, ~line, at = list(x = 2))), estimate(c(1, 2, -1, -2)))
  }
})

test_that("a line's interval is that of confint(), whatever its predictor is called", {
  set.seed(1)
  fit <- regress(y ~ line, stats::setNames(known_cross(), c("line", "y")), k = 2)
  slopes <- summary(emmeans::emtrends(fit, ~.line, var = "line"))
  expect_equal(cbind(slopes$lower.CL, slopes$upper.CL), unname(confint(fit, "slope")))
})

test_that("a level that a line never meets has no mean on it", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(20, 1)))
  d$f <- factor(ifelse(d$z == 1, c("p", "q"), "p"))
  fit <- suppressMessages(regress(y ~ a + f, d, k = 2, labels = z))
  means <- summary(emmeans::emmeans(fit, ~ f * line, nesting = NULL))
  expect_identical(is.na(means$emmean), c(FALSE, FALSE, FALSE, TRUE))
})

test_that("transformed variables that the fit does not keep are found again, if unchanged", {
  local_workspace(shells = MASS::crabs)
  fit <- lineclust(log(CW) ~ log(FL), shells, k = 2, subset = sex == "M")
  slopes <- summary(emmeans::emtrends(fit, ~line, var = "log(FL)"))
  assign("shells", MASS::crabs[200:1, ], globalenv())
  expect_refusal(emmeans::recover_data(fit), "`FL`.*gone or changed")
  expect_equal(slopes[[2]], unname(coef(fit)[, "slope"]))
})
