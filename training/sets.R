# The sets of cases. sets.csv gives the `count` to draw of each for a size of 1, and its
# `importance`: how much it counts in all, however many cases it has.

read_sets <- function() utils::read.csv(file.path("training", "sets.csv"))

#' For each set that can be drawn, a function that gives a case or NULL.
#' @param real A list of cases, which may be empty.
makers_of <- function(real) {
  sets <- read_sets()$set
  scenes <- sapply(sets[endsWith(sets, "_scene")], match.fun)
  if (length(real) == 0) {
    return(scenes)
  }
  plots <- lapply(split(real, field(real, "set")), function(own) {
    # The more plots a table gives, the smaller the chance of each.
    odds <- stats::ave(seq_along(own), field(own, "table"), FUN = length)^-0.5
    function() {
      case <- own[[sample(length(own), 1, prob = odds)]]
      if (chance(0.7)) resampled(case) else case
    }
  })
  c(plots, derived_makers(real), scenes)
}

#' A list of orders, each a `set` and the `seed` of one of its cases. Different streams share no
#' seed. Stream 0 is for comparisons, and no fit uses it.
#' @param sets A character vector: names of sets.
#' @param counts A vector of whole numbers, one for each.
#' @param stream One whole number below 2,000.
orders_for <- function(sets, counts, stream) {
  seeds <- 1e6 * stream + 1e4 * rep(match(sets, read_sets()$set), counts) + sequence(counts)
  orders <- Map(function(set, seed) list(set = set, seed = seed), rep(sets, counts), seeds)
  unname(orders[order(sequence(counts) / rep(counts, counts))])
}

#' @param order An entry of orders_for().
#' @param makers A list from makers_of().
case_for <- function(order, makers) {
  use_seed(order$seed)
  while (is.null(case <- makers[[order$set]]())) next
  replace(case, "set", order$set)
}
