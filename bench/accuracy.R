# lineclust, k chosen, against the oracle, on pure noise, and beside rlg on flats.
# Usage: Rscript bench/accuracy.R [lines] [noise] [flats]      (all three by default)

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "scenes.R"))
source(file.path(here, "measures.R"))

lines <- function(repetitions = 30) {
  rows <- t(sapply(scene_kinds, function(kind) {
    average(repetitions, function() {
      scene <- kind()
      fit <- unaided(scene$x)
      c(oracle_error(scene), excess_error(fit, scene), 100 * (fit$k == scene$k))
    })
  }))
  rows <- round(rbind(rows, mean = colMeans(rows)), 2)
  colnames(rows) <- c("oracle", "excess", "right k")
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
      unaided(scene$x, dim = scene$dim),
      tclust::rlg(scene$x, d = rep(scene$dim, scene$k), alpha = mean(scene$line == 0))
    )
    wrong <- sapply(fits, function(fit) percent_wrong(fit$cluster, scene$line))
    c(wrong, fits[[1]]$k == scene$k)
  }))
  show_table(data.frame(
    method = c("lineclust", "rlg, given everything"),
    wrong = colMeans(rows[, 1:2]),
    "right k" = c(100 * mean(rows[, 3]), NA),
    "scenes over a point worse than rlg" = c(sum(rows[, 1] > rows[, 2] + 1), NA),
    check.names = FALSE
  ))
}

run_parts(list(lines = lines, noise = noise, flats = flats))
