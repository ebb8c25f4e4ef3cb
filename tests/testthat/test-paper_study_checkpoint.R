test_that("an interrupted study resumes where it stopped, with the folder's seed", {
  folder <- file.path(withr::local_tempdir(), "study")
  calls <- 0
  counting <- function(x) {
    calls <<- calls + 1
    if (calls == 6) invokeRestart("stop_study")
    sample(2, nrow(x), replace = TRUE)
  }
  run <- function(repetitions = 8, ...) {
    recovery_study(20, 0.1, methods = counting, repetitions = repetitions, batch_size = 2, ...)
  }
  withRestarts(run(seed = 1, checkpoint = folder), stop_study = function() NULL)
  resumed <- run(checkpoint = folder)
  expect_identical(calls, 6 + 4)
  expect_identical(run(checkpoint = folder), resumed)
  expect_identical(run(3, checkpoint = folder), resumed[1:3, ])
  expect_identical(calls, 10)
  expect_identical(run(seed = 1), resumed)
  expect_identical(run(11, checkpoint = folder), run(11, seed = 1))
})

test_that("a damaged batch is run again", {
  folder <- withr::local_tempdir()
  run <- function() recovery_study(20, 0.1, repetitions = 4, seed = 1, checkpoint = folder)
  whole <- run()
  writeLines("damaged", list.files(folder, "^scores", full.names = TRUE)[2])
  expect_identical(run(), whole)
})

test_that("a folder refuses another study", {
  folder <- withr::local_tempdir()
  run <- function(sigma = 0.1, methods = function(x) x[, 1] > 0, seed = 1, checkpoint = folder) {
    recovery_study(10, sigma, 1, 1, methods, 1, seed = seed, checkpoint = checkpoint)
  }
  run()
  expect_refusal(run(sigma = 0.2), "differs in `sigma`")
  expect_refusal(run(seed = 2), "differs in `seed`")
  expect_refusal(run(methods = function(x) x[, 2] > 0), "differs in `methods`")
  expect_refusal(run(checkpoint = file.path(folder, "design.rds")), "Cannot create")
  unlink(file.path(folder, "design.rds"))
  expect_refusal(run(), "no readable design")
})

test_that("a time limit stops the study, and is not saved as a failure", {
  folder <- withr::local_tempdir()
  calls <- 0
  slow_once <- function(x) {
    calls <<- calls + 1
    if (calls == 3) exceed_time_limit()
    x[, 1] > 0
  }
  run <- function() recovery_study(10, 0.1, 1, 1, slow_once, 4, seed = 1, checkpoint = folder)
  expect_error(run(), conditionMessage(time_limit_error()))
  expect_identical(run()$failure, rep(NA_character_, 4))
  expect_identical(calls, 3 + 2)
})

test_that("a folder knows its study under any scipen", {
  folder <- withr::local_tempdir()
  method <- function(x) x[, 1] * 1e5 > 1e-7
  run <- function(scipen) {
    withr::local_options(scipen = scipen)
    recovery_study(10, 0.1, 1, 1, method, 2, seed = 1, checkpoint = folder)
  }
  first <- run(0)
  expect_identical(run(100), first)
  expect_identical(run(-5), first)

  design <- readRDS(file.path(folder, "design.rds"))
  design$methods$custom <- withr::with_options(list(scipen = 100), deparse(method))
  saveRDS(design, file.path(folder, "design.rds"))
  expect_identical(run(0), first)
})
