test_that("a row can be rebuilt from its seed", {
  by_x <- function(x) x[, 1] > 0
  study <- recovery_study(c(20, 31), c(0.01, 0.2), 1:2, c(0.5, 1), by_x, 2, seed = 1)
  expect_identical(nrow(unique(study[c("n", "sigma", "angle", "rho", "repetition")])), 32L)
  expect_identical(anyDuplicated(study$seed), 0L)
  for (i in seq_len(nrow(study))) {
    d <- withr::with_seed(study$seed[i], with(study[i, ], rlinemix(n, angle, sigma, rho)))
    wrong <- sum((d$x > 0) + 1 != d$line)
    expect_identical(study$misclassified[i], min(wrong, nrow(d) - wrong))
  }
})

test_that("a study follows set.seed(), and with a seed leaves the stream alone", {
  set.seed(1)
  first <- recovery_study(20, 0.1, repetitions = 2)
  expect_false(identical(recovery_study(20, 0.1, repetitions = 2), first))
  set.seed(1)
  expect_identical(recovery_study(20, 0.1, repetitions = 2), first)
  state <- .Random.seed
  recovery_study(20, 0.1, repetitions = 2, seed = 5)
  expect_identical(.Random.seed, state)
})

test_that("more methods and repetitions change no earlier row", {
  few <- recovery_study(40, 0.1, methods = "algorithm2", repetitions = 3, seed = 2)
  more <- recovery_study(40, 0.1, methods = c("spectral", "algorithm2"), repetitions = 5, seed = 2)
  expect_equal(more[more$method == "algorithm2" & more$repetition <= 3, ], few, ignore_attr = TRUE)
})

test_that("a bad design is refused before anything runs", {
  expect_refusal(recovery_study(c(10, 2), 0.1), "n\\[2\\]")
  expect_refusal(recovery_study(10, 0), "`sigma`")
  expect_refusal(recovery_study(10, 0.1, repetitions = 1e9), "above the limit")
  expect_refusal(recovery_study(10, 0.1, seeds = 1), "Did you mean `seed`")
})
