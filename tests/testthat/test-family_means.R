set.seed(1)

test_that("one line is glm(), in its estimates, likelihood, residuals and predictions", {
  cases <- list(
    list(dist ~ speed + offset(speed / 2), cars, gaussian()),
    list(dist ~ speed, cars, gaussian("log")),
    list(breaks ~ wool + tension, warpbreaks, poisson("sqrt")),
    list(breaks ~ tension - 1, warpbreaks, poisson()),
    list(breaks ~ offset(log(as.integer(tension))), warpbreaks, poisson()),
    list(factor(am) ~ wt, mtcars, binomial()),
    list(cbind(ncases, ncontrols) ~ alcgp, esoph, binomial("cloglog"))
  )
  for (case in cases) {
    known <- glm(case[[1]], case[[3]], case[[2]], control = list(epsilon = 1e-13, maxit = 100))
    fit <- lineclust(case[[1]], case[[2]], k = 1, family = case[[3]])
    same <- function(value_of, ...) {
      values <- lapply(list(fit, known), function(model) as.vector(value_of(model, ...)))
      expect_equal(values[[1]], values[[2]], tolerance = 1e-5)
    }
    for (value_of in c(coef, vcov, logLik, BIC, deviance, df.residual, fitted, rstandard)) {
      same(value_of)
    }
    for (type in c("response", "pearson", "deviance")) same(residuals, type = type)
    for (type in c("response", "link")) same(predict, case[[2]][1:3, ], type = type)

    link <- predict(known, se.fit = TRUE)
    quantile <- qt(0.95, if (case[[3]]$family == "gaussian") df.residual(known) else Inf)
    expect_equal(
      predict(fit, interval = "confidence", level = 0.9)$upr,
      unname(case[[3]]$linkinv(link$fit + quantile * link$se.fit)), tolerance = 1e-5
    )
  }
})

test_that("one normal line has the prediction interval and the noise of lm()", {
  fit <- lineclust(dist ~ speed, cars, k = 1, family = gaussian)
  known <- lm(dist ~ speed, cars)
  expect_equal(
    as.matrix(predict(fit, cars, interval = "prediction")[3:5]),
    predict(known, cars, interval = "prediction"),
    ignore_attr = TRUE
  )
  expect_equal(sigma(fit), sigma(known))
})

test_that("the likelihood and the posterior are the textbook's", {
  d <- two_classes()
  expect_textbook <- function(fit, density) {
    joint <- density * shares_of(fit)
    expect_equal(c(logLik(fit)), sum(log(rowSums(joint))))
    expect_equal(predict(fit, d, type = "posterior"), joint / rowSums(joint), ignore_attr = TRUE)
  }
  rates <- count_lines(events ~ x + offset(log(years)), d, k = 2, membership = ~w)
  means <- d$years * exp(predictors_on_x(rates, d))
  expect_textbook(rates, dpois(d$events, means))
  expect_equal(predict(rates, d, type = "mean"), rowSums(means * shares_of(rates)))
  expect_equal(predict(rates, d, type = "distance"), abs(d$events - means))
  expect_equal(fitted(rates), means[cbind(1:200, rates$cluster)])
  expect_identical(sigma(rates), c(NA_real_, NA_real_))

  hits <- lineclust(hits / n ~ x, d, k = 2, weights = n, family = binomial)
  expect_textbook(hits, dbinom(d$hits, d$n, plogis(predictors_on_x(hits, d))))
  normal <- lineclust(level ~ x, d, k = 2, family = gaussian)
  noise <- rep(sigma(normal), each = 200)
  expect_textbook(normal, dnorm(d$level, predictors_on_x(normal, d), noise))
  expect_identical(attr(logLik(normal), "df"), 7)
})

test_that("the rows of a group share one draw of the line", {
  d <- two_classes()
  fit <- count_lines(y ~ x | id, d, k = 2)
  within <- exp(rowsum(dpois(d$y, exp(predictors_on_x(fit, d)), log = TRUE), d$id))
  expect_equal(c(logLik(fit)), sum(log(within %*% shares_of(fit)[1, ])))
})

test_that("k has the least BIC, and the probabilities follow from it", {
  d <- two_classes()
  fit <- count_lines(y ~ x, d, k = 1:3)
  bic <- vapply(1:3, function(k) BIC(count_lines(y ~ x, d, k = k)), 1)
  expect_identical(fit$k, which.min(bic))
  expect_equal(fit$criterion$criterion, bic)
  expect_equal(fit$criterion$probability, proportions(exp((min(bic) - bic) / 2)))
})

