test_that("data that come before the formula are told their place", {
  expect_refusal(lineclust(cars, dist ~ speed), "formula comes before the data")
  expect_refusal(lineclust(cars, dist ~ speed, k = 1, subset = speed > 5), "data = _")
  expect_refusal(lineclust(cars, formula = dist ~ speed), "formula comes before the data")
})

test_that("an argument in the wrong case is matched to the right one", {
  expect_refusal(lineclust(dist ~ speed, cars, K = 2), "Did you mean `k`")
  expect_refusal(lineclust(cars, K = 2), "Did you mean `k`")
})

test_that("too many predictors for planes point to regressions", {
  expect_refusal(lineclust(mpg ~ ., mtcars), "10 predictors.*noise = \"response\"")
})

test_that("a predictor of few values points to regressions, unless the noise was stated", {
  expect_message(lineclust(mpg ~ wt + am, mtcars, k = 1), "`am` takes only 2.*noise = \"response")
  expect_silent(lineclust(mpg ~ wt + am, mtcars, k = 1, noise = "all"))
  expect_silent(lineclust(mpg ~ wt + hp, mtcars, k = 1))
})

test_that("predict() names the type that needs no response, where that would help", {
  fit <- regress(dist ~ speed, cars, k = 1)
  expect_refusal(predict(fit, data.frame(speed = 10)), "lacks.*`dist`.*type = \"response\"")
  expect_refusal(predict(fit, data.frame(dist = 10)), "so that it has `dist`, `speed`.$")
})

test_that("predict() answers a request for standard errors with its intervals", {
  fit <- regress(dist ~ speed, cars, k = 1)
  expect_refusal(predict(fit, cars, type = "response", se = TRUE), "`interval = ")
  expect_refusal(predict(fit, se.fit = TRUE), "`interval = ")
})
