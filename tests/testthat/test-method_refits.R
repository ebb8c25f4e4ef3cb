test_that("refits follow set.seed(), and leave the kind of generator alone", {
  fit <- lineclust(MASS::whiteside[2:3])
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  set.seed(1)
  first <- stability(fit, 4)
  expect_identical(RNGkind()[1], "L'Ecuyer-CMRG")
  expect_false(identical(stability(fit, 4)$line, first$line))
  set.seed(1)
  expect_identical(stability(fit, 4, threads = 2), first)
})

test_that("workers in other processes give what one process gives", {
  skip_if_not_installed("future")
  skip_if(isNamespaceLoaded("pkgload") && !dir.exists(system.file("Meta", package = "lineclust")))
  fit <- lineclust(Gas ~ Temp, MASS::whiteside, k = 2)
  run <- function() {
    set.seed(1)
    test <- anova(update(fit, parallel = TRUE), fit, times = 4, threads = 1)
    list(test, stability(fit, 5, threads = 1))
  }
  alone <- run()
  before <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(before))
  expect_identical(run(), alone)
  process <- function(input) Sys.getpid()
  environment(process) <- baseenv()
  expect_false(Sys.getpid() %in% unlist(repeat_refits(process, NULL, 2, 1, FALSE)))
})

test_that("a resample that cannot be fitted is left out, with a warning", {
  set.seed(1)
  fit <- lineclust(cbind(1:4, c(1, 2.1, 2.9, 4)), k = 1, outliers = FALSE)
  expect_warning(stable <- stability(fit, 20), "of 20 refits failed.*distinct rows")
  expect_lt(stable$times, 20)
  expect_identical(stable$k, c(`1` = 1))
  expect_refusal(successes(list(simpleError("why"))), "1 of 1 refit failed. The first: why")
})

test_that("progress is counted once it is due, and a time limit is passed on", {
  slow <- function(input) Sys.sleep(0.55)
  shown <- capture_messages(repeat_refits(slow, NULL, 2, 1, progress = TRUE))
  expect_match(shown, "Refit 2 of 2", all = FALSE)
  limited <- function(input) exceed_time_limit()
  expect_true(is_time_limit(tryCatch(repeat_refits(limited, NULL, 2, 1, FALSE), error = identity)))
})
