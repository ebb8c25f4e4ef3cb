test_that("a residual is the second singular value, in any number of columns", {
  set.seed(1)
  for (p in c(2, 3, 7)) {
    x <- matrix(rnorm(10 * p), 10)
    expect_equal(tls_residual(x, all_triples(10)), svd_residual(x), tolerance = 1e-12)
  }
})

test_that("tiny residuals keep their digits at any scale", {
  # The apex of an isosceles triangle of height h gives the residual h * sqrt(2 / 3).
  for (unit in c(1, 1e-150, 1e150)) {
    x <- rbind(c(-1, 0), c(1, 0), c(0, 1e-13)) * unit
    expect_equal(tls_residual(x, 1:3) / (1e-13 * unit), sqrt(2 / 3))
  }
})

test_that("a distant point does not hide the gap between the other two", {
  expect_equal(tls_residual(rbind(c(1e200, 0), c(0, 0), c(0, 1)), 1:3), sqrt(1 / 2))
})

test_that("a residual does not depend on the order within the triple", {
  set.seed(2)
  x <- matrix(rnorm(24), 8)
  triples <- all_triples(8)
  expect_identical(tls_residual(x, triples[, c(3, 1, 2)]), tls_residual(x, triples))
})

test_that("products are rounded before they are subtracted, so a doubled point is on its line", {
  set.seed(2)
  for (p in 2:3) {
    x <- matrix(runif(50 * p), 50)
    expect_identical(tls_residual(rbind(x, 2 * x, 0), cbind(101, 1:50, 51:100)), double(50))
  }
})

test_that("every instruction set gives the W and the edges of the definition", {
  set.seed(3)
  for (p in c(2, 4)) {
    x <- cbind(star_points(21, 0.02)$x, matrix(rnorm(42 * (p - 2), 0, 0.02), 42)) + 1e4
    residual <- svd_residual(x)
    for (threshold in c(1e-5, 0.01, 0.1, 0.6, 50)) {
      edges <- all_triples(42)[residual <= threshold, , drop = FALSE]
      expect_identical(tls_hypergraph(x, threshold), edges)
      for (set in cpp_instruction_sets()) {
        withr::local_options(lineclust.instructions = set)
        expect_identical(tls_similarity(x, threshold), count_pairs(edges, 42))
      }
    }
  }
})

test_that("ties with the threshold are hyperedges on every instruction set", {
  set.seed(4)
  scenes <- list(
    lattice = matrix(sample(6, 150, replace = TRUE), 75),
    lattice_3d = matrix(sample(3, 210, replace = TRUE), 70),
    faint_noise = star_points(35, 1e-9)$x,
    no_noise = star_points(35, 0)$x,
    wild_point = rbind(star_points(34, 0.01)$x, c(1e9, -1e9)),
    huge = star_points(35, 0.01)$x * 1e150,
    one_place = matrix(1, 40, 2)
  )
  for (x in scenes) {
    triples <- all_triples(nrow(x))
    residual <- tls_residual(x, triples)
    for (threshold in c(0, quantile(residual, c(0.05, 0.2, 0.5, 0.99), type = 1))) {
      expected <- count_pairs(triples[residual <= threshold, , drop = FALSE], nrow(x))
      for (set in cpp_instruction_sets()) {
        withr::local_options(lineclust.instructions = set)
        expect_identical(tls_similarity(x, threshold), expected)
      }
    }
  }
})

test_that("W follows a permutation, and ignores rotation, scale and threads", {
  set.seed(5)
  x <- star_points(150, 0.02)$x
  w <- tls_similarity(x, 0.03, threads = 1)
  shuffle <- sample(300)
  expect_identical(tls_similarity(x[shuffle, ], 0.03, threads = most_threads), w[shuffle, shuffle])
  expect_identical(tls_similarity(7 * x %*% qr.Q(qr(matrix(rnorm(4), 2))), 0.21), w)
})

test_that("fewer than three points have no hyperedge", {
  expect_identical(tls_similarity(diag(2), 1), matrix(0L, 2, 2))
  expect_identical(dim(tls_hypergraph(diag(2), 1)), c(0L, 3L))
  expect_identical(dim(tls_similarity(matrix(0, 0, 2), 1)), c(0L, 0L))
})

test_that("the kernel works in a forked process after use in the parent", {
  skip_on_os("windows")
  set.seed(6)
  x <- star_points(100, 0.02)$x
  w <- tls_similarity(x, 0.03)
  forked <- parallel::mccollect(parallel::mcparallel(tls_similarity(x, 0.03)))
  expect_identical(forked[[1]], w)
})

test_that("a result above the memory limit is refused, with its size", {
  set.seed(7)
  x <- matrix(runif(2e5), ncol = 2)
  expect_refusal(tls_similarity(x, 0.1), "40 GB.*lineclust\\(\\)")
  expect_refusal(tls_hypergraph(x[1:2e4, ], 0.1), "at least.*lineclust\\(\\)")
  withr::local_options(lineclust.memory_limit = 1000)
  expect_refusal(tls_hypergraph(x[1:10, ], 10), "120 hyperedges.*1.4 kB")
})

test_that("bad arguments are named", {
  x <- diag(3)
  expect_refusal(tls_similarity(x, -1), "`threshold`")
  expect_refusal(tls_similarity(x), "`threshold`")
  expect_refusal(tls_similarity(x, 1, threads = 0), "`threads`")
  expect_refusal(tls_residual(x, c(1, 2, 4)), "row 1 holds 4")
  expect_refusal(tls_residual(x, c(1, 2, NA)), "row 1 holds NA")
  expect_refusal(tls_residual(x, 1:2), "three columns")
  expect_refusal(tls_residual(x, y ~ x), "three columns")
})
