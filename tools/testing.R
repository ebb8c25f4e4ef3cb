# What the scripts that run the tests share: a fresh build, a run of the suite, and the closing
# line. It needs setup.R.

# The suggested packages that a test mentions; the others serve only the vignettes.
test_requirements <- function(root) {
  suggested <- requirements(root, "Suggests")
  folders <- file.path(root, c("tests", file.path("tools", "tests")))
  files <- list.files(folders, "\\.R$", full.names = TRUE, recursive = TRUE)
  code <- unlist(lapply(files, readLines))
  is_used <- function(package) any(grepl(paste0("\\b", package, "\\b"), code, useBytes = TRUE))
  suggested[vapply(names(suggested), is_used, logical(1))]
}

# These need no other package, and install in seconds. Each of the rest brings many, or takes long
# to compile.
light_packages <- c("generics", "lattice", "MASS", "withr")

# One line on the packages whose tests will skip; NULL if all are there.
absent_note <- function(absent) {
  if (length(absent) > 0) {
    paste0("Not installed, so their tests are skipped: ", toString(absent), ".")
  }
}

# A test skips itself if its optional package is absent.
install_test_packages <- function(root) {
  required <- c(requirements(root, "Imports"), requirements(root, "Suggests")["testthat"])
  used <- test_requirements(root)
  light <- used[names(used) %in% light_packages]
  install_missing(required, optional = c(light, reader_requirements))
  for (note in absent_note(unmet(c(used, reader_requirements)))) message(note)
}

# The build goes into a temporary library, and leaves any lineclust of the user's as it is.
build_for_tests <- function(root, flags = character()) {
  lib <- tempfile("library")
  dir.create(lib)
  install_lineclust(root, lib, flags)
  prefer_library(lib)
}

one_failure <- c(passed = 0, failed = 1, skipped = 0)

# `files` names some of the package's test files, without "test-" and ".R"; NULL is every test.
# `launch` gives the words that start an R script, and `...` goes to system2().
run_suite <- function(root, ..., files = NULL,
                      launch = function(script) c(r_program("Rscript"), script)) {
  counts <- tempfile("counts")
  command <- launch(shQuote(file.path(root, "tools", "suite.R")))
  status <- system2(command[1], c(command[-1], shQuote(c(root, counts, files))), ...)
  if (status != 0 || !file.exists(counts)) {
    message("The test process stopped early, with status ", status, ".")
    return(one_failure)
  }
  readRDS(counts)
}

closing_line <- function(counts) {
  shown <- counts[c("passed", "failed", if (counts[["skipped"]] > 0) "skipped")]
  paste(sprintf("%d %s", shown, names(shown)), collapse = ", ")
}

# Evaluates `counts`, where an error is one failure, and ends R with the closing line.
finish_with <- function(counts) {
  counts <- tryCatch(counts, error = function(e) {
    message("Error: ", conditionMessage(e))
    one_failure
  })
  writeLines(closing_line(counts))
  quit(status = as.integer(counts[["failed"]] > 0 || counts[["passed"]] == 0))
}
