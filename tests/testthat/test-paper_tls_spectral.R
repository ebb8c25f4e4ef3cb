test_that("Algorithm 1 is k-means on the leading eigenvectors of W", {
  set.seed(1)
  x <- star_points(40, 0.02)$x
  vectors <- eigen(tls_similarity(x, 0.04), symmetric = TRUE)$vectors[, 1:2]
  expected <- kmeans(vectors, 2, nstart = 20)$cluster
  expect_equal(percent_wrong(tls_spectral(x, threshold = 0.04)$cluster, expected), 0)
})

test_that("noiseless lines are recovered exactly, for any k, columns and scale", {
  set.seed(2)
  for (k in 2:4) {
    d <- star_points(30, 0, k)
    x <- d$x %*% matrix(rnorm(2 * k), 2) * 10^(150 * (k - 3))
    expect_equal(percent_wrong(tls_spectral(x, k, theta = 0.8 / k^2)$cluster, d$line), 0)
  }
})

test_that("Algorithm 2 holds the sampled triples out", {
  set.seed(3)
  d <- star_points(100, 1e-4)
  triples <- withr::with_seed(1, draw_triples(200, 12))
  fit <- withr::with_seed(1, tls_spectral(d$x, m = 12))
  expect_setequal(fit$held_out, triples)
  expect_equal(fit$threshold, sort(svd_residual(d$x, triples))[3])
  expect_true(all(is.na(fit$embedding[fit$held_out, ])))
  expect_gt(percent_wrong(fit$cluster[fit$held_out], d$line[fit$held_out]), 20)
  expect_equal(percent_wrong(withr::with_seed(1, {
    tls_spectral(d$x, m = 12, refine = 20)$cluster
  }), d$line), 0)
})

test_that("directions are principal axes, and refinement ends at the nearest line", {
  set.seed(4)
  x <- star_points(60, 0.05)$x + 3
  fit <- tls_spectral(x, refine = 50)
  distance <- sapply(1:2, function(j) {
    axes <- prcomp(x[fit$cluster == j, ])
    expect_equal(abs(sum(axes$rotation[, 1] * fit$direction[j, ])), 1)
    abs(predict(axes, x)[, 2])
  })
  expect_identical(fit$cluster, max.col(-distance))
  expect_output(print(fit), "120 points")
})

test_that("conflicting or unknown options are refused", {
  set.seed(5)
  x <- star_points(10, 0.02)$x
  expect_refusal(tls_spectral(x, threshold = 1, m = 3), "either")
  expect_refusal(tls_spectral(x, m = 500), "too few")
  expect_refusal(tls_spectral(x, refin = TRUE), "Did you mean `refine`")
})
