order_of <- function(a, b) simpler_first(list(check_fit(a), check_fit(b)), 1:2)

expect_nested <- function(simple, full) {
  testthat::expect_equal(c(order_of(simple, full), order_of(full, simple)), c(1, 2, 2, 1))
}

test_that("fewer lines, a constraint or a given value make the simpler fit", {
  set.seed(1)
  d <- known_cross()
  free <- lineclust(d, k = 2, outliers = TRUE)
  changes <- list(
    list(k = 0), list(k = 1), list(parallel = TRUE), list(through = TRUE), list(through = c(1, 3)),
    list(sigma = 0.03), list(outliers = FALSE), list(max_sigma = 1), list(max_gap = 2)
  )
  for (change in changes) expect_nested(do.call(update, c(list(free), change)), free)
  expect_nested(update(free, through = c(1, 3)), update(free, through = TRUE))
  planes <- lineclust(known_planes(), k = 2, dim = 2)
  expect_nested(lineclust(planes$points, k = 2), planes)
})

test_that("a regression is within another that spans its terms", {
  fit <- function(model) lineclust(model, trees, k = 1, noise = "response")
  expect_nested(fit(Volume ~ Girth), fit(Volume ~ poly(Girth, 2)))
  expect_nested(fit(Volume ~ Girth - 1), fit(Volume ~ Girth))
  expect_refusal(order_of(fit(Volume ~ Girth), fit(Volume ~ Height)), "neither")
  expect_refusal(order_of(fit(Volume ~ Girth), fit(Volume ~ I(2 * Girth))), "same model")
})

test_that("fits that are not nested, or not of the same data, are refused", {
  set.seed(1)
  d <- known_cross()
  two <- lineclust(d, k = 2)
  expect_refusal(order_of(two, lineclust(d)), "same model")
  expect_refusal(order_of(update(two, parallel = TRUE), update(two, through = TRUE)), "neither")
  expect_refusal(order_of(two, update(two, k = 3, through = TRUE)), "neither")
  expect_refusal(order_of(two, lineclust(d[-1, ], k = 1)), "same rows")
  expect_refusal(order_of(two, lineclust(2 * d, k = 1)), "same values")
  expect_refusal(order_of(two, update(two, k = 1, noise = "response")), "differ in `noise`")
  expect_refusal(order_of(two, update(two, k = 1, weights = rep(2, 200))), "differ in `weights`")
})
