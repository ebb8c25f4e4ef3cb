local_plan <- function(strategy, frame = parent.frame()) {
  old <- future::plan(strategy, workers = 2)
  withr::defer(future::plan(old), frame)
}

test_that("worker processes give the serial result, on one thread each", {
  skip_if_not_installed("future")
  local_workspace(
    centres = 3, steps = list(fit = at_prompt(function(x) kmeans(x, centres))),
    predict.kmeans = at_prompt(function(object, ...) object$cluster)
  )
  own <- at_prompt(function(x) predict(steps$fit(x)))
  methods <- list("algorithm2", own = own)
  run <- function(...) recovery_study(c(30, 40), 0.05, 1, 1, methods, 4, seed = 1, ...)
  serial <- run()
  expect_true(all(is.na(serial$failure)))

  local_plan(future::multisession)
  expect_identical(run(), serial)
  expect_identical(withr::with_seed(1, run(batch_size = 3), .rng_kind = "L'Ecuyer-CMRG"), serial)
  report <- at_prompt(function(x) stop(Sys.getpid(), " ", getOption("lineclust.threads")))
  reports <- recovery_study(10, 0.1, methods = report, repetitions = 4)$failure
  expect_match(reports, " 1$")
  # On a busy machine one worker can be free in time for every batch, so their number is not tested.
  expect_false(paste(Sys.getpid(), 1) %in% reports)
})

test_that("a worker that dies loses only the data set that killed it", {
  skip_if_not_installed("future")
  fatal <- local(function(x, setting) {
    if (setting$n == 11 && Sys.getpid() != caller) tools::pskill(Sys.getpid())
    x[, 1] > 0
  }, list2env(list(caller = Sys.getpid()), parent = globalenv()))
  run <- function() recovery_study(10:15, 0.1, 1, 1, fatal, 1, seed = 1, batch_size = 2)
  serial <- run()
  for (strategy in c("multisession", if (future::supportsMulticore()) "multicore")) {
    local({
      local_plan(strategy)
      expect_match(capture_warnings(study <- run()), "^1 data set.* lost", all = FALSE)
      expect_identical(!is.na(study$failure), study$n == 11)
      expect_identical(study[-2, ], serial[-2, ])
      expect_s3_class(future::plan("next"), strategy)
      later <- recovery_study(12:15, 0.1, 1, 1, fatal, 1, seed = 1, batch_size = 1)
      expect_identical(later$failure, rep(NA_character_, 4))
    })
  }
})

test_that("under warn = 2 a warning is its method's failure, under any plan", {
  skip_if_not_installed("future")
  wary <- at_prompt(function(x, setting) {
    if (setting$n == 11) warning("odd")
    x[, 1] > 0
  })
  run <- function() {
    withr::local_options(warn = 2)
    recovery_study(10:11, 0.1, 1, 1, list("oracle", wary = wary), 1, seed = 1)
  }
  serial <- run()
  expect_identical(serial$failure, c(NA, NA, NA, "(converted from warning) odd"))
  local_plan(future::multisession)
  expect_identical(run(), serial)
})

test_that("progress is signalled once per data set", {
  skip_if_not_installed("progressr")
  withr::local_options(progressr.enable = TRUE)
  steps <- 0
  withCallingHandlers(
    recovery_study(10:11, 0.1, methods = "oracle", repetitions = 3),
    progression = function(p) if (p$type == "update") steps <<- steps + p$amount
  )
  expect_equal(steps, 6)
})
