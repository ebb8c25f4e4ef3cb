source(file.path("..", "setup.R"), local = TRUE)
source(file.path("..", "testing.R"), local = TRUE)

# A checkout with the real suite.R, and these lines for its only test file.
local_suite <- function(lines, envir = parent.frame()) {
  root <- withr::local_tempdir(.local_envir = envir)
  for (folder in file.path(root, c("tests/testthat", "tools/tests"))) {
    dir.create(folder, recursive = TRUE)
    writeLines(lines, file.path(folder, "test-a.R"))
  }
  file.copy(file.path("..", "suite.R"), file.path(root, "tools"))
  root
}

test_that("the closing line names skipped tests only if there are any", {
  expect_equal(closing_line(c(passed = 1e5, failed = 0, skipped = 0)), "100000 passed, 0 failed")
  counts <- c(passed = 3, failed = 2, skipped = 1)
  expect_equal(closing_line(counts), "3 passed, 2 failed, 1 skipped")
})

test_that("failures, errors and skips are counted in both folders of tests", {
  root <- local_suite(c(
    "test_that('passes', expect_true(TRUE))",
    "test_that('fails', { expect_true(FALSE); expect_true(TRUE) })",
    "test_that('stops', stop('inside'))",
    "test_that('skips', skip('why'))",
    "stop('outside')"
  ))
  counts <- run_suite(root, stdout = FALSE, stderr = FALSE)
  expect_equal(counts, c(passed = 2, failed = 6, skipped = 2))
})

test_that("named test files run alone, and a name that is no file fails", {
  root <- local_suite("test_that('passes', expect_true(TRUE))")
  writeLines("stop('not asked for')", file.path(root, "tests", "testthat", "test-ab.R"))
  run <- function(files) run_suite(root, files = files, stdout = FALSE, stderr = FALSE)
  expect_equal(run("a"), c(passed = 1, failed = 0, skipped = 0))
  expect_message(expect_equal(run(c("a", "b")), one_failure), "stopped early")
})

test_that("a test process that ends early is a failure, even with status 0", {
  root <- local_suite("quit(status = 0)")
  expect_message(counts <- run_suite(root, stdout = FALSE, stderr = FALSE), "stopped early")
  expect_equal(counts[["failed"]], 1)
})

test_that("only light packages are installed for the tests, and the absent ones are named", {
  root <- local_suite("c('generics', 'heavyweight')")
  fields <- c("Imports: stats", "Suggests: generics, heavyweight, testthat, vignetteonly")
  writeLines(fields, file.path(root, "DESCRIPTION"))
  asked <- NULL
  install <- install_test_packages
  environment(install) <- list2env(list(
    install_missing = function(required, optional) asked <<- names(c(required, optional))
  ), parent = environment(install))
  expect_message(install(root), "tests are skipped: .*heavyweight")
  expect_setequal(asked, c("stats", "testthat", "generics", "data.table"))
})
