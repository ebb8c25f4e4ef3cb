# How often confint()'s 95% intervals cover the true lines, at 200 points a scene.
# Usage: Rscript bench/coverage.R [repetitions]. The target is 92 to 98% in every row.
library(lineclust)
options(lineclust.threads = 1)

repetitions <- as.integer(c(commandArgs(trailingOnly = TRUE), 1000)[1])
points_in_all <- 200

# Segments of equal size, one per row of `ends`: x0, y0, x1, y1. Outliers fill [-1, 1]^2.
new_scene <- function(ends, sigma, outlier_share = 0) {
  list(
    from = ends[, 1:2], span = ends[, 3:4] - ends[, 1:2], sigma = sigma,
    outliers = outlier_share * points_in_all
  )
}

scenes <- list(
  cross = new_scene(rbind(c(-1, 0, 1, 0), c(-1, -sqrt(3), 1, sqrt(3)) / 2), 0.02),
  fan = new_scene(cbind(0, 1, c(-0.6, 0, 0.6), -1), 0.015),
  clutter = new_scene(
    rbind(c(-1, -0.7, 1, 0.8), c(-1, 0.9, 1, -0.6), c(0.4, -1, 0.6, 1)), 0.015,
    outlier_share = 0.5
  )
)

draw_points <- function(scene) {
  line <- rep_len(seq_len(nrow(scene$from)), points_in_all - scene$outliers)
  on_lines <- scene$from[line, ] + runif(length(line)) * scene$span[line, ] +
    rnorm(2 * length(line), 0, scene$sigma)
  rbind(on_lines, matrix(runif(2 * scene$outliers, -1, 1), ncol = 2))
}

# A vertical line has only its angle.
true_values <- function(scene) {
  slope <- scene$span[, 2] / scene$span[, 1]
  values <- data.frame(
    line = seq_along(slope), term = rep(c("intercept", "slope", "angle"), each = length(slope)),
    value = c(scene$from[, 2] - slope * scene$from[, 1], slope, atan(slope) * 180 / pi)
  )
  values <- values[values$term == "angle" | is.finite(slope)[values$line], ]
  values[order(values$line), ]
}

# Whether each true value is covered. A true line is matched to the fitted one nearest to its ends,
# whatever k was chosen, and a missing interval counts as a miss.
covered <- function(fit, scene, truth) {
  if (fit$k == 0) {
    return(logical(nrow(truth)))
  }
  gap <- predict(fit, scene$from, "distance") + predict(fit, scene$from + scene$span, "distance")
  limits <- confint(fit, paste0(max.col(-gap, "first")[truth$line], ":", truth$term))
  half_turns <- ifelse(truth$term == "angle", round((rowMeans(limits) - truth$value) / 180), 0)
  value <- truth$value + 180 * half_turns
  (limits[, 1] <= value & value <= limits[, 2]) %in% TRUE
}

measure <- function(name) {
  scene <- scenes[[name]]
  truth <- true_values(scene)
  runs <- replicate(repetitions, {
    fit <- suppressMessages(lineclust(draw_points(scene)))
    c(fit$k == nrow(scene$from), covered(fit, scene, truth))
  })
  data.frame(
    scene = name, truth[c("line", "term")], coverage = 100 * rowMeans(runs[-1, , drop = FALSE]),
    right_k = 100 * mean(runs[1, ])
  )
}

set.seed(1)
results <- do.call(rbind, lapply(names(scenes), measure))
results$on_target <- results$coverage >= 92 & results$coverage <= 98
print(results, row.names = FALSE, digits = 3)
cat(sprintf(
  "%d repetitions: each coverage has a standard error near %.1f points.\n",
  repetitions, 100 * sqrt(0.95 * 0.05 / repetitions)
))
quit(status = as.integer(!all(results$on_target)))
