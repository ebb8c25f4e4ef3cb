# The part of .ci/current that the new R runs: the build, the suite, and the comparison of answers.
#
# Usage, from the package's root: Rscript .ci/current.R <conda's prefix> <file of answers>

source(file.path("tools", "setup.R"))
source(file.path("tools", "testing.R"))
arguments <- commandArgs(trailingOnly = TRUE)

# R has libstdc++ loaded. Exceptions from libc++ must not pass through it, or R hangs.
runtime <- file.path(arguments[1], "lib", c("libc++.so.1", "libc++abi.so.1"))
preload <- paste0("LD_PRELOAD=", shQuote(paste(runtime, collapse = " ")))

finish_with({
  message(R.version.string, "; ", system2("clang++", "--version", stdout = TRUE)[1])
  # Rcpp hands over strings of the C++ library, and conda-forge's is built with the other one.
  rcpp <- requirements(".", "Imports")["Rcpp"]
  if (!install_package(rcpp, user_library(), "Compiling Rcpp", INSTALL_opts = "--no-test-load")) {
    fail_to_install("Rcpp")
  }
  build_for_tests(".", "--no-test-load")
  comparison <- shQuote(c(file.path(".ci", "answers.R"), "compare", arguments[2]))
  differ <- system2(r_program("Rscript"), comparison, env = preload) != 0
  run_suite(".", env = preload) + differ * one_failure
})
