# lineclust, k chosen but the dimension, beside CGAL's shape detection at its best.
# Usage: Rscript bench/cgal.R [segments] [planes]      (both by default)
# Needs CGAL's headers (Debian's libcgal-dev). CGAL has one thread and lineclust has two.

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("scenes.R", "measures.R")) source(file.path(here, file))
options(lineclust.threads = 2)
Sys.setenv(PKG_CXXFLAGS = "-Wno-ignored-attributes") # Eigen raises hundreds of these warnings
cgal <- new.env()
Rcpp::sourceCpp(file.path(here, "cgal.cpp"), env = cgal)

# CGAL is given the noise, and gets the row of `grid` that makes the fewest errors on this very
# scene. Only that run is timed. `sigmas` is the distance from a shape, in units of the noise.
beside_cgal <- function(name, scene, sigma, detect, grid) {
  run <- function(row) {
    others <- grid[row, names(grid) != "sigmas"]
    do.call(detect, c(list(scene$x, distance = grid$sigmas[row] * sigma), others))
  }
  best <- which.min(sapply(seq_len(nrow(grid)), function(row) percent_wrong(run(row), scene$line)))
  theirs <- timed(function() run(best))
  ours <- timed(function() unaided(scene$x, dim = ncol(scene$x) - 1)$cluster)
  data.frame(
    scene = name, points = nrow(scene$x),
    "lineclust, wrong" = percent_wrong(ours$value, scene$line),
    "CGAL, wrong" = percent_wrong(theirs$value, scene$line),
    "lineclust, k" = max(ours$value), "CGAL, k" = max(theirs$value),
    "lineclust, s" = ours$seconds, "CGAL, s" = theirs$seconds,
    "time over CGAL's" = ours$seconds / theirs$seconds,
    "CGAL's best setting" = paste(names(grid), grid[best, ], collapse = ", "),
    check.names = FALSE
  )
}

region_growing <- function(counts = c(10, 100, 1000, 100), clutter = c(0, 0, 0, 1500)) {
  grid <- expand.grid(
    sigmas = c(2.5, 3, 4, 6), degrees = c(45, 90), neighbours = c(12, 24, 48),
    least_size = c(10, 25)
  )
  rows <- Map(counts, clutter, f = function(k, outliers) {
    set.seed(k)
    segments <- scattered_segments(k)
    name <- paste(format(k, big.mark = ","), if (outliers > 0) "in clutter" else "segments")
    beside_cgal(name, draw_scene(segments, outliers), segments$sigma[1], cgal$cgal_segments, grid)
  })
  cat("Segments, beside region growing\n\n")
  show_table(do.call(rbind, rows))
}

efficient_ransac <- function(counts = c(3, 6, 12), sizes = c(1000, 1000, 2000),
                             clutter = c(0, 0.2, 0.1), sigma = 0.005) {
  rows <- Map(counts, sizes, clutter, f = function(k, n, share) {
    set.seed(k)
    grid <- expand.grid(
      sigmas = c(0.75, 1, 1.5, 3), degrees = c(60, 80, 90), neighbours = c(12, 24),
      least_size = n / 4, gap = c(0.04, 0.08, 0.2)
    )
    name <- sprintf("%d planes, %g%% clutter", k, 100 * share)
    beside_cgal(name, random_flats(k, 2, 3, n, sigma, share), sigma, cgal$cgal_planes, grid)
  })
  cat("Planes, beside Efficient RANSAC\n\n")
  show_table(do.call(rbind, rows))
}

run_parts(list(segments = region_growing, planes = efficient_ransac))
