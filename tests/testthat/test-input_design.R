mixed_data <- function(n = 240) {
  d <- data.frame(
    a = rnorm(n), b = runif(n, 1, 3), f = gl(3, 1, n, labels = c("u", "v", "w")),
    o = gl(4, n / 4, ordered = TRUE), flag = runif(n) > 0.5, text = sample(c("p", "q"), n, TRUE),
    day = as.Date("2020-01-01") + seq_len(n)
  )
  d$y <- d$a + d$b^2 + as.integer(d$f) + rnorm(n, 0, 0.5)
  d
}

one_line <- function(formula, data, ...) regress(formula, data, k = 1, outliers = FALSE, ...)

test_that("every kind of term gives lm()'s coefficients, intervals and predictions", {
  set.seed(1)
  d <- mixed_data()
  formulas <- c(
    y ~ a, y ~ f, y ~ a * f, y ~ a:f, y ~ o + flag + text, y ~ poly(b, 3) + a, y ~ day + a,
    y ~ splines::ns(b, 3) * f, y ~ a + I(a^2) + offset(b^2), log(y + 5) ~ log(b), y ~ .
  )
  for (formula in formulas) {
    fit <- one_line(formula, d)
    known <- lm(formula, d)
    expect_equal(c(coef(fit)), unname(coef(known)))
    expect_equal(unname(confint(fit)), unname(confint(known)), tolerance = 1e-5)
    expect_equal(BIC(fit), BIC(known))
    expect_equal(fitted(fit), unname(fitted(known)))
    new <- d[c(1, 2, 200), names(d) != "y"]
    expect_equal(c(predict(fit, new, type = "response")), unname(predict(known, new)))
  }
})

test_that("columns are named and coded as in lm(), with any contrasts or no intercept", {
  set.seed(1)
  d <- mixed_data()
  sums <- list(f = "contr.sum")
  fit <- one_line(y ~ a * f, d, contrasts = sums)
  known <- lm(y ~ a * f, d, contrasts = sums)
  expect_equal(coef(fit)[1, -1], coef(known)[-1])
  expect_equal(model.matrix(fit), model.matrix(known))
  fit <- one_line(y ~ f / a - 1, d)
  expect_equal(coef(fit)[1, ], coef(lm(y ~ f / a - 1, d)))
  expect_equal(unname(vcov(fit)), unname(vcov(lm(y ~ f / a - 1, d))), tolerance = 1e-5)
})

test_that("contrasts that would be ignored are refused", {
  set.seed(1)
  d <- mixed_data()
  expect_refusal(one_line(y ~ a + f, d, contrasts = "contr.sum"), "`contrasts` must be a list")
  expect_refusal(one_line(y ~ a + f, d, contrasts = list(g = "contr.sum")), "factors `f`")
  expect_refusal(one_line(y ~ a, d, contrasts = list(f = "contr.sum")), "has none")
})

test_that("a term that is aliased in all the rows is NA, with a message", {
  set.seed(1)
  d <- mixed_data()
  formula <- y ~ a + I(2 * a) + b
  expect_message(fit <- one_line(formula, d), "I(2 * a)", fixed = TRUE)
  expect_equal(c(coef(fit)), unname(coef(lm(formula, d))))
  expect_equal(unname(vcov(fit, complete = FALSE)), unname(vcov(lm(formula, d), complete = FALSE)))
})

test_that("levels that no used row has are dropped", {
  set.seed(1)
  d <- mixed_data()
  fit <- lineclust(y ~ a + f, d, k = 1, outliers = FALSE, subset = f != "u")
  expect_equal(coef(fit)[1, -1], coef(lm(y ~ a + f, d, subset = f != "u"))[-1])
  expect_refusal(lineclust(y ~ a + f, d, subset = f == "u"), "`f` has 1 level")
})

test_that("new data may give a factor as text, but no new level and no other type", {
  set.seed(1)
  d <- mixed_data()
  fit <- one_line(y ~ a + f + flag, d)
  response <- function(...) c(predict(fit, data.frame(...), type = "response"))
  expect_equal(response(a = 0, f = c("w", NA), flag = FALSE), c(sum(coef(fit)[c(1, 4)]), NA))
  expect_refusal(response(a = 0, f = c("w", "x"), flag = TRUE), "new level `x` in row 2")
  expect_refusal(response(a = 0, f = "w", flag = 1), "`flag` in `newdata` must be logical")
  expect_refusal(response(a = "0", f = "w", flag = TRUE), "`a` is text")
})

test_that("what cannot be a regression's response or design is refused", {
  set.seed(1)
  d <- mixed_data()
  expect_refusal(regress(f ~ a, d), "response `f` holds categories")
  expect_refusal(regress(flag ~ a, d), "response `flag` holds categories")
  expect_refusal(regress(text ~ a, d), "response `text` is text")
  expect_refusal(regress(cbind(y, b) ~ a, d), "2 columns")
  expect_refusal(regress(y ~ format(a), d), "is text, not numbers")
  expect_refusal(regress(y ~ poly(a, 5), d[1:6, ]), "at least 7 points")
  expect_refusal(regress(y ~ factor(day), d), "239 columns")
  d$b[17] <- 0
  expect_refusal(regress(y ~ log(b) * f, d), "row 17")
})

test_that("NA as a level keeps its rows and gets a coefficient, as in lm()", {
  set.seed(1)
  d <- data.frame(x = runif(90), f = addNA(factor(rep(c("a", "b", NA), 30), c("a", "b", "unused"))))
  d$y <- d$x + as.integer(d$f) + rnorm(90, 0, 0.1)
  known <- lm(y ~ x + f, d)
  fit <- lineclust(y ~ x + f, d, k = 1, outliers = FALSE)
  expect_equal(nobs(fit), 90)
  expect_near(coef(fit), coef(known), 1e-6)
  expect_near(predict(fit, d[1:3, ], type = "response"), fitted(known)[1:3], 1e-6)
  is.na(d$f) <- 1
  expect_equal(nobs(update(fit, data = d)), 89)
})

test_that("a factor with too many levels is refused before any matrix is built", {
  d <- data.frame(x = 1:20000, y = sin(1:20000), f = gl(10000, 2), g = gl(20, 1000), h = gl(20, 1))
  built <- function(...) stop("contrasts were built")
  local_workspace(contr.tripwire = built)
  withr::local_options(contrasts = c("contr.tripwire", "contr.poly"))
  expect_refusal(lineclust(y ~ x + f, d), "`f` needs 9,999 columns")
  expect_refusal(lineclust(y ~ g * h, d), "`g:h` needs 361 columns")
})

test_that("a factor of many levels is taken if its contrasts are few", {
  set.seed(1)
  d <- data.frame(f = gl(300, 2), y = rep(1:300, each = 2) + rnorm(600))
  contrasts(d$f, 1) <- matrix(1:300)
  expect_near(coef(lineclust(y ~ f, d, k = 1, outliers = FALSE)), coef(lm(y ~ f, d)), 1e-6)
})
