test_that("sigma(), formula() and model.frame() give the noise and what was fitted", {
  set.seed(1)
  data <- known_cross(0.03)
  fit <- lineclust(y ~ x, data)
  expect_near(sigma(fit), c(0.03, 0.03), 0.006)
  expect_equal(formula(fit), y ~ x, ignore_formula_env = TRUE)
  expect_equal(model.frame(fit), model.frame(lm(y ~ x, data)), ignore_formula_env = TRUE)
  expect_equal(model.frame(lineclust(data)), data)
  expect_refusal(formula(lineclust(data)), "not made from a formula")
})

test_that("the verbs that describe the data answer as they do for lm()", {
  data <- transform(MASS::whiteside, Temp = replace(Temp, 3, NA), w = rep(1:2, 28))
  rownames(data) <- paste0("week", 1:56)
  model <- log(Gas) ~ Temp * Insul
  fit <- lineclust(model, data, k = 1, weights = w, na.action = na.omit)
  peer <- lm(model, data, weights = w, na.action = na.omit)
  verbs <- list(
    model.matrix, na.action, weights, labels, case.names, nobs, as.formula,
    function(x) model.response(model.frame(x)), function(x) model.weights(model.frame(x)),
    function(x) attr(terms(x), "factors"),
    function(x) model.matrix(x, data = droplevels(data[40:45, ])),
    function(x) c(model.frame(x, data = data[20:30, ]))[1:3]
  )
  for (verb in verbs) expect_equal(verb(fit), verb(peer), ignore_formula_env = TRUE)
  expect_identical(variable.names(fit)[-1], variable.names(peer)[-1])
  expect_refusal(model.frame(fit, data = data["Gas"]), "`data` lacks")
})

test_that("na.action = NULL keeps every row in place", {
  data <- transform(cars, speed = replace(speed, 3, NA))
  fit <- lineclust(dist ~ speed, data, k = 1, na.action = NULL)
  expect_identical(which(is.na(fit$cluster)), 3L)
  expect_null(na.action(fit))
})

test_that("without a formula the last column is taken for the response", {
  fit <- lineclust(cars, k = 1)
  expect_equal(model.matrix(fit), model.matrix(dist ~ speed, cars), ignore_attr = TRUE)
  expect_equal(c(model.matrix(fit, data = list(dist = 1, speed = 7))), c(1, 7))
  expect_equal(model.frame(fit, data = cars[1:3, 2:1]), cars[1:3, ])
  expect_identical(labels(fit), "speed")
  expect_refusal(terms(fit), "not made from a formula")
})
