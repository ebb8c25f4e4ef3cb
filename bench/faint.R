# One thin line in uniform clutter: how near lineclust(), k chosen, comes to the limit that
# chance sets, and how often it finds a line in the clutter alone.
# Usage: Rscript bench/faint.R [line] [clutter]      (both by default)

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("scenes.R", "measures.R")) source(file.path(here, file))

# The clutter fills a square of side 2.
area <- 4
perimeter <- 8
line_length <- 1.8
settings <- data.frame(clutter = c(1e3, 1e4, 1e5), sigma = c(0.005, 0.002, 0.0005))

# The size m at which a line only ties with the best strip of n points of clutter.
#
# A strip that reaches z sigma to each side of the line has width w = 2 z sigma. It holds a share
# s = 2 Phi(z) - 1 of the line, and a Poisson count of clutter with mean b = n w length / area. The
# line stands out by m s / sqrt(b), which is greatest at z = 1.4. Two strips hold different points
# once an end has moved by w, and both ends lie on the perimeter, so about N = (perimeter / w)^2 / 2
# can be told apart. The best of N counts is near the upper 1 / N quantile q. The line ties with it
# when b + m s = q, so m = (q - b) / s, or about sqrt(2 b log N) / s for large b.
#
# This is a scale and not a sharp bound: strips overlap, and a count ignores where in the strip the
# points lie. At this size, a search of every strip would pick the line about half the time.
chance_limit <- function(n, sigma, z = 1.4) {
  width <- 2 * z * sigma
  background <- n * width * line_length / area
  strips <- (perimeter / width)^2 / 2
  (qpois(1 / strips, background, lower.tail = FALSE) - background) / (2 * pnorm(z) - 1)
}

# Whether the line is found, and how many others are. Near the limit even the oracle calls most of
# the line's points clutter, so labels cannot be the test. A fitted line counts if it passes within
# 3 sigma of both true ends, and is at most 3 times as thick.
search_for_line <- function(m, n, sigma) {
  centre <- runif(2, -1, 1) * (1 - line_length / 2)
  line <- segments_at(centre[1], centre[2], runif(1, 0, pi), line_length, m, sigma)
  fit <- unaided(draw_scene(line, n)$x)
  ends <- cbind(x = c(line$x0, line$x1), y = c(line$y0, line$y1))
  found <- fit$k > 0 &&
    any(colSums(predict(fit, ends, "distance") < 3 * sigma) == 2 & fit$sigma < 3 * sigma)
  c(found = found, false = fit$k - found)
}

faint_line <- function(multiples = c(1, 1.5, 2, 3, 5), repetitions = 10) {
  rows <- Map(settings$clutter, settings$sigma, f = function(n, sigma) {
    limit <- chance_limit(n, sigma)
    means <- sapply(round(multiples * limit), function(m) {
      average(repetitions, function() search_for_line(m, n, sigma))
    })
    c(
      "limit, points" = round(limit), setNames(100 * means["found", ], paste(multiples, "x")),
      "false lines a run" = mean(means["false", ])
    )
  })
  cat("Percent of", repetitions, "runs that find the line, at multiples of the limit\n\n")
  show_table(cbind(settings, do.call(rbind, rows)))
}

clutter_alone <- function(repetitions = c(100, 30, 10)) {
  rows <- Map(settings$clutter, repetitions, f = function(n, times) {
    average(times, function() {
      k <- unaided(matrix(runif(2 * n, -1, 1), ncol = 2))$k
      c("runs with a line, %" = 100 * (k > 0), "false lines a run" = k)
    })
  })
  show_table(cbind(settings["clutter"], runs = repetitions, do.call(rbind, rows)))
}

run_parts(list(line = faint_line, clutter = clutter_alone))
