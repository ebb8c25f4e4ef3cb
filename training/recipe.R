# The recipe for the weights: rounds of recording and descent, and then the temperature.

# Each round draws so many cases, for a size of 1. Then so many descents take so many steps on all
# the cases so far, each with so many hidden units for a line and for a pair.
rounds <- data.frame(
  size = c(0.03, 0.1, 0.3, 0.8), descents = c(2, 2, 4, 4), steps = c(2000, 5000, 12000, 30000),
  units = c(16, 16, 32, 32)
)

# The rate for each amount before any fitting.
first_rates <- list(
  line = c(
    one = 3, rows = 0.02, parameters = 0.8, bend_gain = 0.3, profile_gain = 0.1, noise_gain = 0.1,
    flatness_gain = 0.3, thinness_gain = 0.003, shortness_gain = 0.003
  ),
  pair = c(one = 0.5, small_rows = 0.1, parting_gain = 0.02, rows = 0.002),
  background = c(one = 2, rows = 0.05, parameters = 2)
)

score_parts <- function() asNamespace("lineclust")$cpp_score_parts()

#' The groups of measures, as in "line.noise": one for each measure of each network.
groups_of_measures <- function() {
  inputs <- score_parts()$inputs
  Map(function(name, own) paste0(name, ".", sub("\\..*", "", own$measures)), names(inputs), inputs)
}

#' What descend() needs to know of the networks.
#' @param units One whole number.
#' @param blind A character vector: groups of measures that they do not see.
shapes_of <- function(units, blind = NULL) {
  units <- c(line = units, pair = units, background = 4)
  inputs <- score_parts()$inputs
  lapply(names(inputs), function(name) {
    stopifnot(identical(names(first_rates[[name]]), inputs[[name]]$amounts))
    seen <- !groups_of_measures()[[name]] %in% blind
    list(units = units[[name]], rates = first_rates[[name]], seen = as.double(seen))
  })
}

# The temperature's coefficients before any fitting: see Evidence in src/core/score/score.h.
first_temperature <- c(1, 0.3, 0, 0, 0, 0)

# Every rate at its first value, whatever the measures.
first_weights <- function() {
  c(unlist(lapply(shapes_of(1), function(shape) {
    c(1, double(length(shape$seen) + 1 + length(shape$rates)), log(expm1(shape$rates)))
  }), use.names = FALSE), first_temperature)
}

#' What each of some choices or cases counts.
#' @param items A list of lists, each with its `set`.
importance_of <- function(items) {
  set <- field(items, "set")
  sets <- read_sets()
  sets$importance[match(set, sets$set)] / stats::ave(seq_along(set), set, FUN = length)
}

compile_descent <- function(cache) {
  avx2 <- file.exists("/proc/cpuinfo") && any(grepl("\\bavx2\\b", readLines("/proc/cpuinfo")))
  Sys.setenv(PKG_CXXFLAGS = paste("-ffp-contract=off -Wno-ignored-attributes", if (avx2) "-mavx2"))
  on.exit(Sys.unsetenv("PKG_CXXFLAGS"))
  Rcpp::sourceCpp(file.path("training", "descent.cpp"), cacheDir = file.path(cache, "descent"))
}

#' The descents of one round. Where the cases leave the score open each goes its own way, so the
#' mean of their prices depends less on the seed than any one does.
#' @param records A list from record().
#' @param round A row of `rounds`.
#' @param options A list with the `seed` and the `size`.
#' @param blind A character vector: groups of measures that the networks do not see.
fit_networks <- function(records, round, options, blind = NULL) {
  choices <- do.call(c, lapply(records, `[[`, "choices"))
  shapes <- shapes_of(round$units, blind)
  steps <- ceiling(round$steps * options$size)
  fits <- in_parallel(round$descents * options$seed + seq_len(round$descents), function(own) {
    descend(choices, importance_of(choices), shapes, steps, own) # nolint: object_usage.
  })
  unlist(fits)
}

#' The coefficients that make the true k most probable, in searches whose weights had not seen the
#' case. Real plots count as much as scenes.
#' @param records A list from record().
fit_temperature <- function(records) {
  rivals <- Filter(length, lapply(records, `[[`, "rivals"))
  weight <- importance_of(rivals)
  weight <- weight / stats::ave(weight, endsWith(field(rivals, "set"), "_scene"), FUN = sum)
  rows <- do.call(rbind, Map(function(own, case) {
    cbind(case, lead = own$cost - min(own$cost), right = own$k == own$true_k, own$evidence)
  }, rivals, seq_along(rivals)))
  loss <- function(coefficients) {
    odds <- exp(-rows[, "lead"] / exp(drop(rows[, -(1:3)] %*% coefficients)))
    sums <- rowsum(cbind(odds * rows[, "right"], odds), rows[, "case"])
    # Some labels are wrong.
    -sum(weight * log(sums[, 1] / sums[, 2] + 0.01))
  }
  stats::optim(first_temperature, loss, control = list(maxit = 2000))$par
}

#' The `records` of all the rounds, and the `weights` that they end with.
#' @param real A list of cases, which may be empty.
#' @param options A list with the `seed`, the `size`, and the `folder` of this run's cache.
run_recipe <- function(real, options) {
  weights <- first_weights()
  records <- list()
  for (round in seq_len(nrow(rounds))) {
    left_out <- c(test_fold, if (round < nrow(rounds)) temperature_fold)
    makers <- makers_of(Filter(function(case) !case$fold %in% left_out, real))
    sets <- subset(read_sets(), set %in% names(makers)) # nolint: object_usage.
    counts <- ceiling(sets$count * rounds$size[round] * options$size)
    say("Round ", round, " of ", nrow(rounds), ": ", sum(counts), " cases")
    path <- file.path(options$folder, paste0("round-", round))
    orders <- orders_for(sets$set, counts, nrow(rounds) * options$seed + round)
    latest <- record(orders, makers, weights, path)
    records <- c(records, latest)
    weights <- cached(path, {
      say("  fitting the weights")
      c(fit_networks(records, rounds[round, ], options), fit_temperature(latest))
    })
  }
  list(records = records, weights = weights)
}
