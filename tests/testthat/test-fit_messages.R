test_that("hitting the ceiling on k is a warning, and merely reaching it is not", {
  set.seed(1)
  x <- segment_scene(three_lines)$x
  expect_warning(lineclust(x, k = 1:2), "ceiling", class = "lineclust_warning")
  expect_silent(lineclust(x, k = 1:3))
  expect_silent(lineclust(x, k = 2))
})

test_that("progress is shown once it is due, and wiped at the end", {
  expect_silent(progress_reporter(1e6, delay = 1e6)$update(800, 2))
  reporter <- progress_reporter(1e6, delay = 0)
  expect_message(reporter$update(800, 2), "2 lines to 800 of 1,000,000 points")
  expect_message(reporter$close(), "^\r +\r$")
})

test_that("the core reports progress, and an error there stops it cleanly", {
  fit <- lineclust(cars)
  options <- core_options(fit$settings, 1:2, NULL)
  report <- function(points, lines) stop("seen ", points)
  expect_error(
    cpp_lineclust(core_table(own_rows(fit)), options, double(), 2, report),
    paste("seen", nrow(unique(cars)))
  )
})
