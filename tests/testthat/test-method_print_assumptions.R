printed <- function(...) paste(capture.output(lineclust(...)), collapse = " ")

test_that("growing noise, heavy tails and a bend are named", {
  set.seed(1)
  x <- runif(2000)
  one <- function(y) printed(y ~ x, list(y = y), k = 1, noise = "response")
  expect_match(one(x + (0.01 + x) * rnorm(2000) / 9), "The noise grows along line 1")
  expect_match(one(x + rt(2000, 2) / 100), "heavy tails about line 1")
  bent <- cbind(x, y = x + 0.05 * x^2 + rnorm(2000, 0, 0.002))
  expect_match(printed(bent, k = 1), "bend slightly about line 1")
  expect_false(grepl("grows|tails|bend|exact", one(x + runif(2000) / 10)))
})

test_that("a column that is taken as exact is named", {
  set.seed(1)
  dose <- runif(3000)
  effect <- dose + rnorm(3000, 0, 0.2)
  for (x in list(cbind(dose, effect), cbind(effect, dose))) {
    expect_match(printed(x, k = 1), "Line 1 takes `dose` as exact")
  }
})

test_that("a response of small counts is pointed to `family`", {
  set.seed(1)
  d <- data.frame(x = runif(200, 0, 2))
  d$y <- rpois(200, exp(1 + d$x))
  for (k in 0:1) expect_match(printed(y ~ x, d, k = k), "family = poisson")
  expect_match(printed(y ~ x + offset(x / 3), d, k = 1), "family = poisson")
  for (formula in c(y + 0.5 ~ x, y - 5 ~ x, y + 100 ~ x, ~ x + y)) {
    expect_false(grepl("family", printed(formula, d, k = 1)))
  }
})
