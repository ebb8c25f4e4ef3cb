test_that("update() changes the formula or the arguments", {
  set.seed(2)
  data <- known_cross()
  fit <- lineclust(y ~ x, data, k = 1)
  times <- 10
  expect_near(coef(update(fit, I(times * .) ~ ., k = NULL))[, "slope"], c(20, -10), 0.3)
  expect_equal(update(lineclust(data), k = 3)$k, 3)
  expect_equal(nobs(update(fit, data = data[1:50, ], subset = -(1:5))), 45)
  expect_refusal(update(fit, . ~ ., 2), "Name each")
  expect_refusal(update(lineclust(data), y ~ x), "not made from a formula")
  expect_refusal(lineclust(formula = y ~ x, data = data), "without a name")
})

test_that("an argument that was given by position is replaced, and NULL removes it", {
  set.seed(1)
  data <- known_cross()
  for (fit in list(lineclust(data, 3, FALSE), lineclust(y ~ x, data, 3, FALSE))) {
    expect_equal(update(fit, k = 1)$k, 1)
    expect_equal(update(fit, k = NULL)$k, 2)
    expect_false(update(fit, k = 1, evaluate = FALSE)$outliers)
  }
})

test_that("a formula keeps its own variables and functions, whatever the caller has", {
  set.seed(1)
  made_elsewhere <- function(unit) {
    x <- runif(50)
    y <- 3 * x + rnorm(50, 0, 0.01)
    rescale <- function(value) value * unit
    lineclust(rescale(y) ~ I(x / unit), k = 1)
  }
  fit <- made_elsewhere(2)
  x <- y <- 1:9
  unit <- 100
  rescale <- identity
  expect_near(coef(update(fit, . ~ .))[, "slope"], 12, 0.1)
  expect_near(coef(update(fit, outliers = FALSE))[, "slope"], 12, 0.1)
})

test_that("a group stays through a change of formula, unless another is given", {
  fit <- lineclust(weight ~ Time | Chick, ChickWeight[1:120, ], k = 1, noise = "response")
  expect_equal(formula(update(fit, log(.) ~ .)), log(weight) ~ Time | Chick, ignore_attr = TRUE)
  expect_identical(update(fit, group = Time)$given$group, ChickWeight$Time[1:120])
})

test_that("update() works where the package cannot be seen", {
  bare <- list2env(list(fit = lineclust(cars), cars = cars), parent = baseenv())
  expect_equal(evalq(stats::update(fit, k = 2), bare)$k, 2)
})
