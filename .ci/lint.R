# Runs lintr on all the R code, and fails on any lint.
#
# Usage, from the package's root, with lineclust installed: Rscript .ci/lint.R

# lintr sees the package's namespace and one file at a time. These are the files whose top-level
# names a folder's code can use besides, because it sources them or testthat does.
shared_files <- function(folder) {
  switch(folder,
    tests = Sys.glob("tests/testthat/helper-*.R"),
    tools = Sys.glob(c("tools/*.R", "tools/tests/helper-*.R", ".ci/layers.R")),
    bench = Sys.glob("bench/*.R"),
    training = Sys.glob(c("training/*.R", "training/scenes/*.R")),
    .ci = "tools/setup.R",
    character()
  )
}

# Found by parsing, since to source a script would run it.
top_level_names <- function(file) {
  is_assignment <- function(code) is.call(code) && identical(code[[1]], quote(`<-`))
  vapply(Filter(is_assignment, as.list(parse(file))), function(code) deparse1(code[[2]]), "")
}

lint_folder <- function(folder) {
  names <- unlist(lapply(shared_files(folder), top_level_names))
  stand_ins <- sapply(as.character(names), function(name) function(...) NULL)
  attach(stand_ins, name = "shared", warn.conflicts = FALSE)
  on.exit(detach("shared"))
  files <- list.files(folder, "\\.(R|Rmd)$", full.names = TRUE, recursive = TRUE)
  unlist(lapply(files, function(file) lapply(lintr::lint(file), describe_lint, file = file)))
}

describe_lint <- function(lint, file) {
  place <- paste(file, lint$line_number, lint$column_number, sep = ":")
  sprintf("%s: [%s] %s", place, lint$linter, lint$message)
}

invisible(loadNamespace("lineclust"))
lints <- unlist(lapply(c("R", "vignettes", "bench", "training", ".ci"), lint_folder))
library(testthat)
lints <- c(lints, unlist(lapply(c("tests", "tools"), lint_folder)))
writeLines(c(lints, paste(length(lints), "lints")))
quit(status = as.integer(length(lints) > 0))
