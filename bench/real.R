# Percent wrong on real labelled data, with k chosen and with k given, beside the peers.
# Usage: Rscript bench/real.R
# A peer or a data set whose package is not installed is left out.

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("measures.R", "methods.R", "real_data.R")) source(file.path(here, file))

if ("mclust" %in% names(methods)) {
  # Mclust() finds its own functions only if the package is attached.
  suppressPackageStartupMessages(library(mclust))
  methods[["mclust, k chosen"]] <- function(scene) {
    mclust::Mclust(scene$x, verbose = FALSE)$classification
  }
}
peers <- intersect(c("mclust, k chosen", "mclust", "rlg", "flexmix"), names(methods))

# The columns are in unlike units, and rlg measures plain distance, so the peers get them scaled.
peer_error <- function(name, scene) {
  scene$x <- scale(scene$x)
  run <- function() {
    # rlg's linear algebra writes a warning for each degenerate start.
    capture.output(cluster <- methods[[name]](scene), type = "message")
    percent_wrong(cluster, scene$line)
  }
  tryCatch(run(), error = function(condition) {
    message(name, " failed on ", scene$source, ": ", conditionMessage(condition))
    NA
  })
}

errors <- function(scene, seeds) {
  average(seeds, function() {
    fit <- unaided(scene$x)
    c(
      "k found" = fit$k, "k chosen" = percent_wrong(fit$cluster, scene$line),
      "k given" = percent_wrong(methods[["lineclust, k given"]](scene), scene$line),
      vapply(peers, peer_error, 0, scene)
    )
  })
}

scenes <- Filter(Negate(is.null), lapply(real_sets, function(read) read()))
rows <- data.frame(
  data = names(scenes), source = sapply(scenes, `[[`, "source"),
  points = sapply(scenes, function(scene) nrow(scene$x)), k = sapply(scenes, `[[`, "k"),
  round(t(sapply(scenes, errors, seeds = 3)), 1),
  check.names = FALSE
)
show_table(rows, digits = 4)

# Single lines have their own mean, since a method that is given k = 1 can hardly miss.
kind <- ifelse(rows$k > 1, "several lines", "single lines")
means <- aggregate(rows[c("k chosen", "k given", peers)], list(mean = kind), mean)
show_table(cbind(means[1], round(means[-1], 1)))
