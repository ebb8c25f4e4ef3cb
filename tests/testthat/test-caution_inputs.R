test_that("a response of 0 and 1 is sent to the binomial family, whatever is found", {
  for (k in 0:1) {
    expect_caution(cautions_of(am ~ wt, mtcars, k = k, noise = "response"), "family = binomial")
  }
  expect_caution(cautions_of(am ~ wt, mtcars, k = 1), "0 or 1")
  expect_caution(cautions_of(am + 1 ~ wt, mtcars, noise = "response"), "is 1 or 2 in every row")
  expect_no_caution(cautions_of(replace(mpg, 1, 1e20) ~ wt, mtcars, k = 1), "in every row")
  expect_no_caution(cautions_of(wt ~ am, mtcars, k = 1, noise = "response"), "0 or 1")
  expect_no_caution(cautions_of(mtcars[c("wt", "am")], k = 1), "0 or 1")
})

test_that("precisions and populations are not taken for counts", {
  expect_caution(cautions_of(cars, k = 1, weights = 1 / cars$speed), "not whole numbers.*`se`")
  states <- data.frame(state.x77)
  expect_caution(cautions_of(Life.Exp ~ HS.Grad, states, k = 1, weights = Population), "large")
})

test_that("small counts, equal shares and the counts of a table pass", {
  expect_no_caution(cautions_of(cars, k = 1, weights = rep(0:4, 10)), "weights")
  expect_no_caution(cautions_of(cars, k = 1, weights = rep(1 / 50, 50)), "weights")
  cells <- expand.grid(x = 1:20, y = 1:20)
  counts <- round(1e4 * dnorm(cells$y - cells$x))
  expect_no_caution(cautions_of(cells, k = 1, weights = counts), "weights")
})
