# Checks that the shipped weights are those of today's cases and recipe, and that the recipe runs:
# twice at a tiny size, on scenes alone, to the same bytes.
#
# Usage, from the package's root, with lineclust installed: Rscript training/check.R

source(file.path("training", "fit.R"))

library <- dirname(system.file(package = "lineclust"))
invisible(loadNamespace("lineclust", library))
options <- utils::modifyList(recipe_options, list(source = "any"))
wanted <- c(cases = cases_hash(options), recipe = recipe_hash(options))
stale <- names(wanted)[score_parts()$fitted_to[names(wanted)] != wanted]

cache <- tempfile()
Sys.unsetenv("LINECLUST_SOURCE")
headers <- replicate(2, {
  unlink(Sys.glob(file.path(cache, "*", "round-*")))
  out <- tempfile(fileext = ".h")
  given <- c(library = library, cache = cache, out = out, size = 0.002)
  arguments <- c(file.path("training", "fit.R"), paste0("--", names(given), "=", given))
  if (system2(file.path(R.home("bin"), "Rscript"), shQuote(arguments)) != 0) stop("fit.R failed.")
  out
})
stopifnot(
  "Two runs of the recipe differ." = length(unique(tools::md5sum(headers))) == 1,
  "The recipe gives other weights than the core takes." =
    length(read_header(headers[1])) == length(score_parts()$weights)
)
if (length(stale) > 0) stop("The weights are not those of the ", stale[1], ". Run training/fit.R.")
