test_that("the built-in methods do far better than chance at small noise", {
  names <- c(
    "oracle", "spectral", "refined", "algorithm1", "algorithm2", "algorithm2_refined",
    "clique_averaging", "lineclust"
  )
  result <- summary(recovery_study(60, 1e-4, pi / 2, methods = names, repetitions = 8, seed = 1))
  expect_identical(result$method, names)
  expect_identical(result$failed, rep(0L, 8))
  expect_lt(max(result$error), 0.3)
})

test_that("a failure is recorded and loses no other row", {
  fussy <- function(x, setting) if (setting$n == 10) stop("too few") else list(cluster = x[, 1] > 0)
  methods <- list("oracle", fussy = fussy, short = function(x) 1:2)
  study <- recovery_study(c(10, 20), 0.1, methods = methods, repetitions = 2, seed = 1)
  expect_identical(study$failure[study$method == "fussy"], c("too few", NA, "too few", NA))
  expect_match(study$failure[study$method == "short"], "must return")
  expect_false(anyNA(study$ari[study$method == "oracle"]))
  expect_identical(is.na(study$misclassified), !is.na(study$failure))
})

test_that("methods must be known or named", {
  expect_refusal(recovery_study(10, 0.1, methods = "magic"), "one of")
  expect_refusal(recovery_study(10, 0.1, methods = list(identity)), "no name")
  expect_refusal(recovery_study(10, 0.1, methods = c("oracle", "oracle")), "twice")
  expect_refusal(recovery_study(10, 0.1, methods = NULL), "`methods`")
})
