# Scenes of lines that spread from one point.

# Two signals of samples with a few doses of an allele. Each is a short, thick part of a ray.
doses_scene <- function() {
  until_clear(function() {
    k <- sample(2:5, 1, prob = c(4, 4, 1.5, 0.5))
    share <- stats::dbinom(seq_len(k) - 1, k - 1, runif(1, 0.4, 0.6))
    z <- rep(seq_len(k), round(between(80, 300) * share) + 6)
    step <- runif(1, 0.2, 1.3 / k + 0.1)
    angle <- runif(1, 0.05, max(1.5 - k * step, 0.1)) + step * (z - 0.5) +
      step / between(5.5, 11) * rt(z, runif(1, 6, 40))
    size <- exp(between(0.04, 0.2) * rt(z, 20) + rnorm(k, 0, 0.05)[z])
    case <- list(x = size * cbind(cos(angle), sin(angle)), z = z)
    c(case, if (chance(0.25)) list(arguments = list(through = c(0, 0))))
  }, most_wrong = 0.02, thicker = 1.5)
}

# The lanes of a road in a photograph, marked at even heights. They may bend near the horizon.
lanes_scene <- function() {
  k <- sample(2:5, 1, prob = c(1, 4, 4, 1))
  depth <- seq(runif(1, 20, 60), 480, by = if (chance(0.7)) 10 else between(3, 20))
  slopes <- runif(1, 1.8, 2.8) * (seq_len(k) - (k + 1) / 2 + runif(1, -0.6, 0.6))
  turning <- rnorm(1, 0, 200) * chance(0.6)
  near <- pmax(1 - depth / runif(1, 120, 400), 0)
  bend <- turning * if (chance(0.5)) 30 / (depth + 10) else near^2.5
  lines <- lapply(slopes, function(slope) {
    sway <- cumsum(cumsum(rnorm(depth, 0, between(0.005, 0.1))))
    across <- slope * depth + bend + sway
    # They may have been drawn through a few marked points.
    marks <- unique(round(seq(0, 1, length.out = sample(4:12, 1))^1.5 * (length(depth) - 1))) + 1
    marked <- across[marks] + rnorm(marks, 0, 2)
    if (chance(0.7)) across <- stats::approx(depth[marks], marked, depth)$y
    own <- complex(real = round(across), imaginary = depth)
    own[abs(Re(own)) < 640 & seq_along(depth) > sample(0:3, 1)]
  })
  lines <- lines[lengths(lines) >= 8]
  if (length(lines) > 1) c(case_of(lines), gain = 3) else lanes_scene()
}

# Amounts at a few prices: sizes are skewed, and the noise is in proportion to them.
rays_scene <- function() {
  k <- sample(4, 1, prob = c(2, 3, 2, 1))
  z <- rep(seq_len(k), line_sizes(k, 400) + 10)
  noise <- between(0.005, 0.15)
  prices <- cumsum(runif(k, 1, 2)) * max(between(4.5, 12) * noise, between(0.1, 0.6))
  size <- rlnorm(length(z), rnorm(k, 0, 0.3)[z], runif(1, 0.4, 1.5))
  list(x = cbind(size, size * exp(prices[z] + noise * rt(length(z), runif(1, 4, 30)))), z = z)
}

# Two measurements of animals of two or three kinds, whose proportions differ a little.
kinds_scene <- function() {
  k <- sample(2:3, 1, prob = c(4, 1))
  z <- rep(seq_len(k), round(between(35, 200) * runif(k, 0.7, 1.3)))
  size <- pmax(rnorm(z, 1 + rnorm(k, 0, 0.08)[z], runif(1, 0.12, 0.28)), 0.3)
  noise <- between(0.006, 0.035)
  apart <- runif(1, 3.8, 7) * z * (1 + runif(1, 0, 2.2) * (size - 1))
  y <- size^runif(1, 0.9, 1.1) + noise * (apart + rt(z, 15) * size^runif(1))
  list(x = cbind(size, y), z = z)
}
