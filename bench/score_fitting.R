# The steps of fit_score.R: record the search's candidates, fit the weights, and judge them.

internal <- asNamespace("lineclust")
`%or%` <- internal$`%or%`
in_parallel <- function(...) parallel::mclapply(..., mc.cores = 2)
folds <- 1:4

# For each tariff: its smooth steps in one network, the rates to start from, and its measures by
# group. The order is that of src/core/score/measures.cpp.
tariffs <- list(
  line = list(steps = 64, rates = c(3, 0.02, 0.8, 0.3, 0.1, 0.1, 0.3), groups = c(
    size = 6, freedoms = 5, spread = 7, noise = 7, claims = 2, rounding = 5, kind = 8
  )),
  pair = list(steps = 64, rates = c(0.5, 0.1, 0.02, 0.002), groups = c(
    sizes = 13, joined = 6, position = 13, overlap = 7, kind = 8
  )),
  background = list(steps = 4, rates = c(2, 0.05, 2), groups = c(all = 6))
)

# The core's weights: the mean of two networks, as one with the steps of both, and a temperature.
joined <- function(first, second = first) {
  used <- 0
  next_layer <- function(rows, columns) {
    at <- used + seq_len(rows * columns)
    used <<- max(at)
    list(matrix(first[at], rows), matrix(second[at], rows))
  }
  c(unlist(lapply(tariffs, function(own) {
    inner <- next_layer(own$steps, sum(own$groups) + 1)
    outer <- next_layer(length(own$rates), own$steps)
    constant <- next_layer(length(own$rates), 1)
    c(do.call(rbind, inner), unlist(outer) / 2, Reduce(`+`, constant) / 2)
  }), use.names = FALSE), 5, 0.1, 1)
}

# Every rate at its starting value, whatever the measures.
plain_weights <- function() {
  joined(unlist(lapply(tariffs, function(own) {
    c(double(own$steps * (sum(own$groups) + 1 + length(own$rates))), log(expm1(own$rates)))
  })))
}

