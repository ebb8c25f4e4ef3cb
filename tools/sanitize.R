# Runs every test under AddressSanitizer and UBSan, and then those of the parallel code under
# ThreadSanitizer. Any report is a failure. It needs Linux and g++; R can be an ordinary build.
#
# Usage, from any folder: Rscript tools/sanitize.R [address] [thread]    The default is both.

# Rscript passes the path of the script with each space written as "~+~".
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE)[1], fixed = TRUE)
root <- dirname(dirname(normalizePath(sub("^--file=", "", script))))
source(file.path(root, "tools", "setup.R"))
source(file.path(root, "tools", "testing.R"))

build_sanitized <- function(root, sanitizers, flags = character()) {
  compiler <- paste(if (nzchar(Sys.which("ccache"))) "ccache", "g++")
  makevars <- tempfile("Makevars")
  writeLines(c(
    paste0("CXX17 = ", compiler, " -fsanitize=", sanitizers),
    paste("CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer", flags)
  ), makevars)
  Sys.setenv(R_MAKEVARS_USER = makevars)
  build_for_tests(root, "--no-test-load")
}

# The runtime must load before R does, and the C++ library with it, or exceptions cannot be thrown.
preload <- function(runtime) {
  paths <- vapply(c(runtime, "libstdc++.so"), function(name) {
    system2("g++", paste0("-print-file-name=", name), stdout = TRUE)
  }, character(1))
  if (!all(file.exists(paths))) fail("g++ has no ", runtime, ". Install its sanitizer libraries.")
  paste0("LD_PRELOAD=", shQuote(paste(paths, collapse = " ")))
}

# `...` goes to run_suite().
run_sanitized <- function(root, ...) {
  log <- tempfile("suite", fileext = ".log")
  counts <- run_suite(root, ..., stdout = log, stderr = log)
  output <- readLines(log, warn = FALSE)
  pattern <- "runtime error:|(ERROR|WARNING|FATAL): [A-Za-z]+Sanitizer"
  reports <- sum(grepl(pattern, output, useBytes = TRUE))
  writeLines(c(output, paste("Sanitizer reports:", reports)))
  replace(counts, "failed", max(counts[["failed"]], reports))
}

check_addresses <- function(root) {
  runtime <- preload("libasan.so")
  # An index past the end of one row or of a vector's size can still be inside its allocation, where
  # only the assertions of Eigen and of the standard library see it.
  build_sanitized(root, "address,undefined,float-cast-overflow", "-UNDEBUG -D_GLIBCXX_ASSERTIONS")
  # R keeps memory until it exits, which would read as leaks. Halting at a report makes a test fail
  # even where the report comes from a worker whose output is thrown away.
  run_sanitized(root, env = c(
    runtime, "ASAN_OPTIONS=detect_leaks=0:handle_abort=1",
    "UBSAN_OPTIONS=print_stacktrace=1:halt_on_error=1"
  ))
}

# The test files that between them run the parallel loops, and stop some by a time limit.
threaded_tests <- c(
  "input_conditions", "known_membership", "known_random", "lineclust-invariance", "lineclust-known",
  "method_predict", "paper_clique_averaging", "paper_gaussian_hypergraph",
  "paper_sampled_partition", "paper_tls_hypergraph", "paper_tls_threshold"
)

check_threads <- function(root) {
  runtime <- preload("libtsan.so")
  build_sanitized(root, "thread")
  # No shell starts with this runtime loaded, so R's own program is run without its wrapper. The
  # sanitizer cannot see how the threads of a BLAS take turns. One test starts threads after a fork.
  program <- c(
    r_program("R"), "CMD", "env", runtime, "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1",
    "TSAN_OPTIONS=die_after_fork=0",
    shQuote(r_program(file.path("exec", "R"))), "--no-echo", "--no-restore"
  )
  launch <- function(script) c(program, paste0("--file=", script), "--args")
  run_sanitized(root, files = threaded_tests, launch = launch)
}

finish_with({
  checks <- list(address = check_addresses, thread = check_threads)
  chosen <- commandArgs(trailingOnly = TRUE)
  if (!all(chosen %in% names(checks))) fail("Say address, thread, or nothing for both.")
  install_test_packages(root)
  Reduce(`+`, lapply(if (length(chosen) > 0) checks[chosen] else checks, do.call, list(root)))
})
