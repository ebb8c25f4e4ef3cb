# Judges a change: old against new, paired, on scenes and real plots that neither was fitted to.
#
# Usage, from the package's root: Rscript training/compare.R [--name=value ...]
#
#   --old, --new  each a commit, a library that holds lineclust, or a header of weights to use with
#                 this checkout's code. By default HEAD, and this checkout as it stands
#   --peers=yes   also gives the new one's figures on real plots beside tclust::rlg() and mclust
#   --source, --size, --cache, --library    as for fit.R

source(file.path("training", "fit.R"))
source_all("judge.R", "peers.R")

#' What judge() takes.
#' @param name One string: a commit, a library or a header; or NULL for the checkout.
#' @param options A list with the checkout's `library`, and the `cache`.
way_of <- function(name, options) {
  if (is.null(name) || endsWith(name, ".h")) {
    return(list(library = options$library, weights = if (!is.null(name)) read_header(name)))
  }
  if (dir.exists(file.path(name, "lineclust"))) {
    return(list(library = normalizePath(name)))
  }
  archive <- tempfile(fileext = ".tar")
  if (system2("git", shQuote(c("archive", "-o", archive, name))) != 0) {
    stop(name, " is no commit, library or header.")
  }
  utils::untar(archive, exdir = root <- tempfile())
  list(library = built_library(root, options$cache))
}

#' judge(), unless the cache has its result for the same build, weights and cases.
#' @param cases A list of cases.
#' @param way A list from way_of().
#' @param options A list with the `cache`.
judged <- function(cases, way, options) {
  files <- list.files(file.path(way$library, "lineclust", c("libs", "R")), full.names = TRUE)
  sums <- vapply(cases, function(case) sum(case$x), 1)
  key <- md5_of_text(c(tools::md5sum(files), way$weights, way$without, sums))
  dir.create(options$cache, showWarnings = FALSE, recursive = TRUE)
  cached(file.path(options$cache, paste0("judged-", substr(key, 1, 8))), judge(cases, way))
}

if (sys.nframe() == 0) {
  options <- read_options(c(recipe_options, list(old = "HEAD", new = NULL, peers = "no")))
  options$library <- options$library %or% built_library(".", options$cache)
  invisible(loadNamespace("lineclust", options$library))
  cases <- unseen_cases(options$source, options$size)
  results <- lapply(c("old", "new"), function(side) {
    say("Fitting ", length(cases), " cases the ", side, " way")
    judged(cases, way_of(options[[side]], options), options)
  })
  print(round(paired_table(results[[1]], results[[2]]), 1), width = 100)
  if (options$peers == "yes") print(round(peer_table(cases, results[[2]]), 1), width = 100)
}
