test_that("a time limit stops the compiled code with R's own error, on any number of threads", {
  set.seed(1)
  x <- star_points(10000, 0.02)$x
  # The limit must strike in the compiled code, not while R loads functions or waits for a core.
  tls_threshold(x[1:20, ])
  for (threads in 1:2) {
    stopped <- tryCatch(
      {
        setTimeLimit(cpu = 0.3, transient = TRUE)
        tls_threshold(x, threads = threads)
      },
      error = identity, interrupt = identity, finally = setTimeLimit()
    )
    expect_s3_class(stopped, "error")
    expect_identical(conditionMessage(stopped), gettext("reached CPU time limit", domain = "R"))
  }
})

test_that("no handler takes a time limit for a fault of its own", {
  limit <- time_limit_error()
  expect_identical(tryCatch(with_context(stop(limit), "Cannot"), error = identity), limit)
  expect_identical(tryCatch(with_file_errors(stop(limit), "Cannot"), error = identity), limit)
  expect_error(read_if_intact(stop(limit)), conditionMessage(limit))
})
