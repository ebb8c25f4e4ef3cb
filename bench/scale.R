# How the time of lineclust(), k chosen, grows with lines and columns; and the everyday call.
# Usage: Rscript bench/scale.R [segments] [columns] [everyday]      (all three by default)

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("scenes.R", "measures.R", "methods.R")) source(file.path(here, file))

# Mean figures over fresh scenes from `draw`.
figures_of <- function(draw, repetitions) {
  average(repetitions, function() {
    scene <- draw()
    run <- timed(function() unaided(scene$x))
    c(
      points = nrow(scene$x), "k found" = run$value$k, oracle = oracle_error(scene),
      excess = excess_error(run$value, scene), seconds = run$seconds
    )
  })
}

as_rows <- function(figures) as.data.frame(round(do.call(rbind, figures), 4))

by_segments <- function(counts = c(10, 100, 1000), repetitions = c(10, 5, 5)) {
  rows <- as_rows(Map(counts, repetitions, f = function(k, times) {
    figures_of(function() draw_scene(scattered_segments(k)), times)
  }))
  rows[["time over the row above"]] <- rows$seconds / c(NA, head(rows$seconds, -1))
  show_table(cbind(segments = counts, scenes = repetitions, rows))
}

# Each row has the same three lines, turned into more columns of the same noise.
by_columns <- function(counts = c(20, 50, 100, 200), repetitions = 5, sigma = 0.015) {
  rows <- as_rows(lapply(counts, function(p) {
    draw <- function() embedded(draw_scene(random_segments(3, 150, sigma)), p, sigma, turn = TRUE)
    figures_of(draw, repetitions)
  }))
  rows[["time over the first row"]] <- rows$seconds / rows$seconds[1]
  show_table(cbind(columns = counts, rows))
}

everyday <- function(n = 10000, repetitions = 10) {
  if (!"lga" %in% names(methods)) {
    return(message("The everyday call is compared with the package lga."))
  }
  sides <- c("lineclust, k chosen" = "lineclust", "lga, k given" = "lga")
  figures <- average(repetitions, function() {
    scene <- crossing(n)
    runs <- lapply(sides, function(name) timed(function() methods[[name]](scene)))
    wrong <- sapply(runs, function(run) percent_wrong(run$value, scene$line))
    c(wrong, sapply(runs, `[[`, "seconds"))
  })
  show_table(data.frame(
    method = names(sides), points = n, wrong = figures[1:2], seconds = figures[3:4],
    "time over lga's" = figures[3:4] / figures[4],
    check.names = FALSE
  ))
}

run_parts(list(segments = by_segments, columns = by_columns, everyday = everyday))
