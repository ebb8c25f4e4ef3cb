test_that("the threshold is the order statistic of all residuals", {
  set.seed(1)
  for (p in 2:3) {
    x <- matrix(rnorm(25 * p), 25)
    sorted <- sort(svd_residual(x))
    for (theta in c(0, 0.01, 0.25, 0.9, 1)) {
      expect_equal(tls_threshold(x, theta), sorted[max(1, round(theta * 2300))], tolerance = 1e-9)
    }
  }
})

test_that("the triple that sets the threshold is a hyperedge", {
  set.seed(2)
  for (n in c(3, 20, 90)) {
    x <- star_points(n, 0.02)$x
    edges <- sum(tls_similarity(x, tls_threshold(x))) / 6
    expect_equal(edges, round(choose(2 * n, 3) / 4))
  }
})

test_that("heavily tied residuals give the order statistic too", {
  set.seed(3)
  x <- matrix(sample(4, 120, replace = TRUE), 60)
  sorted <- sort(tls_residual(x, all_triples(60)))
  expect_identical(tls_threshold(x, 0.6), sorted[round(0.6 * length(sorted))])
})

test_that("on noiseless lines every triple within a line is a hyperedge", {
  set.seed(4)
  d <- star_points(30, 0)
  w <- tls_similarity(d$x + 100, tls_threshold(d$x + 100, theta = 0.1))
  expect_equal(w, 28 * (outer(d$line, d$line, "==") - diag(60)))
})

test_that("sampled triples are uniform, and follow the seed", {
  set.seed(5)
  triples <- t(apply(draw_triples(6, 4000), 1, sort))
  counts <- table(triples %*% c(100, 10, 1))
  expect_length(counts, choose(6, 3))
  expect_gt(chisq.test(counts)$p.value, 0.001)

  x <- star_points(40, 0.02)$x
  sampled <- withr::with_seed(1, tls_threshold(x, m = 2e4))
  expect_identical(withr::with_seed(1, tls_threshold(x, m = 2e4)), sampled)
  expect_equal(mean(tls_residual(x, all_triples(80)) <= sampled), 0.25, tolerance = 0.05)
})

test_that("the theory's thresholds are geometric means of the ends of their windows", {
  expect_equal(theory_threshold(1e-4), 0.01)
  window <- c(1e-9 * sqrt(log(100)), (100 * log(100))^-2)
  expect_equal(log(theory_threshold(1e-9, 100, 0.5, "exact")), mean(log(window)))
  expect_refusal(theory_threshold(1e-9, recovery = "exact"), "`n`")
  expect_refusal(theory_threshold(0.1, rho = 0), "`rho`")
})

test_that("too few or too many points are refused", {
  expect_refusal(tls_threshold(diag(2)), "at least 3 points")
  expect_refusal(tls_threshold(matrix(0, 1e5, 2)), "`m`")
})
