# Scenes of regressions, and of lines about which the user states something.

# One regression, which may explain little, with noise that is bounded on one side or on both.
bounded_scene <- function() {
  n <- round(between(25, 2000))
  x <- strand(n, chance(0.5))[, 1]
  y <- between(0.1, 8) * x + standardised(bounded_noise(n, sample(2, 1)))
  list(x = cbind(x, y), z = rep(1L, n), arguments = list(noise = "response"))
}

# Gives NULL if its lines could not be told apart.
regressions <- function(terms, k, rough, grouped) {
  sizes <- line_sizes(k, 400) + 8 * terms
  if (grouped) sizes <- 10 * (sizes %/% 5 + 2)
  law <- one_of(even = 3, bell = 3, skewed = 1, levels = 1)
  sigma <- between(0.03, if (k == 1) 4 else 1) * exp(rnorm(k, 0, 0.25))
  slopes <- rnorm(terms) + matrix(rnorm(terms * k, 0, chance(0.7)), terms)
  levels <- if (chance(0.5)) rnorm(k, 0, between(0.1, 3)) else seq_len(k) * between(0.5, 3)
  strands <- do.call(rbind, lapply(sizes, strand, rough, law))
  z <- rep(seq_len(k), sizes)
  x <- cbind(strands[, 1], matrix(rnorm(sum(sizes) * (terms - 1)), sum(sizes)))
  if (terms > 1 && chance(0.4)) x[, 2] <- if (chance(0.5)) x[, 1]^2 else x[, 2] > 0
  means <- x %*% slopes / sqrt(terms) + rep(levels, each = nrow(x))
  y <- means[cbind(seq_along(z), z)] + sigma[z] * strands[, 2]
  group <- unlist(lapply(seq_len(k), function(j) 1e4 * j + sample(sizes[j]) %% (sizes[j] / 10)))
  density <- matrix(dnorm(y, means, rep(sigma, each = length(y)), log = TRUE), length(y))
  if (grouped) density <- rowsum(density, group)[as.character(group), , drop = FALSE]
  crossing <- any(slopes[1, ] != slopes[1, 1]) & !grouped
  if (max(tapply(max.col(density) != z, z, mean)) < c(0.06, 0.22)[1 + crossing]) {
    arguments <- list(noise = "response", group = if (grouped) group)
    list(x = cbind(x, y), z = z, arguments = arguments, sigma = max(sigma))
  }
}

regression_scene <- function() {
  terms <- sample(c(1, 2, 3, 6, 12), 1, prob = c(6, 2, 1, 0.5, 0.5))
  k <- sample(4, 1, prob = c(4, 4, 2, 1))
  rough <- chance(if (k == 1) 0.6 else 0.25)
  while (is.null(case <- regressions(terms, k, rough, chance(0.2)))) next
  case
}

# Regressions, some of whose responses are wrong. They may be anywhere in a wide range, or all far
# beyond the others, as with a slip of the pen or of the units.
wild_scene <- function() {
  terms <- sample(c(1, 2, 3, 6), 1, prob = c(6, 3, 2, 1))
  k <- sample(3, 1)
  while (is.null(case <- regressions(terms, k, FALSE, FALSE)) || case$sigma > 0.3) next
  y <- case$x[, terms + 1]
  beyond <- chance(0.6)
  n <- ceiling(between(0.01, if (beyond) 0.15 else 0.3) * length(y))
  errors <- if (beyond) {
    sides <- sample(c(-1, 1), n, TRUE, prob = c(chance(0.7), 1))
    sides * between(2, 30) * runif(n, 1, between(2, 6))
  } else {
    runif(n, -1, 1) * between(3, 10)
  }
  wild <- sample(length(y), n)
  case$x[wild, terms + 1] <- mean(y) + errors * sd(y)
  case$z[wild] <- 0L
  case
}

# Two lines that overlap too much to be seen as two, and teach only what to do when k is given.
overlap_scene <- function() {
  z <- rep(1:2, round(between(40, 3000) * c(1, runif(1, 0.4, 1))))
  x <- standardised(positions(length(z), one_of(even = 1, bell = 1)))
  apart <- if (chance(0.5)) runif(1, 2.3, 3.5) else runif(1, 2, 4) * (x - runif(1, -1, 1))
  y <- between(1, 10) * x * chance(0.7) + apart * (z - 1.5) + rnorm(z)
  arguments <- if (chance(0.6)) list(noise = "response")
  list(x = cbind(x, y), z = z, k_given = TRUE, arguments = arguments)
}

constrained_scene <- function() {
  if (chance(0.5)) {
    z <- rep(seq_len(k <- sample(3, 1)), line_sizes(k, 200) + 10)
    x <- strand(length(z), chance(0.5))[sample(length(z)), ]
    y <- between(3, 30) * k * x[, 1] + between(3.3, 8) * z + x[, 2]
    arguments <- list(parallel = TRUE, noise = if (chance(0.4)) "response")
    return(list(x = cbind(x[, 1], y), z = z, arguments = arguments))
  }
  case <- until_clear(function() several_lines(function(n) strand(n, chance(0.3)), "fan"))
  c(case, list(arguments = list(through = if (chance(0.7)) c(0, 0) else TRUE)))
}

# Lines whose noise the user states: as one level, or row by row.
stated_noise_scene <- function() {
  k <- sample(3, 1)
  z <- rep(seq_len(k), line_sizes(k, 300) + 15)
  by_row <- chance(0.7)
  errors <- exp(runif(z, 0, by_row * runif(1, 0.5, 5)))
  regression <- chance(0.6)
  x <- standardised(positions(length(z), one_of(even = 2, bell = 1)))
  apart <- between(5, 30) * stats::quantile(errors, 0.35) * z * (1 + chance(0.5) * rnorm(k)[z] * x)
  slope <- between(1, 15) * mean(errors) * max(k, 2)
  errors <- cbind(errors / slope * runif(1) * !regression, errors)
  points <- cbind(x, y = slope * x + apart) + errors * rnorm(errors)
  columns <- if (regression) 2 else 1:2
  list(x = points, z = z, arguments = list(
    noise = if (regression) "response", se = if (by_row) unname(errors[, columns]),
    sigma = if (!by_row) unname(errors[1, columns])
  ))
}
