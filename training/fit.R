# Fits the weights of the score, and writes src/core/score/weights.h. README.md has the method.
#
# Usage, from the package's root: Rscript training/fit.R [--name=value ...]
#
#   --source   a git checkout of the source of the real plots; by default $LINECLUST_SOURCE.
#              Without one the weights are fitted to scenes alone
#   --seed     a whole number from 0 to 400
#   --size     scales the numbers of cases and of steps
#   --out      the header to write
#   --cache    the folder for builds and finished stages
#   --library  one that holds lineclust as built from this checkout; by default it is built

source(file.path("training", "common.R"))
source_all("cases.R", "derived.R", "sets.R", "record.R", "recipe.R", "header.R", "scenes/*.R")

recipe_options <- list(
  source = if (nzchar(Sys.getenv("LINECLUST_SOURCE"))) Sys.getenv("LINECLUST_SOURCE"),
  seed = 1, size = 1, out = file.path("src", "core", "score", "weights.h"),
  cache = file.path("training", "cache"), library = NULL
)

#' Loads the package and the descent. Gives the `options` with the `folder` of their stages, which
#' changes with anything that could change them.
#' @param options A list like `recipe_options`.
start_recipe <- function(options) {
  options$library <- options$library %or% built_library(".", options$cache)
  loadNamespace("lineclust", options$library)
  code <- setdiff(
    list.files("src", "\\.(h|cpp)$", recursive = TRUE, full.names = TRUE), recipe_options$out
  )
  key <- md5_of_text(c(sort(tools::md5sum(code)), recipe_hash(options), cases_hash(options)))
  options$folder <- file.path(options$cache, substr(key, 1, 8))
  dir.create(options$folder, showWarnings = FALSE, recursive = TRUE)
  compile_descent(options$cache)
  options
}

if (sys.nframe() == 0) {
  options <- start_recipe(read_options(recipe_options))
  if (is.null(options$source)) {
    say("No --source, so the weights are fitted to scenes alone: see training/README.md.")
  }
  write_header(run_recipe(read_cases(options$source), options)$weights, options)
  say("Wrote ", options$out)
}
