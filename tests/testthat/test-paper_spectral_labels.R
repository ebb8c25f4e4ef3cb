blocks <- function(sizes) {
  group <- rep(seq_along(sizes), sizes)
  list(w = outer(group, group, "==") - diag(length(group)), group = group)
}

test_that("the eigenpairs are the algebraically largest of eigen()", {
  set.seed(1)
  for (n in c(8, 90)) {
    w <- matrix(rnorm(n^2), n)
    w <- w + t(w) - 5
    pairs <- cpp_leading_eigenpairs(w, 3)
    expected <- eigen(w, symmetric = TRUE)
    expect_equal(pairs$values, expected$values[1:3])
    expect_equal(abs(crossprod(pairs$vectors, expected$vectors[, 1:3])), diag(3), tolerance = 1e-6)
  }
})

test_that("equal disconnected blocks are told apart, though their eigenvalues repeat", {
  set.seed(2)
  for (sizes in list(c(4, 4), c(50, 50), rep(30, 5))) {
    d <- blocks(sizes)
    expect_identical(spectral_labels(d$w, length(sizes)), d$group)
  }
  ring <- 1 * (abs(outer(1:60, 1:60, "-")) %in% c(1, 59))
  rings <- diag(3) %x% matrix(ring, 60)
  expect_equal(cpp_leading_eigenpairs(rings, 3)$values, c(2, 2, 2))
})

test_that("degenerate matrices give k clusters", {
  set.seed(3)
  for (w in list(matrix(0, 50, 50), matrix(1, 50, 50), diag(50), matrix(1e300, 50, 50))) {
    expect_setequal(spectral_labels(w, 3), 1:3)
  }
  expect_identical(spectral_labels(matrix(2), 1), 1L)
})

test_that("k-means does as well as stats::kmeans", {
  set.seed(4)
  x <- matrix(rnorm(400), 200) + 4 * cbind(rep(1:4, 50), rep(1:2, 100))
  cluster <- cpp_kmeans(x, 4, 10)
  cost <- sum((x - apply(x, 2, ave, cluster))^2)
  expect_equal(cost, kmeans(x, 4, nstart = 20)$tot.withinss, tolerance = 1e-3)
})

test_that("the anchor rule recovers blocks from any anchor", {
  d <- blocks(c(12, 9, 5))
  for (anchor in c(1, 15, 26)) expect_identical(anchor_labels(d$w, 3, anchor), d$group)
  expect_identical(anchor_labels(d$w, 2, cutoff = 0.5), rep(2:1, c(12, 14)))
})

test_that("a matrix that is no similarity matrix is refused", {
  expect_refusal(spectral_labels(matrix(1:6, 2)), "square")
  expect_refusal(spectral_labels(matrix(1:4, 2)), "symmetric")
  expect_refusal(spectral_labels(matrix(NA_real_, 2, 2)), "finite")
  expect_refusal(spectral_labels(diag(2), 3), "`k`")
})