test_that("a fuller model never fits worse", {
  d <- two_classes(100)
  reached <- function(...) c(logLik(count_lines(y ~ x, d, ...)))
  logs <- c(
    reached(k = 1), reached(k = 2, parallel = TRUE), reached(k = 2), reached(k = 3),
    reached(k = 3, membership = ~w)
  )
  expect_gt(min(diff(logs)), -0.01)
})

test_that("the maximum and its standard errors are those of flexmix", {
  skip_if_not_installed("flexmix")
  d <- two_classes()
  fit <- count_lines(y ~ x, d, k = 2)
  peer <- flexmix::flexmix(y ~ x, d,
    cluster = fit$cluster, model = flexmix::FLXMRglm(family = "poisson"),
    control = list(tolerance = 1e-12)
  )
  expect_near(logLik(fit), peer@logLik, 1e-4)
  expect_near(t(coef(fit)), flexmix::parameters(peer), 1e-3)
  errors <- sqrt(diag(flexmix::refit(peer)@vcov))[1:4]
  expect_near(sqrt(diag(vcov(fit))) / errors, rep(1, 4), 0.02)
})

test_that("90% intervals hold the slopes, the means and new counts about that often", {
  new <- data.frame(x = 0.3)
  means <- exp(c(0.5, 3) + c(1.2, -0.8) * new$x)
  held <- replicate(60, {
    fit <- count_lines(y ~ x, two_classes(), k = 2)
    fit <- reorder(fit, order(-coef(fit)[, "slope"]))
    holds <- function(limits, truth) mean(limits[, 1] <= truth & truth <= limits[, 2])
    limits <- function(interval) predict(fit, new, interval = interval, level = 0.9)[4:5]
    counts <- limits("prediction")
    c(
      holds(confint(fit, "slope", level = 0.9), c(1.2, -0.8)), holds(limits("confidence"), means),
      mean(ppois(counts$upr, means) - ppois(counts$lwr - 1, means))
    )
  })
  # The first two rates have a standard error of 0.027. Limits in whole numbers hold a little more.
  expect_near(rowMeans(held)[1:2], c(0.88, 0.88), 0.105)
  expect_near(mean(held[3, ]), 0.94, 0.04)
})

test_that("the tidiers, the crossing and other packages work on the right scales", {
  d <- two_classes()
  fit <- lineclust(events ~ x + offset(log(years)), d, k = 2, family = poisson)
  lines <- coef(fit)
  at <- -diff(lines[, "intercept"]) / diff(lines[, "slope"])
  expect_equal(
    unlist(summary(fit)$crossings[c("at.x", "at.events")]), c(at, exp(sum(lines[1, ] * c(1, at)))),
    ignore_attr = TRUE
  )
  expect_equal(drop1(fit)$AIC, c(AIC(fit), AIC(update(fit, . ~ . - x))))

  skip_if_not_installed("generics")
  added <- generics::augment(fit, d)
  expect_equal(added$.fitted, fitted(fit))
  expect_equal(added$.resid, d$events - fitted(fit))
  terms <- generics::tidy(fit, by = "term")
  expect_equal(terms$p.value, 2 * pnorm(-abs(c(t(lines)) / terms$std.error)))

  skip_if_not_installed("emmeans")
  new <- list(x = 1, years = 2)
  means <- summary(emmeans::emmeans(fit, ~line, at = new, type = "response"))
  expect_equal(means$rate, 2 * exp(unname(rowSums(lines))))
  expect_equal(means$asymp.UCL, predict(fit, new, interval = "confidence")$upr)

  skip_if_not_installed("car")
  one <- car::Anova(count_lines(breaks ~ wool + tension, warpbreaks, k = 1))
  known <- car::Anova(glm(breaks ~ wool + tension, poisson, warpbreaks), test.statistic = "Wald")
  expect_equal(one$Chisq, known$Chisq, tolerance = 1e-4)
})

test_that("a mixture saved in format 4 gives the answers that it gave then", {
  for (case in readRDS(test_path("fixtures", "format-4-family.rds"))) {
    expect_identical(case$fit$format, 4L)
    expect_same_answers(case)
  }
})
