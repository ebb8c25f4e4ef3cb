# Installs the few packages that most tests need, builds lineclust afresh, and runs the tests
# against that build. Those that need a heavy optional package run only if it is already installed.
# It ends with the line "N passed, N failed", and with a status other than 0 if any failed.
#
# Usage, from any folder: Rscript tools/test.R

# Rscript passes the path of the script with each space written as "~+~".
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE)[1], fixed = TRUE)
root <- dirname(dirname(normalizePath(sub("^--file=", "", script))))
source(file.path(root, "tools", "setup.R"))
source(file.path(root, "tools", "testing.R"))

finish_with({
  install_test_packages(root)
  build_for_tests(root)
  run_suite(root)
})
