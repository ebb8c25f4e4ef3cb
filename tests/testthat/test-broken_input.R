set.seed(1)

test_that("along, joined, slopes and k are checked", {
  d <- cbind(hockey_stick(30), w = 30:1 %% 4, f = gl(2, 15), text = "a")
  for (along in list("x", y ~ x, ~ x + w, ~ x:w, ~1, ~.)) {
    expect_refusal(lineclust(y ~ x, d, along = along), "one-sided formula of one variable")
  }
  expect_refusal(lineclust(y ~ x, d, along = ~f), "numbers, dates or times")
  expect_refusal(lineclust(y ~ x, d, along = ~text), "text")
  expect_refusal(lineclust(y ~ x, d, along = ~absent), "absent")
  expect_refusal(lineclust(y ~ x, d, along = ~y), "response")
  expect_refusal(along_x(d, formula = ~ x + y), "needs a response")
  expect_refusal(along_x(d, formula = y ~ x - 1), "intercept")
  expect_refusal(along_x(d, formula = y ~ log(x)), "another form")
  expect_refusal(along_x(d, joined = NA), "`joined`")
  for (slopes in list("a", c(NA, Inf), c(NaN, 0), double(), TRUE, list(1, 2))) {
    expect_refusal(along_x(d, slopes = slopes), "`slopes` must")
  }
  expect_refusal(along_x(d, slopes = c(0, 0)), "one slope")
  expect_refusal(along_x(d, slopes = c(NA, 0), k = 3), "must be 2")
  expect_refusal(along_x(d, formula = y ~ 1, slopes = c(NA, 0)), "among the formula's terms")
  expect_refusal(along_x(d, k = 0), "from 1")
  expect_refusal(along_x(d, k = 16), "30 distinct values .* 16 lines need 32")
  expect_refusal(along_x(d, subset = x > 2), "0 distinct values")
  expect_refusal(along_x(d, formula = I(1e200 * y) ~ x), "Rescale")
  expect_refusal(along_x(d, family = poisson), "counts")
  expect_refusal(along_x(d, family = gaussian, outliers = TRUE), "`outliers`")
  expect_refusal(lineclust(y ~ x, d, joined = FALSE), "`joined` .* `along`")
  expect_refusal(lineclust(d[1:2], slopes = c(NA, 0)), "`slopes` .* `along`")
})

test_that("each argument for mixtures is refused by name", {
  d <- hockey_stick(30)
  arguments <- list(
    dim = 1, sigma = 1, resolution = 0, through = TRUE, parallel = TRUE, se = 1, se_cor = 0,
    group = rep(1:2, 15), labels = rep(1:2, 15), max_sigma = 1, max_gap = 1, direction = 1:2,
    membership = ~x, random = ~1, noise = "all"
  )
  for (name in names(arguments)) {
    call <- c(list(y ~ x, d, along = ~x), arguments[name])
    expect_refusal(do.call(lineclust, call), paste0("`", name, "`"))
  }
  expect_refusal(along_x(d, formula = y ~ x | rep(1:2, 15)), "`group`")
})

test_that("without a formula the last column is the response", {
  d <- hockey_stick()
  fit <- lineclust(as.matrix(d), 2, along = ~x)
  expect_identical(coef(fit), coef(along_x(d, k = 2)))
  expect_identical(update(fit, k = 3)$k, 3L)
  expect_refusal(lineclust(unname(as.matrix(d)), along = ~x), "names")
})

test_that("incomplete rows keep their place, and subset and na.action choose rows", {
  d <- hockey_stick()
  d$x[3] <- d$y[50] <- NA
  fit <- along_x(d, k = 2)
  expect_identical(which(is.na(fit$cluster)), c(3L, 50L))
  expect_identical(which(is.na(fitted(fit))), c(3L, 50L))
  expect_identical(coef(along_x(d, k = 2, na.action = na.omit)), coef(fit))
  expect_identical(coef(along_x(d, subset = x > 0.2)), coef(along_x(d[21:100, ])))
  expect_identical(which(is.na(along_x(d, formula = y ~ 1)$cluster)), c(3L, 50L))
})

test_that("levels keep the user's formula, and other terms one coefficient", {
  d <- data.frame(x = 1:90, w = rnorm(90), f = gl(3, 1, 90))
  d$y <- 30 * (d$x > 40) + d$w + rnorm(90)
  fit <- along_x(d, formula = y ~ w * f, k = 2, family = gaussian)
  peer <- lm(y ~ 0 + factor(x > 40) + w * f, d)
  expect_equal(c(coef(fit)), unname(c(coef(peer)[1:2], rep(coef(peer)[-1:-2], each = 2))))
  expect_identical(colnames(coef(fit)), c("intercept", names(coef(peer))[-1:-2]))
  expect_identical(deparse(formula(fit)), "y ~ w * f")
  expect_identical(deparse(formula(along_x(d, formula = y ~ x + w))), "y ~ x + w")
  curved <- along_x(d, formula = y ~ poly(w, 2))
  expect_equal(model.matrix(curved, data = d[1:5, ])[, 3], model.matrix(curved)[1:5, 3])
  expect_equal(predict(fit, d[c(1, 90), ], "mean"), unname(fitted(peer)[c(1, 90)]))
  expect_message(aliased <- along_x(d, formula = y ~ x + w + I(2 * w)), "aliased")
  expect_true(all(is.na(coef(aliased)[, "I(2 * w)"])))
})

test_that("breaks and their limits come in the class of x", {
  y <- rep(c(0, 50), each = 20) + runif(40)
  for (x in list(as.Date("2024-01-01") + 2 * 1:40, .POSIXct(2 * 1:40, "Asia/Tokyo"))) {
    fit <- along_x(data.frame(x, y), formula = y ~ 1, k = 2)
    expect_equal(breaks_of(fit), x[20] + 1)
    expect_equal(unname(as.list(confint(fit, "breaks"))), list(x[20], x[21]))
    expect_identical(predict(fit, data.frame(x = x[20:21])), 1:2)
  }
  expect_refusal(predict(fit, data.frame(x = Sys.Date())), "POSIXct")
})
