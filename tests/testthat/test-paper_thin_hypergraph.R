test_that("thinning keeps the stated shares", {
  set.seed(1)
  line <- rep(c("a", "b"), each = 40)
  kept <- thin_hypergraph(all_triples(80), line, keep = 0.2, mixed = 0.25)
  within <- line[kept[, 1]] == line[kept[, 3]]
  expect_gt(binom.test(sum(within), 2 * choose(40, 3), 0.2)$p.value, 0.001)
  expect_gt(binom.test(sum(!within), nrow(kept), 0.25)$p.value, 0.001)
})

test_that("scarce mixed edges are all kept, and outliers form no group", {
  edges <- rbind(all_triples(6), 7:9)
  expect_identical(thin_hypergraph(edges, rep(1:0, c(6, 3)), keep = 1), edges)
  expect_identical(thin_hypergraph(edges, rep(1:0, c(6, 3)), keep = 1, mixed = 0), edges[1:20, ])
  expect_identical(thin_hypergraph(edges, rep(1, 9), keep = 1), edges)
  expect_identical(thin_hypergraph(edges[0, ], 1:9), edges[0, ])
})

test_that("every vertex needs a label", {
  expect_refusal(thin_hypergraph(c(1, 2, 4), 1:3), "vertex 4")
  expect_refusal(thin_hypergraph(1:3, c(1, NA, 1)), "position 2")
})
