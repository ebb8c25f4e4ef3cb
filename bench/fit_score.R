# Fits the weights of the score, and writes src/core/score/weights.h.
#
# Usage, from the package's root: Rscript bench/fit_score.R FILE.rds ...
#
# Each file holds a list of labelled cases. A case is a list of the points `x`, their labels `z`
# with 0 for an outlier, its `source` table, its `set`, and any further `arguments` of lineclust().
# A set that `importance` does not name counts 1. It takes about an hour on two cores, and
# prints figures that are cross-validated by source.

for (file in Sys.glob(file.path("bench", "score_*.R"))) source(file)
Sys.setenv(PKG_CXXFLAGS = "-O3 -march=native -Wno-ignored-attributes")
Rcpp::sourceCpp(file.path("bench", "score_descent.cpp"))

# How much each set counts in all, however many cases it has.
importance <- c(
  several = 2.5, single = 2.5, wide = 0.9, `more several` = 4, `more single` = 3.5, `more wide` = 3,
  `more lone` = 0.6, rose = 1, rays = 0.3, lanes = 0.5, plots = 1, motions = 0.6,
  widened = 0.5, `lone lines` = 0.7, overlaid = 1.5, `as regressions` = 0.5, one_line_scene = 2,
  several_lines_scene = 6, no_line_scene = 1.7, level_line_scene = 1.6, faint_line_scene = 1.2,
  walls_scene = 0.5, many_lines_scene = 0.6, piled_scene = 1, flats_scene = 1.5,
  regression_scene = 2, constrained_scene = 0.7, rays_scene = 0.8, one_sided_scene = 1.2,
  pixels_scene = 0.3, turned_scene = 0.9, subjects_scene = 0.6, overlap_scene = 0.6,
  fragments_scene = 0.4, design_scene = 0.8, stated_noise_scene = 0.5, matches_scene = 0.9,
  roofs_scene = 0.4, far_scene = 0.8, thick = 0.5, thick_scene = 0.7,
  minor_line_scene = 1, exact_scene = 1, constrained = 1, curve_scene = 0.6, panel_scene = 0.7,
  kink_scene = 0.5, bounded_scene = 0.5, groups_scene = 0.5
)

# Deals the sources out to the folds, the largest first. The more cases a source gives to a set, the
# smaller the share of each.
with_folds <- function(cases) {
  sources <- field(cases, "source")
  by_size <- names(sort(table(sources), decreasing = TRUE))
  fold <- rep_len(c(folds, rev(folds)), length(by_size))[match(sources, by_size)]
  share <- stats::ave(fold, sources, field(cases, "set"), FUN = length)^-0.5
  Map(function(case, ...) c(case, ...), cases, fold = as.double(fold), share = share)
}

training_cases <- function(real, size, seed) {
  set.seed(seed)
  scenes <- lapply(rep(names(scene_counts), round(size * scene_counts)), function(name) {
    c(match.fun(name)(), list(set = name, fold = sample(folds, 1)))
  })
  sample(c(lapply(real, c, original = TRUE), derived_cases(real, size), scenes))
}

if (sys.nframe() == 0) {
  real <- with_folds(do.call(c, lapply(commandArgs(trailingOnly = TRUE), readRDS)))
  importance[setdiff(field(real, "set"), names(importance))] <- 1

  # The search follows the score, so each round adds the candidates that the last weights lead to.
  weights <- plain_weights()
  choices <- list()
  for (round in 1:3) {
    choices <- c(choices, record(training_cases(real, 0.8, round), weights))
    weights <- fit_weights(choices, importance, steps = c(20000, 45000, 90000)[round])
  }
  unseen <- cross_validate(choices, importance, steps = 30000)
  real <- Filter(function(case) !isTRUE(case$k_given), real)
  temperature <- fit_temperature(real, unseen$weights, importance)
  write_header(with_temperature(weights, temperature), "src/core/score/weights.h")

  print(judge_fits(real, lapply(unseen$weights, with_temperature, temperature)))
  print(worth_of_measures(choices, unseen, importance))
}
