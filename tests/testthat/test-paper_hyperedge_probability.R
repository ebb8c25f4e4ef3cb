test_that("within a line, at small noise, the squared residual is chi-squared on one degree", {
  set.seed(1)
  found <- hyperedge_probability(c(2, 0.5, 1) * 1e-5, 1, 1e-5, m = 60001)
  expected <- pchisq(c(2, 0.5, 1)^2, 1)
  expect_lt(max(abs(found$within - expected) / found$within_se), 4)
  expect_equal(found$within_se * sqrt(60001), sqrt(expected * (1 - expected)), tolerance = 0.05)
})

test_that("the expected similarity is the mean of W over data sets", {
  set.seed(2)
  line <- rep(1:2, c(8, 4))
  chance <- hyperedge_probability(0.05, 1, 0.03, 0.7)
  total <- 0
  for (draw in 1:1000) {
    total <- total + tls_similarity(rlinemix(12, 1, 0.03, 0.7, labels = line)[1:2], 0.05, 1)
  }
  expected <- expected_similarity(line, chance$within, chance$between)
  expect_equal(total / 1000, expected, tolerance = 0.03)
})

test_that("the expected similarity adds up each third point's probability", {
  line <- c("a", "b", "a", "c", "a", "b")
  expected <- outer(1:6, 1:6, Vectorize(function(i, j) {
    (i != j) * sum(ifelse(line[i] == line[j] & line[-c(i, j)] == line[i], 0.9, 0.2))
  }))
  expect_equal(expected_similarity(line, 0.9, 0.2), expected)
})

test_that("impossible requests are refused", {
  expect_refusal(hyperedge_probability(-1, 1, 1), "`threshold`")
  expect_refusal(hyperedge_probability(1, 1), "`sigma`")
  expect_refusal(expected_similarity(1:3, 2, 0), "`within`")
  expect_refusal(expected_similarity(c(1, NA), 1, 0), "position 2")
  expect_refusal(expected_similarity(rep(1, 1e5), 1, 0), "above the limit")
})
