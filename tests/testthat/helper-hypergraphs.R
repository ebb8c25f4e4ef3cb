# Planted hypergraphs and the block model's definitions in plain R.

# `chance` maps an m x 3 matrix of groups to m probabilities.
planted_edges <- function(group, chance) {
  triples <- t(utils::combn(length(group), 3))
  triples[stats::runif(nrow(triples)) < chance(matrix(group[triples], ncol = 3)), , drop = FALSE]
}

affiliation <- function(within, between) {
  function(g) ifelse(g[, 1] == g[, 2] & g[, 1] == g[, 3], within, between)
}

is_listed <- function(triples, edges) {
  key <- function(rows) apply(rows, 1, function(row) toString(sort(row)))
  key(triples) %in% key(edges)
}
