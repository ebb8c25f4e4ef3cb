test_that("a column computed from the others changes no label", {
  set.seed(1)
  x <- as.matrix(known_cross())
  cluster <- lineclust(x)$cluster
  expect_identical(lineclust(cbind(x, rowSums(x)))$cluster, cluster)
  expect_identical(lineclust(cbind(x[, 1], 32 + 1.8 * x[, 1], x[, 2]))$cluster, cluster)
  expect_lt(percent_wrong(lineclust(cbind(x, 0) %*% random_rotation(3))$cluster, cluster), 2)
})

test_that("the lines, distances and draws still have the computed column", {
  set.seed(2)
  data <- transform(known_cross(0.01), total = x + y + 5)
  fit <- lineclust(data)
  expect_equal(fit$centre[, 3], fit$centre[, 1] + fit$centre[, 2] + 5)
  expect_near(fit$basis[[1]], c(1, 2, 3) / sqrt(14), 0.01)
  expect_near(predict(fit, data.frame(x = 0, y = 1, total = 6), "distance")[1], 0, 0.02)
  expect_output(print(fit), "total = (5.9|6)")
  drawn <- simulate(fit)[[1]]
  expect_equal(drawn$total, drawn$x + drawn$y + 5)
})

test_that("a relation counts only if it holds in every row, and a wild row makes none", {
  set.seed(3)
  x <- matrix(runif(2000), 1000)
  x <- cbind(x, rowSums(x))
  x[500, 3] <- 7
  expect_identical(informative_columns(x, 1)$columns, 1:3)
  expect_identical(informative_columns(rbind(matrix(runif(90), 30), 1e12), 1)$columns, 1:3)
})

test_that("points on one exact line keep all their columns", {
  fit <- lineclust(outer(sqrt(1:20), c(2, 3, 6)))
  expect_near(fit$basis[[1]], c(2, 3, 6) / 7, 1e-9)
})
