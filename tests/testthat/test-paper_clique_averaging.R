# One row per triple and one column per pair, the pairs in the order of lower.tri().
incidence_matrix <- function(n) {
  pairs <- utils::combn(n, 2)
  t(apply(utils::combn(n, 3), 2, function(triple) pairs[1, ] %in% triple & pairs[2, ] %in% triple))
}

general_solution <- function(n, h) {
  design <- incidence_matrix(n) / 3
  optim(
    rep(0.5, ncol(design)), function(w) sum((design %*% w - h)^2),
    function(w) 2 * crossprod(design, design %*% w - h),
    method = "L-BFGS-B", lower = 0, upper = 1, control = list(factr = 1, maxit = 1000)
  )
}

test_that("clique averaging agrees with a general bounded solver", {
  set.seed(1)
  for (n in c(6, 7, 14)) {
    x <- star_points(n, 0.02)$x[seq(1, 2 * n, by = 2), ]
    squares <- svd_residual(x)^2
    w <- clique_averaging(x)
    expected <- general_solution(n, exp(-squares / median(squares)))$par
    expect_equal(w[lower.tri(w)], expected, tolerance = 1e-6)
    expect_identical(w, t(w))
  }
  expect_identical(range(w[lower.tri(w)]), c(0, 1))
})

test_that("averaging an edge list reaches the least squares, down to three vertices", {
  set.seed(2)
  for (n in 3:9) {
    h <- rbinom(choose(n, 3), 1, 0.7) * runif(choose(n, 3), 0, 1.5)
    edges <- all_triples(n)[h > 0, 3:1, drop = FALSE]
    w <- hypergraph_similarity(edges, n, weights = h[h > 0], method = "average")
    squares <- sum((incidence_matrix(n) %*% w[lower.tri(w)] / 3 - h)^2)
    expect_equal(squares, general_solution(n, h)$value, tolerance = 1e-9)
  }
})

test_that("the sum counts the edges that hold each pair", {
  set.seed(3)
  edges <- all_triples(9)[sample(84, 30), ]
  expect_equal(hypergraph_similarity(t(apply(edges, 1, sample)), n = 11), count_pairs(edges, 11))
  expect_identical(hypergraph_similarity(edges[0, ], n = 3), matrix(0, 3, 3))
})

test_that("the result depends on neither threads nor units, and collinear points weigh 1", {
  set.seed(4)
  x <- star_points(20, 0.02)$x
  w <- clique_averaging(x, threads = 1)
  expect_identical(clique_averaging(x, threads = 2), w)
  expect_equal(clique_averaging(x * 1e200), w)
  expect_equal(clique_averaging(x * 1e-200), w)
  expect_equal(clique_averaging(matrix(0, 6, 2)), 1 - diag(6))
})

test_that("malformed edge lists are refused by row", {
  expect_refusal(hypergraph_similarity(rbind(1:3, c(1, 1, 2))), "Row 2")
  expect_refusal(hypergraph_similarity(rbind(1:3, 2:4, 3:1)), "Rows 1 and 3")
  expect_refusal(hypergraph_similarity(rbind(1:3, 2:4), n = 3), "row 2")
  expect_refusal(hypergraph_similarity(matrix(0, 0, 3)), "Give `n`")
  expect_refusal(hypergraph_similarity(c(1, 2, 2e9)), "above the limit")
  expect_refusal(hypergraph_similarity(1:3, weights = 1:2), "one for each edge")
  expect_refusal(clique_averaging(diag(3), scale = 0), "`scale`")
})
