test_that("the index agrees with mclust", {
  skip_if_not_installed("mclust")
  set.seed(1)
  for (trial in 1:30) {
    a <- sample(sample(2:9, 1), 80, replace = TRUE) - 1
    b <- ifelse(runif(80) < runif(1), a, sample(4, 80, replace = TRUE))
    expect_equal(ari(a, b), mclust::adjustedRandIndex(a, b))
  }
})

test_that("equal partitions score 1, trivial and huge ones too", {
  expect_identical(ari(1, 2), 1)
  expect_identical(ari(rep(1, 5), rep("a", 5)), 1)
  expect_identical(ari(1:2e5, 2e5:1), 1)
  expect_identical(ari(1:5, rep(1, 5)), 0)
  # Two crossed halvings of n points have the index -1 / (n - 2).
  expect_equal(ari(rep(1:2, 2e5), rep(1:2, each = 2e5)) * (4e5 - 2), -1)
})

test_that("the count is the least over all matchings", {
  set.seed(2)
  matchings <- expand.grid(rep(list(1:4), 4))
  matchings <- as.matrix(matchings[apply(matchings, 1, anyDuplicated) == 0, ])
  for (trial in 1:30) {
    a <- sample(0:4, 25, replace = TRUE)
    b <- sample(0:sample(4, 1), 25, replace = TRUE)
    expected <- min(apply(matchings, 1, function(to) sum(c(0, to)[a + 1] != b)))
    expect_identical(misclassified(a, b), expected)
    expect_identical(misclassified(b, a), expected)
  }
})

test_that("with hundreds of groups the count agrees with clue's dense solver", {
  set.seed(3)
  for (cells in c(300, 600, 1500, 8000)) {
    count <- sample(sample(c(2, 12), 1), cells, replace = TRUE)
    a <- rep(sample(sample(c(150, 260), 1), cells, replace = TRUE), count)
    b <- rep(c(1:260, sample(260, cells - 260, replace = TRUE)), count)
    expect_equal(100 * misclassified(a, b) / length(a), percent_wrong(a, b))
  }
})

test_that("a long chain of overlapping groups matches half of its points", {
  expect_identical(misclassified(0:99999 %/% 2 + 1, 1:100000 %/% 2 + 1), 50000L)
})

test_that("the type of the labels makes no difference", {
  a <- c(1, 1, 2, 2, 2, 1)
  b <- c(5, 5, 5, 7, 7, 7)
  for (same in list(letters[a], factor(a, 3:1), a == 1, Sys.Date() + a, a / 3, cbind(a))) {
    expect_identical(misclassified(same, b), 2L)
    expect_equal(ari(same, b), -1 / 9)
  }
})

test_that("outliers match only outliers, and points with NA are left out", {
  expect_identical(misclassified(c(0, 0, 1), c(1, 1, 0)), 3L)
  expect_identical(misclassified(factor(c(0, 0, 1)), c("1", "1", "0")), 3L)
  expect_identical(misclassified(c(0, 0, 1), c(1, 1, 0), outlier = NULL), 0L)
  expect_identical(misclassified(c("x", "a"), c("a", "x"), outlier = "x"), 2L)
  expect_identical(misclassified(c(1, 1, 2, NA, 2), c(2, 2, 1, 1, NA)), 0L)
  expect_identical(ari(c(1, 1, 2, NA, 2), c(2, 2, 1, 1, NA)), 1)
})

test_that("labels that cannot be compared are refused", {
  expect_refusal(ari(1:3, 1:4), "3 labels")
  expect_refusal(ari(list(cluster = 1), 1), "fit\\$cluster")
  expect_refusal(ari(NA, 1), "No point")
  expect_refusal(misclassified(1:4, diag(2)), "`b`")
  expect_refusal(misclassified(1, 1, outlier = 1:2), "`outlier`")
})
