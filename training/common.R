# What the scripts of this folder share: options, seeds, workers, and the package's insides.

`%or%` <- function(value, otherwise) if (is.null(value)) otherwise else value

#' The `defaults`, changed by arguments of the form --name=value.
#' @param defaults A named list of single values, whose types are kept; NULL takes a string.
#' @param words A character vector: the arguments.
read_options <- function(defaults, words = commandArgs(trailingOnly = TRUE)) {
  for (word in words) {
    name <- sub("^--([a-z]+)=.*", "\\1", word)
    if (!name %in% names(defaults)) {
      stop("Unknown argument ", word, ". Use ", toString(paste0("--", names(defaults), "=")), ".")
    }
    value <- sub("^[^=]*=", "", word)
    defaults[[name]] <- if (is.numeric(defaults[[name]])) as.double(value) else value
  }
  defaults
}

say <- function(...) message(format(Sys.time(), "%H:%M:%S "), ...)

# Whatever the user's own kind of random numbers.
use_seed <- function(seed) set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")

#' lapply() on `getOption("mc.cores")` processes, which stops at any error.
#' @param items A list or vector.
#' @param work A function of one item. If it draws random numbers it must set its own seed.
in_parallel <- function(items, work) {
  cores <- if (.Platform$OS.type == "windows") 1 else getOption("mc.cores", 2)
  results <- parallel::mclapply(items, function(item) list(work(item)), mc.cores = cores)
  for (result in results) if (!is.list(result)) stop("A worker failed: ", result)
  lapply(results, `[[`, 1)
}

field <- function(list, name) unlist(lapply(list, `[[`, name), use.names = FALSE)

#' The rows and settings that lineclust() would pass on to the core.
#' @param case A case: see cases.R.
#' @param k One whole number, or NULL to choose it.
prepared <- function(case, k = NULL) {
  internal <- asNamespace("lineclust")
  points <- internal$as_points(case$x)
  given <- case$arguments
  regression <- identical(given$noise, "response")
  known <- internal$shaped_given(nrow(points), se = given$se, group = given$group)
  rows <- internal$checked_rows(points, known, regression)
  settings <- internal$fit_settings(
    points, regression, k, NULL, given$dim, given$sigma, NULL, given$through,
    isTRUE(given$parallel), NULL, NULL
  )
  design <- internal$design_of_columns(points)
  list(rows = rows, settings = internal$with_random(settings, given$random, design, rows))
}

source_all <- function(...) for (file in Sys.glob(file.path("training", c(...)))) source(file)

#' The `value`, which is computed only if an earlier run has not left it in the cache.
#' @param path One string: a file, without its extension.
#' @param value An expression.
cached <- function(path, value) {
  file <- paste0(path, ".rds")
  if (!file.exists(file)) {
    saveRDS(value, paste0(file, ".part"), compress = FALSE)
    file.rename(paste0(file, ".part"), file)
  }
  readRDS(file)
}

#' The path of a library that holds lineclust as built from `root`. It installs what that needs.
#' @param root One string: a checkout.
#' @param cache One string: a folder.
built_library <- function(root, cache) {
  tools <- new.env()
  sys.source(file.path("tools", "setup.R"), tools)
  needed <- tools$requirements(root, c("Imports", "LinkingTo"))
  tools$install_missing(needed)
  lib <- file.path(cache, paste0("library-", substr(md5_of_text(tools$fingerprint(root)), 1, 8)))
  dir.create(lib, showWarnings = FALSE, recursive = TRUE)
  if (!tools$is_installed_from(root, lib)) tools$install_lineclust(root, normalizePath(lib))
  normalizePath(lib)
}
