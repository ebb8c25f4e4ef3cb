# Whether the package knows when it is wrong: the figures of docs/trust.md.
# Usage: Rscript bench/trust.R cautions|stability|anova|nesting [repetitions]
# The cautions and the nesting also need the packages mclust and palmerpenguins, for their data.
library(lineclust)
options(lineclust.threads = 1, width = 120)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "scenes.R"))
source(file.path(here, "trust_cases.R"))

measure_cautions <- function(repetitions = 30) {
  sets <- list(
    clean = simulated_cases(clean_kinds, repetitions),
    hard = simulated_cases(hard_kinds, repetitions), real = package_cases()
  )
  results <- do.call(rbind, Map(function(set, cases) cbind(set, judge(cases)), names(sets), sets))
  print(caution_rates(results, paste(results$set, results$kind, sep = ": ")))
  print(caution_rates(results, results$set))
}

stability_kinds <- list(
  "overlapping, 100 points" = function() told(overlapping(100), k = 2, outliers = FALSE),
  "overlapping, 300 points, sizes 3 to 1" = function() {
    told(overlapping(300, share = 0.75), k = 2, outliers = FALSE)
  },
  "overlapping, half the noise" = function() told(overlapping(100, 0.25), k = 2, outliers = FALSE),
  "overlapping regressions" = function() {
    told(overlapping(100), k = 2, outliers = FALSE, noise = "response")
  },
  "2 lines crossing, k chosen" = function() crossing(200, 0.05),
  "3 in clutter, k chosen" = function() draw_scene(random_segments(3, 50, 0.02), 50)
)

# Whether each label is right, after the best matching of lines.
is_right <- function(found, truth) {
  k <- max(found, truth)
  partner <- clue::solve_LSAP(table(factor(found, 1:k), factor(truth, 1:k)), maximum = TRUE)
  c(0, partner)[found + 1] == truth
}

# For each rule, the percent of labels that it calls sure, and the percent of those that are right.
measure_stability <- function(repetitions = 40) {
  rows <- lapply(stability_kinds, function(kind) {
    labels <- do.call(rbind, replicate(repetitions, simplify = FALSE, {
      case <- kind()
      fit <- fit_case(case)
      cbind(
        right = is_right(fit$cluster, case$line),
        posterior = apply(predict(fit, type = "posterior"), 1, max) >= 0.95,
        stable = stability(fit, 40)$point >= 0.95,
        any_certainty = stability(fit, 40, certainty = 0)$point >= 0.95
      )
    }))
    sure <- labels[, -1]
    c(sure = colMeans(sure), right = colSums(sure & labels[, "right"]) / colSums(sure))
  })
  print(round(100 * do.call(rbind, rows), 1))
}

# Each gives the two fits of a test, on data from the simpler one if `effect` is 0.
anova_kinds <- list(
  "1 line against 2" = function(effect) {
    x <- draw_scene(segments_at(0, c(0, 0.2 * effect), 0.6, 2, 40, 0.05))$x
    list(lineclust(x, k = 1), lineclust(x, k = 2))
  },
  "2 lines against 3" = function(effect) {
    x <- draw_scene(segments_at(0, 0, c(0, 1.2, 0.2 * effect), 2, c(30, 40, 30), 0.03))$x
    list(lineclust(x, k = 2), lineclust(x, k = 3))
  },
  "1 regression against 2" = function(effect) {
    x <- runif(80)
    y <- x + c(0, 0.35 * effect) + rnorm(80, 0, 0.1)
    lapply(1:2, function(k) lineclust(cbind(x, y), k = k, noise = "response"))
  },
  "parallel against free" = function(effect) {
    x <- draw_scene(segments_at(0, c(0, 0.5), c(0.5, 0.5 + 0.06 * effect), 2, 40, 0.05))$x
    list(lineclust(x, k = 2, parallel = TRUE), lineclust(x, k = 2))
  },
  "through the origin against free" = function(effect) {
    x <- draw_scene(segments_at(0, 0.03 * effect, c(0.2, 1), 2, 40, 0.05))$x
    list(lineclust(x, k = 2, through = c(0, 0)), lineclust(x, k = 2))
  }
)

# With 19 draws the least p-value is 0.05, and an exact test reaches it in 5% of true nulls.
measure_anova <- function(repetitions = 400) {
  p_values <- function(kind, effect, count) {
    replicate(count, do.call(anova, c(kind(effect), times = 19))[["Pr(>LR)"]][2])
  }
  rows <- lapply(anova_kinds, function(kind) {
    null <- p_values(kind, 0, repetitions)
    power <- mean(p_values(kind, 1, repetitions / 4) <= 0.05)
    c(size_at_5 = mean(null <= 0.05), size_at_10 = mean(null <= 0.1), power_at_5 = power)
  })
  print(round(100 * do.call(rbind, rows), 1))
  cat(sprintf("The size at 5%% has a standard error of %.1f.\n", 100 * sqrt(0.0475 / repetitions)))
}

# The percent of real cases in which a model fits worse, by over 1 and over 5, than one within it.
measure_nesting <- function() {
  cases <- Filter(function(case) is.null(case$arguments) && case$k > 0, package_cases())
  for (noise in c("all", "response")) {
    gains <- vapply(cases, function(case) {
      height <- function(k = case$k, ...) logLik(fit_case(told(case, k = k, noise = noise, ...)))
      c(
        more_lines = height(case$k + 1) - height(), free = height() - height(parallel = TRUE),
        outliers = height(outliers = TRUE) - height(outliers = FALSE)
      )
    }, double(3))
    cat("noise =", noise, "in", length(cases), "cases\n")
    print(round(100 * cbind(over_1 = rowMeans(gains < -1), over_5 = rowMeans(gains < -5))))
  }
}

arguments <- commandArgs(trailingOnly = TRUE)
measures <- list(
  cautions = measure_cautions, stability = measure_stability, anova = measure_anova,
  nesting = measure_nesting
)
if (!isTRUE(arguments[1] %in% names(measures))) stop("Name one of: ", toString(names(measures)))
set.seed(1)
do.call(measures[[arguments[1]]], as.list(as.integer(arguments[-1])))
