# Installs lineclust as a user does, with R's own flags and the headers that CRAN has now, and fails
# if that prints too much, leaves too much, or takes too much memory. It needs GNU time.
#
# Usage, from the package's root, without a Makevars of your own: Rscript .ci/user_install.R

source(file.path("tools", "setup.R"))

most_lines <- 300
most_megabytes <- 50
most_gigabytes_in_use <- 1.2

prefer_library(header_library(header_requirements(".")))
compile_in_parallel()
lib <- tempfile("library")
dir.create(lib)
log <- tempfile("install")
arguments <- c("CMD", "INSTALL", shQuote(c(paste0("--library=", lib), copy_source("."))))
peak <- tempfile("peak")
measured <- c("--format=%M", "--output", shQuote(c(peak, r_program("R"))), arguments)
time <- system.time(status <- system2("/usr/bin/time", measured, stdout = log, stderr = log))

output <- readLines(log)
megabytes <- sum(file.size(list.files(lib, full.names = TRUE, recursive = TRUE))) / 1e6
gigabytes_in_use <- as.double(utils::tail(readLines(peak), 1)) * 1024 / 1e9
cat(sprintf(
  "The install took %.0f s (%.0f s of processor time), printed %d lines and left %.1f MB.\n",
  time[["elapsed"]], time[["user.child"]] + time[["sys.child"]], length(output), megabytes
))
cat(sprintf("Its largest process took %.2f GB of memory.\n", gigabytes_in_use))
if (status != 0) {
  writeLines(utils::tail(output, 50))
  fail("The install failed.")
}
if (length(output) > most_lines) {
  writeLines(utils::head(output, 50))
  fail("An install may print ", most_lines, " lines.")
}
if (megabytes > most_megabytes) fail("An install may leave ", most_megabytes, " MB.")
if (gigabytes_in_use > most_gigabytes_in_use) {
  fail("A process may take ", most_gigabytes_in_use, " GB. Split the largest of src/units/.")
}