# The rows and settings that lineclust() would pass on.
prepared <- function(case, k = NULL) {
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

# The candidates on each sample that the search goes through, and how good each is.
choices_of <- function(case, weights) {
  input <- prepared(case)
  sent <- internal$send_rows(input$rows, seq_len(ncol(case$x)))
  truth <- case$z[order(sent$position %or% seq_along(case$z))]
  options <- internal$core_options(input$settings, seq_len(ncol(case$x)), NULL)
  choices <- internal$cpp_candidates(sent$table, truth, options, weights, 40)
  # A part of the rows need not show a line that is small or faint.
  rows <- vapply(choices, `[[`, 1, "rows")
  sizes <- tabulate(case$z)
  line_share <- 1 / mean(length(case$z) / sizes)
  shown <- rows / max(rows) * min(sizes) >= 15 & mean(case$z == 0) < 0.7
  lapply(choices[shown | rows == max(rows) | max(case$z) == 0], function(choice) {
    # A round line has the same labels whichever way it points.
    if (isTRUE(case$level)) choice$error <- pmin(choice$error + 100 * choice$rise, 100)
    # The chance of being good falls by e with each 5% of an average line that is wrong, or with
    # each 2% where the labels are exact.
    step <- if (endsWith(case$set, "_scene")) 2 else 5
    fall <- function(error) exp((min(error, 100) - error) * max(choice$true_k, 2) / step)
    right <- choice$k == choice$true_k
    good <- fall(choice$error) * ifelse(right, 1, 0.15)
    c(choice, case[c("set", "fold")], list(
      share = case$share %or% 1,
      good = (good / max(good) + 1e-9) * !isTRUE(case$k_given),
      original = isTRUE(case$original), whole = choice$rows == max(rows),
      good_with_k = replace(0 * good, right, fall(choice$error[right]) + 1e-9),
      rows_a_line = if (any(case$z > 0)) choice$rows * line_share * case$gain %or% 1 else 100
    ))
  })
}

record <- function(cases, weights) {
  found <- in_parallel(cases, function(case) try(choices_of(case, weights)))
  failed <- !vapply(found, is.list, NA)
  if (any(failed)) warning(sum(failed), " cases could not be searched: ", toString(which(failed)))
  do.call(c, found[!failed])
}

field <- function(list, name) unlist(lapply(list, `[[`, name), use.names = FALSE)

# What each of some cases or choices counts.
weights_of <- function(cases, importance) {
  set <- field(cases, "set")
  share <- field(cases, "share")
  importance[set] * share / stats::ave(share, set, FUN = sum)
}

# Fits one network to the choices outside a fold.
fit_network <- function(choices, importance, steps, fold = 0, seed = 1) {
  decay <- 2e-4
  weight <- weights_of(choices, importance) * (field(choices, "fold") != fold)
  descend(choices, as.double(weight), tariffs, steps, decay, seed) # nolint: object_usage.
}

fit_weights <- function(choices, importance, steps) {
  fits <- in_parallel(1:2, function(seed) fit_network(choices, importance, steps, seed = seed))
  joined(fits[[1]]$weights, fits[[2]]$weights)
}

# The weights without each fold, and each choice's costs under those that did not see it.
cross_validate <- function(choices, importance, steps) {
  fits <- in_parallel(folds, function(fold) fit_network(choices, importance, steps, fold))
  unseen <- function(part) {
    Map(function(choice, i) part(fits[[choice$fold]])[[i]], choices, seq_along(choices))
  }
  groups <- names(unlist(lapply(tariffs, `[[`, "groups")))
  without <- lapply(seq_along(groups), function(g) unseen(function(fit) fit$without[[g]]))
  list(
    weights = lapply(fits, function(fit) joined(fit$weights)),
    costs = unseen(function(fit) fit$costs), without = stats::setNames(without, groups)
  )
}

# By set: percent wrong with k not given and given, percent with the wrong k, and the least error.
judge_choices <- function(choices, costs) {
  results <- t(mapply(function(choice, cost) {
    best <- which.min(cost)
    with_k <- order(choice$k != choice$true_k, cost)[1]
    c(choice$error[c(best, with_k)], 100 * (choice$k[best] != choice$true_k), min(choice$error))
  }, choices, costs))
  colnames(results) <- c("k not given", "k given", "wrong k", "best candidate")
  whole <- field(choices, "whole")
  set <- paste0(field(choices, "set"), ifelse(field(choices, "original"), "*", ""))[whole]
  round(rowsum(results[whole, ], set) / c(table(set)[sort(unique(set))]), 1)
}

# A fit with the weights that did not see the case's fold.
unseen_fit <- function(case, weights, k = NULL) {
  input <- prepared(case, k)
  internal$fit_rows(input$rows, input$settings, 1, score_weights = weights[[case$fold]])
}

# The temperature that makes the true k most probable, on real cases that the weights did not see.
fit_temperature <- function(cases, weights, importance) {
  fits <- in_parallel(cases, unseen_fit, weights)
  weight <- weights_of(cases, importance)
  chance <- function(fit, case, logs) {
    # The core keeps up to seven directions of noise.
    directions <- min(ncol(case$x) - case$arguments$dim %or% 1, 7)
    residuals <- directions * sum(fit$size) / fit$n * fit$searched / max(fit$k, 1)
    heat <- (exp(logs[1]) + exp(logs[2]) * residuals) * exp(logs[3] * (fit$criterion$k < fit$k))
    odds <- exp((min(fit$criterion$criterion) - fit$criterion$criterion) / (2 * heat))
    sum(odds[fit$criterion$k == max(case$z)]) / sum(odds)
  }
  loss <- function(logs) -sum(weight * log(mapply(chance, fits, cases, list(logs)) + 0.01))
  exp(stats::optim(log(c(2, 0.05, 4)), loss)$par)
}

# The same figures for whole fits of the cases.
# Also the percent of fits that are sure of k, and the percent of those that are right.
judge_fits <- function(cases, weights) {
  results <- do.call(rbind, in_parallel(cases, function(case) {
    fit <- function(k) unseen_fit(case, weights, k)
    wrong <- function(fit) {
      on_lines <- fit$cluster > 0 & case$z > 0
      missed <- 0
      if (any(on_lines)) missed <- lineclust::misclassified(fit$cluster[on_lines], case$z[on_lines])
      100 * (missed + sum((fit$cluster > 0) != (case$z > 0))) / length(case$z)
    }
    free <- fit(NULL)
    right <- free$k == max(case$z)
    sure <- free$criterion$probability[free$criterion$k == free$k] >= 0.9
    c(
      `k not given` = wrong(free), `k given` = wrong(if (right) free else fit(max(case$z))),
      `wrong k` = 100 * !right, sure = 100 * sure, `sure and right` = if (sure) 100 * right else NA
    )
  }))
  means <- stats::aggregate(results, list(set = field(cases, "set")), mean, na.rm = TRUE)
  structure(cbind(means[1], round(means[-1], 1)), each = results)
}

# For each group of measures: the rise in the cross-validated percent wrong, with k not given, when
# they are held at their means. The sets count by their importance.
worth_of_measures <- function(choices, unseen, importance) {
  wrong <- function(costs) {
    by_set <- judge_choices(choices, costs)[, "k not given"]
    stats::weighted.mean(by_set, importance[sub("*", "", names(by_set), fixed = TRUE)])
  }
  round(vapply(unseen$without, wrong, 1) - wrong(unseen$costs), 1)
}

with_temperature <- function(weights, temperature) c(utils::head(weights, -3), temperature)

write_header <- function(weights, path) {
  writeLines(c(
    "// Generated by bench/fit_score.R: do not edit by hand.",
    "// docs/mechanisms.md says what it was fitted to.",
    "#pragma once", "", "namespace lineclust {", "", "// clang-format off",
    "inline constexpr double kFittedWeights[] = {",
    strwrap(paste0(signif(weights, 5), ",", collapse = " "), 100, indent = 4, exdent = 4),
    "};", "// clang-format on", "", "}  // namespace lineclust"
  ), path)
}
