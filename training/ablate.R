# What one part is worth: compare.R, with that part switched off.
#
# Usage, from the package's root: Rscript training/ablate.R --without=NAME,NAME+NAME,...
#
# Parts that are joined by + go together. With no --without it lists the names. Those of starts and
# moves are judged with the shipped weights. A group of measures, or units:N for N hidden units in
# each descent, refits the networks to the candidates that fit.R recorded, and runs that first if
# need be. The other options are those of fit.R.

source(file.path("training", "compare.R"))

#' The ways with and without some parts.
#' @param parts A character vector: names.
#' @param options A list from start_recipe().
#' @param recipe A function that gives the result of run_recipe().
ways_for <- function(parts, options, recipe) {
  with <- list(library = options$library)
  if (all(parts %in% unlist(score_parts()[c("starts", "moves")]))) {
    return(list(with, c(with, list(without = parts))))
  }
  sized <- startsWith(parts, "units:")
  unknown <- setdiff(parts[!sized], unlist(groups_of_measures()))
  if (length(unknown) > 0) stop("There is no group of measures ", unknown[1], ".")
  last <- rounds[nrow(rounds), ]
  if (any(sized)) last$units <- as.double(sub("units:", "", parts[sized][1]))
  full <- recipe()
  networks <- fit_networks(full$records, last, options, parts)
  temperature <- utils::tail(full$weights, length(first_temperature))
  list(c(with, list(weights = full$weights)), c(with, list(weights = c(networks, temperature))))
}

if (sys.nframe() == 0) {
  options <- start_recipe(read_options(c(recipe_options, list(without = NULL))))
  if (is.null(options$without)) {
    groups <- unique(unlist(groups_of_measures()))
    print(c(score_parts()[c("starts", "moves")], list(measures = groups)))
    quit()
  }
  cases <- unseen_cases(options$source, options$size)
  for (name in strsplit(options$without, ",")[[1]]) {
    say("Without ", name)
    recipe <- function() run_recipe(read_cases(options$source), options)
    ways <- ways_for(strsplit(name, "+", fixed = TRUE)[[1]], options, recipe)
    table <- paired_table(judged(cases, ways[[1]], options), judged(cases, ways[[2]], options))
    moved <- abs(table[, "change"]) > 2 * table[, "se"] | rownames(table) == "all"
    print(round(table[moved, , drop = FALSE], 2), width = 100)
  }
}
