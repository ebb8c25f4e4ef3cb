# Builds lineclust with AddressSanitizer and UBSan and runs every test under them. Any report is a
# failure. It needs Linux and g++; R itself can be an ordinary build.
#
# Usage, from any folder: Rscript tools/sanitize.R

# Rscript passes the path of the script with each space written as "~+~".
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE)[1], fixed = TRUE)
root <- dirname(dirname(normalizePath(sub("^--file=", "", script))))
source(file.path(root, "tools", "setup.R"))
source(file.path(root, "tools", "testing.R"))

# An index past the end of one row or of a vector's size can still be inside its allocation, where
# only the assertions of Eigen and of the standard library see it.
sanitizer_makevars <- function() {
  compiler <- paste(if (nzchar(Sys.which("ccache"))) "ccache", "g++")
  path <- tempfile("Makevars")
  writeLines(c(
    paste("CXX17 =", compiler, "-fsanitize=address,undefined,float-cast-overflow"),
    "CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -UNDEBUG -D_GLIBCXX_ASSERTIONS"
  ), path)
  path
}

runtime_library <- function(name) {
  path <- system2("g++", paste0("-print-file-name=", name), stdout = TRUE)
  if (!file.exists(path)) stop("g++ has no ", name, ". Install its sanitizer libraries.")
  path
}

# The runtime must load before R does, and the C++ library with it, or exceptions cannot be thrown.
# R keeps memory until it exits, which would read as leaks. Halting at a report makes a test fail
# even where the report comes from a worker whose output is thrown away.
sanitizer_environment <- function() {
  preload <- paste(runtime_library("libasan.so"), runtime_library("libstdc++.so"))
  c(
    paste0("LD_PRELOAD=", shQuote(preload)),
    "ASAN_OPTIONS=detect_leaks=0:handle_abort=1",
    "UBSAN_OPTIONS=print_stacktrace=1:halt_on_error=1"
  )
}

run_sanitized_suite <- function(root, environment) {
  log <- tempfile("suite", fileext = ".log")
  counts <- run_suite(root, env = environment, stdout = log, stderr = log)
  output <- readLines(log, warn = FALSE)
  reports <- sum(grepl("runtime error:|ERROR: [A-Za-z]+Sanitizer", output, useBytes = TRUE))
  writeLines(c(output, paste("Sanitizer reports:", reports)))
  replace(counts, "failed", max(counts[["failed"]], reports))
}

finish_with({
  environment <- sanitizer_environment()
  install_test_packages(root)
  Sys.setenv(R_MAKEVARS_USER = sanitizer_makevars())
  build_for_tests(root, "--no-test-load")
  run_sanitized_suite(root, environment)
})
