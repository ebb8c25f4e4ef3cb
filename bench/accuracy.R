# lineclust, told nothing, against the oracle; and what the hypergraph's proposals buy.
# Usage: Rscript bench/accuracy.R [lines] [noise] [flats]      (all three by default)

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "scenes.R"))
source(file.path(here, "measures.R"))

# The control: the same search, with as many random pairs (or faces) in place of the heavy ones,
# and no spectral partition. It still builds W, so its time says nothing.
with_random_proposals <- function(x, dim = 1) {
  settings <- lineclust:::fit_settings(x, NULL, NULL, dim, NULL, NULL)
  settings$random_proposals <- TRUE
  fit <- lineclust:::cpp_lineclust(x, settings, 2, NULL)
  list(cluster = fit$cluster, k = length(fit$model$components))
}

unaided <- function(x, ...) suppressMessages(lineclust(x, ...))

# The mean of `figures` over fresh scenes, with the same seeds for every kind.
average <- function(repetitions, figures) {
  rowMeans(sapply(seq_len(repetitions), function(seed) {
    set.seed(1000 + seed)
    figures()
  }))
}

lines <- function(repetitions = 30) {
  rows <- t(sapply(scene_kinds, function(kind) {
    average(repetitions, function() {
      scene <- kind()
      oracle <- percent_wrong(scene$oracle, scene$line)
      score <- function(fit) {
        c(percent_wrong(fit$cluster, scene$line) - oracle, 100 * (fit$k == scene$k))
      }
      c(oracle, score(unaided(scene$x)), score(with_random_proposals(scene$x)))
    })
  }))
  rows <- round(rbind(rows, mean = colMeans(rows)), 2)
  colnames(rows) <- c("oracle", "excess", "right k", "excess, random", "right k, random")
  show_table(data.frame(scene = rownames(rows), rows, check.names = FALSE))
}

noise <- function(repetitions = 50, sizes = c(30, 100, 500)) {
  laws <- list(uniform = runif, normal = rnorm, exponential = rexp)
  rows <- t(sapply(laws, function(law) {
    average(repetitions, function() sapply(sizes, function(n) unaided(cbind(law(n), law(n)))$k > 0))
  }))
  colnames(rows) <- paste("n =", sizes)
  cat("Percent of runs that find a line in independent noise\n\n")
  show_table(data.frame(noise = names(laws), 100 * rows, check.names = FALSE))
}

flats <- function(repetitions = 100) {
  rows <- t(sapply(seq_len(repetitions), function(seed) {
    set.seed(1000 + seed)
    p <- sample(3:10, 1)
    scene <- random_flats(
      sample(2:5, 1), sample(min(5, p - 1), 1), p, sample(60:150, 1), runif(1, 0.01, 0.04),
      sample(0:3, 1) / 10
    )
    fits <- list(
      unaided(scene$x, dim = scene$dim), with_random_proposals(scene$x, scene$dim),
      tclust::rlg(scene$x, d = rep(scene$dim, scene$k), alpha = mean(scene$line == 0))
    )
    wrong <- sapply(fits, function(fit) percent_wrong(fit$cluster, scene$line))
    c(wrong, fits[[1]]$k == scene$k, fits[[2]]$k == scene$k)
  }))
  show_table(data.frame(
    method = c("lineclust", "with random faces", "rlg, told everything"),
    wrong = colMeans(rows[, 1:3]),
    "right k" = c(100 * colMeans(rows[, 4:5]), NA),
    "scenes over a point worse than rlg" = c(colSums(rows[, 1:2] > rows[, 3] + 1), NA),
    check.names = FALSE
  ))
}

run_parts(list(lines = lines, noise = noise, flats = flats))
