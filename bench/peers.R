# lineclust beside the R packages that do the same job, on the same data in one run.
# Usage: Rscript bench/peers.R [scenes] [sizes] [targets]      (all three by default)
# Needs Linux, for the peak memory. A peer that is not installed is left out.

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "scenes.R"))
source(file.path(here, "measures.R"))
options(lineclust.threads = 2)

time_limit <- 40

# The peers are told k and the share of outliers.
outlier_share <- function(scene) mean(scene$line == 0)

# Unconstrained covariances, and the best of five starts: mclust's own, which cuts crossing lines
# into halves, and four random ones. Its noise component starts from the most isolated points.
best_mclust <- function(scene) {
  start <- list()
  inliers <- seq_len(nrow(scene$x))
  if (outlier_share(scene) > 0) {
    isolation <- apply(as.matrix(dist(scene$x)), 1, function(d) sort(d)[6])
    start$noise <- isolation > quantile(isolation, 1 - outlier_share(scene))
    inliers <- which(!start$noise)
  }
  if (length(inliers) > 2000) inliers <- start$subset <- sample(inliers, 2000)
  fits <- lapply(1:5, function(attempt) {
    if (attempt > 1) start$hcPairs <- mclust::hcRandomPairs(scene$x[inliers, ])
    mclust::Mclust(scene$x, scene$k, "VVV", initialization = start, verbose = FALSE)
  })
  fits[[which.max(sapply(fits, function(fit) max(fit$bic, -Inf)))]]
}

methods <- list(
  lineclust = function(scene) suppressMessages(lineclust(scene$x))$cluster,
  "lineclust, k given" = function(scene) lineclust(scene$x, scene$k)$cluster,
  rlg = function(scene) {
    tclust::rlg(scene$x, d = rep(1, scene$k), alpha = outlier_share(scene))$cluster
  },
  lga = function(scene) {
    if (outlier_share(scene) == 0) {
      return(lga::lga(scene$x, scene$k, silent = TRUE)$cluster)
    }
    cluster <- lga::rlga(scene$x, scene$k, 1 - outlier_share(scene), silent = TRUE)$cluster
    replace(cluster, is.na(cluster) | cluster > scene$k, 0)
  },
  mclust = function(scene) best_mclust(scene)$classification,
  # The best of five starts. It has no outliers.
  flexmix = function(scene) {
    data <- data.frame(x = scene$x[, 1], y = scene$x[, 2])
    flexmix::clusters(flexmix::stepFlexmix(y ~ x, data, k = scene$k, nrep = 5, verbose = FALSE))
  }
)
packages <- c("lineclust", "lineclust", "tclust", "lga", "mclust", "flexmix")
installed <- vapply(packages, function(name) {
  suppressWarnings(suppressMessages(require(name, character.only = TRUE, quietly = TRUE)))
}, logical(1))
methods <- methods[installed]

# Runs a method in a child process, which has its own peak memory and can be stopped. A quick run
# is repeated, because the first in a child pays for copying pages.
measure <- function(method, scene) {
  gc()
  job <- parallel::mcparallel(mc.set.seed = FALSE, silent = TRUE, suppressWarnings({
    sink(file(nullfile(), "w"), type = "message") # rlg's C++ reports each start that fails
    memory <- peak_megabytes(time <- seconds(cluster <- method(scene)))
    if (time < 0.5) time <- fastest(function() method(scene), 2)
    c(wrong = percent_wrong(cluster, scene$line), seconds = time, megabytes = memory)
  }))
  result <- parallel::mccollect(job, wait = FALSE, timeout = time_limit)[[1]]
  if (is.null(result)) {
    tools::pskill(job$pid, tools::SIGKILL)
    suppressWarnings(parallel::mccollect(job))
  }
  if (is.numeric(result)) result else c(wrong = NA, seconds = NA, megabytes = NA)
}

# `results` is a list, by row, of measure x method matrices.
show_results <- function(results, label, oracle) {
  for (what in c("wrong", "seconds", "megabytes")) {
    cat(c(wrong = "Percent wrong", seconds = "Seconds", megabytes = "Peak MB")[[what]], "\n\n")
    rows <- data.frame(names(results), t(sapply(results, function(r) r[what, ])))
    names(rows) <- c(label, names(methods))
    if (what == "wrong") rows$oracle <- oracle
    show_table(rows, digits = if (what == "wrong") 3 else 2)
  }
}

oracle_error <- function(scene) percent_wrong(scene$oracle, scene$line)

by_scene <- function(repetitions = 10) {
  kinds <- scene_kinds[c(
    "2 lines crossing", "2 lines, 10 degrees", "2 lines, heavy noise", "sizes 19 to 1",
    "noise 1 to 10", "3 to 6 random", "5 in half clutter", "3 lines, 20 points each",
    "piled up, rho 0.25"
  )]
  scenes <- lapply(kinds, function(kind) replicate(repetitions, kind(), simplify = FALSE))
  results <- lapply(scenes, function(same_kind) {
    sapply(methods, function(method) rowMeans(sapply(same_kind, measure, method = method)))
  })
  show_results(results, "scene", sapply(scenes, function(s) mean(sapply(s, oracle_error))))
}

# A method drops out once the next tenfold step would pass the time limit.
by_size <- function(sizes = 10^(2:7)) {
  running <- rep(TRUE, length(methods))
  results <- list()
  oracle <- double()
  for (n in sizes) {
    scene <- crossing(n)
    row <- matrix(NA_real_, 3, length(methods), dimnames = list(c("wrong", "seconds", "megabytes")))
    row[, running] <- sapply(methods[running], measure, scene)
    running <- !is.na(row["seconds", ]) & 10 * row["seconds", ] < time_limit
    results[[format(n, big.mark = ",", scientific = FALSE)]] <- row
    oracle <- c(oracle, oracle_error(scene))
  }
  show_results(results, "points", oracle)
}

targets <- function() {
  if (!all(c("lga", "rlg") %in% names(methods))) {
    return(message("The targets need the packages lga and tclust."))
  }
  race <- function(work, ours, theirs, times) {
    time <- c(fastest(ours, 2 * times + 1), fastest(theirs, times))
    data.frame(work, lineclust = time[1], peer = time[2], ratio = time[2] / time[1])
  }
  on_scene <- function(work, scene, ours, theirs, times) {
    race(work, function() methods[[ours]](scene), function() methods[[theirs]](scene), times)
  }
  corridor <- as.matrix(get(data("corridorWalls", package = "lga", envir = environment())))
  show_table(rbind(
    on_scene("1,000 points, k given; lga", crossing(1000), "lineclust, k given", "lga", 10),
    on_scene("1,000,000 points, k given; lga", crossing(1e6), "lineclust, k given", "lga", 1),
    on_scene("five lines in clutter, nothing given; rlg", five_in_clutter(), "lineclust", "rlg", 3),
    race(
      "corridor scan, k = 3; rlg", function() lineclust(corridor, 3, dim = 2),
      function() tclust::rlg(corridor, d = c(2, 2, 2)), 1
    )
  ), digits = 2)
}

run_parts(list(scenes = by_scene, sizes = by_size, targets = targets))
