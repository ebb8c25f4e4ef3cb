test_that("edges are the triples that lm() fits well, repeated x included", {
  set.seed(1)
  x <- cbind(sample(4, 14, replace = TRUE), rnorm(14, 0, 0.3))
  triples <- all_triples(14)
  ssr <- apply(triples, 1, function(rows) sum(lm.fit(cbind(1, x[rows, 1]), x[rows, 2])$residuals^2))
  for (power in 1:2) {
    expected <- triples[exp(-ssr^power / 0.1) > 0.7, ]
    expect_identical(gaussian_hypergraph(x, 0.1, 0.7, power = power), expected)
  }
})

test_that("the edges depend on neither the threads nor the unit of x", {
  set.seed(2)
  x <- star_points(30, 0.02)$x
  edges <- gaussian_hypergraph(x, threads = 1)
  expect_identical(gaussian_hypergraph(x, threads = 2), edges)
  expect_identical(gaussian_hypergraph(x %*% diag(c(2^-900, 1))), edges)
  expect_identical(dim(gaussian_hypergraph(x[1:2, ])), c(0L, 3L))
})

test_that("too many edges or columns are refused", {
  expect_refusal(gaussian_hypergraph(diag(3)), "must have two")
  expect_refusal(gaussian_hypergraph(diag(2), cutoff = 1), "`cutoff`")
  withr::local_options(lineclust.memory_limit = 1e5)
  expect_refusal(gaussian_hypergraph(cbind(1:100, 0)), "edges")
  expect_refusal(gaussian_hypergraph(cbind(1:1000, 0)), "too many")
})

test_that("the paper's data set gives the edge counts of its first table", {
  d <- utils::read.csv(system.file("extdata", "first_experiment.csv", package = "lineclust"))
  counts <- function(edges) {
    c(nrow(edges), sum(rowSums(matrix(d$line[edges], ncol = 3) == 1) %in% c(0, 3)))
  }
  expect_equal(counts(gaussian_hypergraph(d[c("x", "y")])), c(11375, 8098))
  expect_equal(counts(tls_hypergraph(d[c("x", "y")], 0.1)), c(18403, 8120))
})
