test_that("ICL finds planted groups and their probabilities", {
  set.seed(1)
  for (sizes in list(30, c(22, 14), c(16, 13, 11))) {
    group <- rep(seq_along(sizes), sizes)
    edges <- planted_edges(group, affiliation(0.4, 0.05))
    for (model in c("full", "affiliation")) {
      fit <- hypergraph_sbm(edges, k = 1:4, model = model, iterations = 30)
      expect_identical(fit$k, length(sizes))
      expect_identical(fit$cluster, group)
      expect_equal(fit$probabilities[1, 1, 1], 0.4, tolerance = 0.15)
      expect_equal(fit$proportions, sizes / sum(sizes), tolerance = 1e-3)
    }
  }
})

test_that("random restarts find groups that avoid themselves", {
  set.seed(2)
  group <- rep(1:2, c(18, 12))
  edges <- planted_edges(group, affiliation(0.02, 0.4))
  expect_identical(hypergraph_sbm(edges, 2, restarts = 10)$cluster, group)
})

test_that("the bound never falls, from any start, on hypergraphs from empty to complete", {
  set.seed(3)
  for (density in c(0, 1, runif(30))) {
    n <- sample(4:16, 1)
    edges <- planted_edges(sample(3, n, replace = TRUE), affiliation(density, density^2))
    fit <- hypergraph_sbm(
      edges,
      n = n, start = sample(4, n, replace = TRUE), model = sample(c("full", "affiliation"), 1),
      iterations = 40
    )
    expect_gt(min(diff(fit$bound)), -1e-9)
    expect_equal(rowSums(fit$posterior), rep(1, n))
  }
})

test_that("the bound is its definition, and the fit is a stationary point of it", {
  set.seed(4)
  edges <- planted_edges(rep(1:3, 4), affiliation(0.6, 0.4))
  fit <- hypergraph_sbm(edges, 3, 12, tolerance = 0, iterations = 2000)
  triples <- all_triples(12)
  present <- is_listed(triples, edges)
  expected_log_likelihood <- function(tau) {
    sum(tau %*% log(fit$proportions)) + sum(vapply(seq_len(nrow(triples)), function(e) {
      weight <- tau[triples[e, 1], ] %o% tau[triples[e, 2], ] %o% tau[triples[e, 3], ]
      sum(weight * dbinom(present[e], 1, fit$probabilities, log = TRUE))
    }, 0))
  }
  tau <- fit$posterior
  entropy <- -sum(tau[tau > 0] * log(tau[tau > 0]))
  expect_equal(fit$bound[length(fit$bound)], expected_log_likelihood(tau) + entropy)
  expect_equal(fit$probabilities, aperm(fit$probabilities, c(2, 1, 3)))
  expect_equal(fit$probabilities, aperm(fit$probabilities, c(2, 3, 1)))

  doubtful <- which.min(apply(tau, 1, max))
  score <- vapply(1:3, function(group) {
    tau[doubtful, ] <- diag(3)[group, ]
    expected_log_likelihood(tau)
  }, 0)
  expect_equal(tau[doubtful, ], proportions(exp(score - max(score))), tolerance = 1e-5)
})

test_that("ICL is the labelled log-likelihood less its penalty", {
  set.seed(5)
  group <- rep(1:2, c(9, 7))
  edges <- planted_edges(group, affiliation(0.8, 0.2))
  triples <- all_triples(16)
  present <- as.numeric(is_listed(triples, edges))
  block <- factor(rowSums(matrix(group[triples], ncol = 3)))
  likelihood <- logLik(glm(present ~ block, binomial))[1] + sum(log(c(9, 7)[group] / 16))
  expect_equal(
    hypergraph_sbm(edges, 2)$selection$icl, likelihood - log(16) / 2 - 4 * log(560) / 2
  )
})

test_that("a start avoids the similarity matrix", {
  withr::local_options(lineclust.memory_limit = 1e6)
  edges <- matrix(1:3000, ncol = 3)
  expect_refusal(hypergraph_sbm(edges, 2), "Give `start`")
  fit <- hypergraph_sbm(edges, start = rep(1, 3000))
  expect_equal(c(fit$probabilities) * choose(3000, 3), 1000)
  expect_output(print(fit), "3,000 vertices in 1 group")
})

test_that("impossible numbers of groups are refused", {
  expect_refusal(hypergraph_sbm(1:3, k = 4), "`k`")
  expect_refusal(hypergraph_sbm(1:3, start = 1:2), "2 labels")
  expect_refusal(hypergraph_sbm(1:3, k = 2, start = 1:3), "3 group")
  expect_refusal(hypergraph_sbm(c(1, 2, 2e9)), "without gaps")
})
