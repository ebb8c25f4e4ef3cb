# The fits that bench/trust.R judges: simulated scenes, and labelled data from R's packages.
#
# A case has points `x`, their true `line` (0 for none), an `oracle`'s labels, and any `arguments`
# of lineclust().

overlapping <- function(n, sigma = 0.5, share = 0.5) {
  line <- 1 + (runif(n) > share)
  x <- rnorm(n)
  y <- c(1, -0.2)[line] * x + rnorm(n, 0, sigma)
  first <- share * dnorm(y, x, sigma) > (1 - share) * dnorm(y, -0.2 * x, sigma)
  list(x = cbind(x, y), line = line, oracle = 2 - first, k = 2)
}

without_lines <- function(x) list(x = x, line = integer(nrow(x)), oracle = integer(nrow(x)), k = 0)

told <- function(scene, ...) c(scene, list(arguments = list(...)))

on_curve <- function(curve, n = sample(100:600, 1)) {
  x <- scale(curve(runif(n)))
  without_lines(x + rnorm(2 * n, 0, runif(1, 0.02, 0.12)))
}

round_clusters <- function(k, n = sample(50:200, 1)) {
  centres <- matrix(runif(2 * k, -6, 6), k)
  without_lines(centres[rep(seq_len(k), n), ] + rnorm(2 * k * n))
}

# Lines that stand clear of each other, with at most a sixth of the points in clutter.
clean_kinds <- list(
  "1 line" = function() draw_scene(segments_at(0, 0, runif(1, 0.3, 1.2), 2, 200, 0.03)),
  "2 lines crossing" = function() crossing(400, runif(1, 0.005, 0.05), runif(1, 0.5, 1.5)),
  "2 lines, 60 points" = function() crossing(60, 0.02, runif(1, 0.5, 1.5)),
  "2 lines, 5,000 points" = function() crossing(5000, 0.02, runif(1, 0.5, 1.5)),
  "sizes 9 to 1" = function() crossing(400, 0.02, runif(1, 0.5, 1.5), c(0.9, 0.1)),
  "noise 1 to 5" = function() crossing(400, c(0.01, 0.05), runif(1, 0.5, 1.5)),
  "3 to 6 random" = function() draw_scene(random_segments(sample(3:6, 1), sigma = 0.01)),
  "10 random" = function() draw_scene(random_segments(10, sigma = 0.005)),
  "3 in light clutter" = function() draw_scene(random_segments(3, 100, 0.01), 60),
  "4 parallel" = function() draw_scene(segments_at(0, 0.2 * 1:4, 0.5, 2, 70, 0.015)),
  "2 regressions" = function() told(overlapping(200, 0.1), noise = "response"),
  "2 planes" = function() {
    scene <- random_flats(2, 2, 3, 150, 0.01, 0)
    told(c(scene, list(oracle = scene$line)), dim = 2)
  }
)

hard_kinds <- list(
  "overlapping" = function() overlapping(sample(c(100, 300), 1)),
  "overlapping, k given" = function() told(overlapping(100), k = 2),
  "2 lines at a narrow angle" = function() crossing(200, 0.05, runif(1, 0.1, 0.3)),
  "close parallel" = function() {
    draw_scene(segments_at(0, runif(1, 0.05, 0.09) * 1:3, 0.3, 2, 60, 0.02))
  },
  "faint in clutter" = function() draw_scene(random_segments(3, 30, 0.02), 150),
  "few points" = function() draw_scene(random_segments(4, 8, 0.02)),
  "many thick lines" = function() draw_scene(random_segments(8, 40, 0.04)),
  "told too few" = function() told(draw_scene(random_segments(4)), k = sample(3, 1)),
  "told too many" = function() told(draw_scene(random_segments(2)), k = sample(3:6, 1)),
  "clutter, told none" = function() {
    told(draw_scene(random_segments(2, 100), 150), outliers = FALSE)
  },
  "a cloud, k given" = function() told(round_clusters(2, 100), k = sample(3, 1)),
  "round clusters" = function() round_clusters(sample(2:5, 1)),
  "a skewed cloud" = function() without_lines(matrix(rlnorm(600), ncol = 2) %*% rotation(2)),
  "a parabola" = function() on_curve(function(t) cbind(t, (t - runif(1, 0, 0.5))^2)),
  "a circle" = function() on_curve(function(t) cbind(cospi(2 * t), sinpi(2 * t))),
  "a wave" = function() on_curve(function(t) cbind(t, sinpi(runif(1, 1.5, 4) * t)))
)

