# Runs the tests of the installed lineclust and those of the tools, and saves their counts.
# test.R and sanitize.R start it as a process of its own, so that they outlive a crash.
#
# Usage: Rscript tools/suite.R <root of the package> <file for the counts> [test file ...]

# One test is one test_that() block; an error outside any block counts as a failed test.
count_outcomes <- function(results) {
  outcomes <- vapply(results, function(test) {
    has <- function(classes) any(vapply(test$results, inherits, logical(1), classes))
    if (has(c("expectation_failure", "expectation_error"))) {
      "failed"
    } else if (has("expectation_skip")) {
      "skipped"
    } else {
      "passed"
    }
  }, character(1))
  c(table(factor(outcomes, c("passed", "failed", "skipped"))))
}

run_folder <- function(folder, ...) {
  reporter <- testthat::SummaryReporter$new(show_praise = FALSE, max_reports = Inf)
  count_outcomes(testthat::test_dir(folder, reporter = reporter, stop_on_failure = FALSE, ...))
}

run_tests <- function(root, files) {
  folder <- file.path(root, "tests", "testthat")
  absent <- files[!file.exists(file.path(folder, sprintf("test-%s.R", files)))]
  if (length(absent) > 0) stop("There is no test file for ", toString(absent), ".")
  filter <- if (length(files) > 0) paste0("^", files, "$", collapse = "|")
  counts <- run_folder(folder, filter = filter, package = "lineclust", load_package = "installed")
  if (is.null(filter)) counts + run_folder(file.path(root, "tools", "tests")) else counts
}

arguments <- commandArgs(trailingOnly = TRUE)
Sys.setenv(NOT_CRAN = "true", TESTTHAT_EDITION = "3")
saveRDS(run_tests(arguments[1], arguments[-(1:2)]), arguments[2])
