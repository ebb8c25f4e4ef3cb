test_that("bad settings are named, with the cure", {
  set.seed(1)
  x <- matrix(runif(60), 20)
  for (k in list(-1, 1.5, NA, "2", 5001, integer())) expect_refusal(lineclust(x, k), "`k` must be")
  for (dim in list(0, 3, NA, "1", NULL)) expect_refusal(lineclust(x, dim = dim), "`dim` must")
  expect_refusal(lineclust(matrix(runif(200), 20), dim = 6), "limit of 5")
  expect_refusal(lineclust(t(matrix(runif(900), 300))), "rows are the points")
  expect_refusal(lineclust(x, k = 3, dim = 1:2), "must be 2")
  expect_refusal(lineclust(x, outliers = 0.1), "TRUE or FALSE")
  expect_refusal(lineclust(x, k = 0, outliers = FALSE), "cannot be FALSE")
  expect_refusal(lineclust(x, sigma = 0), "`sigma`")
  expect_refusal(lineclust(x, resolution = 1:2), "each of the 3 columns")
  expect_refusal(lineclust(x, outlers = TRUE), "Did you mean `outliers`")
  expect_refusal(lineclust(), "`x`")
})

test_that("too few points count only the complete, distinct rows", {
  set.seed(2)
  x <- matrix(runif(10), 5)
  expect_refusal(lineclust(x, k = 2), "5 complete, distinct rows.*at least 6 points.*lower `k`")
  expect_refusal(lineclust(rbind(x[rep(1:2, 50), ], NA)), "2 complete, distinct rows")
  expect_refusal(lineclust(x[0, ]), "0 complete")
})

test_that("a constant column is refused when too few others vary", {
  expect_refusal(lineclust(data.frame(a = 1:9, b = 2)), "`b` is constant")
  expect_refusal(lineclust(cbind(1:9, sqrt(1:9), 0), dim = 2), "Column 3 is constant")
})

test_that("per-column settings follow their names", {
  expect_identical(
    lineclust(cars, sigma = c(dist = 15, speed = 1))$model, lineclust(cars, sigma = c(1, 15))$model
  )
  expect_refusal(lineclust(cars, sigma = c(a = 1, b = 2)), "`speed`, `dist`")
})

test_that("a sequence too long to lay out is refused from its ends", {
  expect_refusal(lineclust(cars, k = 1:1e12), "`k` must be")
  expect_refusal(lineclust(cars, dim = 1:1e12), "`dim` must hold")
})