simulated_cases <- function(kinds, repetitions) {
  kind <- rep(names(kinds), each = repetitions)
  lapply(kind, function(name) c(kinds[[name]](), kind = name))
}

# The oracle of real data is a normal classifier that was trained on the true labels.
labelled_case <- function(x, label, kind) {
  kept <- complete.cases(x, label)
  x <- as.matrix(x[kept, ])
  line <- as.integer(factor(label[kept]))
  list(
    x = x, line = line, oracle = as.integer(predict(MASS::qda(x, line))$class), k = max(line),
    kind = kind
  )
}

every_pair <- function(table, label, kind) {
  combn(ncol(table), 2, function(pair) labelled_case(table[pair], label, kind), simplify = FALSE)
}

# Each is fitted k chosen, and k given. Data on which the oracle itself gets over a fifth wrong
# have no answer to find, and are left out.
package_cases <- function() {
  crabs <- MASS::crabs
  blue <- crabs[crabs$sp == "B", ]
  penguins <- as.data.frame(palmerpenguins::penguins)
  cases <- c(
    every_pair(MASS::whiteside[2:3], MASS::whiteside$Insul, "whiteside"),
    every_pair(crabs[4:8], crabs$sp, "crabs, by species"),
    every_pair(blue[4:8], blue$sex, "blue crabs, by sex"),
    every_pair(iris[1:4], iris$Species, "iris"),
    every_pair(penguins[3:6], penguins$species, "penguins"),
    every_pair(mclust::banknote[4:7], mclust::banknote$Status, "banknote"),
    every_pair(mclust::diabetes[2:4], mclust::diabetes$class, "diabetes")
  )
  cases <- Filter(function(case) mean(case$oracle != case$line) <= 0.2, cases)
  curves <- list(
    mcycle = MASS::mcycle, pressure = pressure, GAGurine = MASS::GAGurine, wtloss = MASS::wtloss,
    DNase = DNase[2:3], Indometh = Indometh[2:3], Boston = MASS::Boston[c("lstat", "medv")]
  )
  c(
    cases, lapply(cases, function(case) told(case, k = case$k)),
    lapply(curves, function(x) c(without_lines(as.matrix(as.data.frame(x))), kind = "curves"))
  )
}

fit_case <- function(case) {
  suppressWarnings(suppressMessages(do.call(lineclust, c(list(case$x), case$arguments))))
}

# For each case, the percentage points of wrong labels above the oracle's, and any caution.
judge <- function(cases) {
  do.call(rbind, lapply(unname(cases), function(case) {
    fit <- fit_case(case)
    wrong <- function(labels) 100 * misclassified(labels, case$line) / length(case$line)
    data.frame(
      kind = case$kind, excess = wrong(fit$cluster) - wrong(case$oracle),
      cautioned = length(summary(fit)$cautions) > 0
    )
  }))
}

# The number of all, of badly wrong and of good fits, and how many of each have a caution.
caution_rates <- function(results, by) {
  classes <- cbind(all = TRUE, bad = results$excess > 15, good = results$excess <= 5)
  cautioned <- classes & results$cautioned
  colnames(cautioned) <- paste0(colnames(classes), "_cautioned")
  rowsum(cbind(classes, cautioned)[, c(1, 4, 2, 5, 3, 6)] + 0, by, reorder = FALSE)
}
