# Scenes whose lines are plain to the eye, but fine beside the whole plot, or exact.

# Perhaps one or two other lines in the same plot.
with_company <- function(case) {
  if (ncol(case$x) > 2 || chance(0.7)) {
    return(case)
  }
  x <- scale(case$x)
  others <- case_of(replicate(sample(2, 1), simplify = FALSE, {
    at <- complex(real = runif(1, -1, 1), imaginary = runif(1, -1, 1))
    own <- strand(round(between(40, 200)), FALSE, "even")
    placed(own, at, runif(1, -1.1, -0.2), between(0.5, 1.2), between(0.003, 0.02), TRUE)
  }))
  utils::modifyList(case, list(x = rbind(x, others$x), z = c(case$z, max(case$z) + others$z)))
}

# Lines or planes side by side, or in a narrow fan.
bundle_scene <- function() {
  k <- round(between(3, 13))
  regression <- chance(0.5)
  terms <- if (chance(0.65)) 1 else if (regression) sample(2:10, 1) else 2
  sizes <- round((between(25, 110) + 6 * terms) * exp(rnorm(k, 0, between(0.01, 0.35))))
  z <- rep(seq_len(k), sizes)
  law <- one_of(even = 3, bell = 1)
  x <- replicate(terms, standardised(positions(length(z), law)))
  gaps <- cumsum(1 + rexp(k) * chance(0.4))[z]
  if (chance(0.3)) gaps <- gaps * (1 + between(0.2, 0.9) * (x[, 1] - min(x[, 1])))
  noise <- between(0.002, 0.5) / sd(gaps)
  apart <- between(6.5, 40)
  response <- function(share) {
    drop(x %*% runif(terms, 0.5, 1)) + noise * (share * gaps + rnorm(z) / apart)
  }
  more <- if (!regression && chance(0.25)) replicate(sample(2, 1), response(rnorm(1)))
  arguments <- if (regression) list(noise = "response") else if (terms > 1) list(dim = terms)
  with_company(list(x = cbind(x, response(1), more), z = z, arguments = arguments))
}

# Level or gently rising bands that fill the whole plot.
bands_scene <- function() {
  k <- sample(3:12, 1)
  z <- rep(seq_len(k), round(between(30, 120) * runif(k, 0.8, 1.2)))
  x <- runif(z)
  y <- z + rnorm(k, 0, 0.05)[z] + runif(1, 0, 2) * chance(0.7) * x
  list(x = cbind(x, y = y + rnorm(z, 0, between(0.03, 0.14))), z = z)
}

# Points along the sides of a path, whose corners are complex numbers.
path_case <- function(corners, size, regular, noise) {
  case_of(lapply(seq_along(corners[-1]), function(j) {
    share <- if (regular) (seq_len(size) - 0.5) / size else runif(size)
    corners[j] + share * (corners[j + 1] - corners[j]) + noise * (rnorm(size) + 1i * rnorm(size))
  }))
}

# Staircases and zigzags.
stairs_scene <- function() {
  k <- round(between(4, 22))
  turn <- if (chance(0.6)) pi / 2 else runif(1, 1, 2.2)
  first <- if (chance(0.6)) 0 else runif(1, 0, 1)
  steps <- exp(rnorm(k, 0, 0.25 * chance(0.5)) + 1i * (first + turn * (seq_len(k) %% 2)))
  size <- round(between(20, 120))
  with_company(path_case(cumsum(c(0, steps)), size, chance(0.25), between(0.002, 0.025)))
}

polygon_scene <- function() {
  k <- sample(3:9, 1)
  angles <- 2 * pi * (seq_len(k) + runif(k, -0.2, 0.2) * chance(0.5)) / k + runif(1, 0, 7)
  noise <- between(1e-9, 4e-3) * chance(0.6)
  case <- path_case(exp(1i * angles[c(k, seq_len(k))]), round(between(10, 60)), chance(0.6), noise)
  c(case, gain = 4)
}

# Whole numbers that lie exactly on a few lines, as in a price list.
table_scene <- function() {
  k <- sample(6, 1, prob = c(1, 2, 2, 2, 2, 2))
  x <- seq_len(round(between(6, 20)))
  slopes <- sort(sample(k + sample(0:4, 1), k))
  y <- outer(x, slopes) + rep(seq_len(k) * sample(4, 1) * chance(0.3), each = length(x))
  arguments <- if (chance(0.5)) list(noise = "response")
  list(x = cbind(x, c(y)), z = rep(seq_len(k), each = length(x)), arguments = arguments)
}

# A response that keeps to a few exact levels, which no rounding would give.
levels_scene <- function() {
  k <- sample(2:7, 1)
  z <- rep(seq_len(k), line_sizes(k, 120) + 5)
  heights <- cumsum(between(2.2, 5)^(seq_len(k) %% 2) * runif(k, 1, 1.05))
  heights <- round(heights, sample(2:8, 1))
  arguments <- if (chance(0.7)) list(noise = "response")
  list(x = cbind(runif(z), heights[z]), z = z, arguments = arguments, gain = 10)
}

# Even levels might be a rounded column, so they teach only what to do when k is given.
steps_scene <- function() {
  z <- rep(seq_len(sample(3:7, 1)), each = round(between(15, 150)))
  list(x = cbind(strand(length(z), FALSE)[, 1], z), z = z, k_given = TRUE)
}

# One regression whose response is rounded to a few values, perhaps on another scale.
graded_scene <- function() {
  x <- strand(round(between(40, 1500)), chance(0.5))[, 1]
  y <- round(between(1, 3) * standardised(between(0.7, 5) * x + rnorm(x)))
  if (chance(0.4)) y <- log(y - min(y) + sample(5, 1))
  if (chance(0.5)) x <- round(x * between(1.5, 10))
  list(x = cbind(x, y), z = rep(1L, length(x)), arguments = list(noise = "response"))
}

# Each point is measured several times, far more precisely than it keeps to its line.
replicates_scene <- function() {
  k <- sample(3, 1, prob = c(4, 1, 0.5))
  sigma <- between(0.005, 0.06)
  make <- function() {
    case_of(lapply(round(between(if (k == 1) 8 else 15, 80) * runif(k, 1, 1.3)), function(size) {
      placed(strand(size, FALSE), rnorm(1, 0, 0.3), runif(1, 0.3, 2.8), 1, sigma, FALSE)
    }))
  }
  case <- if (k == 1) make() else until_clear(make, thicker = 5)
  rows <- rep(seq_along(case$z), round(between(3, 30)))
  x <- case$x[rows, ] + rnorm(2 * length(rows), 0, sigma * between(0.01, 0.3))
  list(x = x, z = case$z[rows], arguments = if (chance(0.25)) list(noise = "response"), gain = 4)
}
