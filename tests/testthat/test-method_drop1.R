test_that("step() picks lm()'s terms from local data, and stays a regression without its factor", {
  local_cars <- mtcars
  model <- mpg ~ wt + qsec + factor(gear)
  chosen <- step(lineclust(model, local_cars, k = 1, outliers = FALSE), trace = 0)
  known <- step(lm(model, local_cars), trace = 0)
  expect_identical(labels(chosen), labels(terms(known)))
  expect_near(coef(chosen), coef(known), 1e-6)
})

test_that("add1() and drop1() give lm()'s tests", {
  fit <- lineclust(mpg ~ wt + hp, mtcars, k = 1, outliers = FALSE, noise = "response")
  known <- lm(mpg ~ wt + hp, mtcars)
  p_values <- function(verb, ...) verb(..., test = "Chisq")[["Pr(>Chi)"]][-1]
  expect_near(log(p_values(drop1, fit)), log(p_values(drop1, known)), 0.05)
  expect_near(p_values(add1, fit, ~ . + qsec + am), p_values(add1, known, ~ . + qsec + am), 0.01)
})

test_that("the last term stays, and fits with noise in every variable are refused", {
  fit <- lineclust(dist ~ speed, cars, k = 1, noise = "response")
  expect_message(chosen <- step(fit, trace = 0), "last term, `speed`")
  expect_identical(labels(chosen), "speed")
  planes <- lineclust(Volume ~ Girth + Height, trees, k = 1)
  expect_refusal(drop1(planes), "noise = \"response\"")
  expect_refusal(step(planes, trace = 0), "cannot be compared")
})
