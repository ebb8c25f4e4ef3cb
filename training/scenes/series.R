# Scenes of things that are measured repeatedly.

# Repeated measures, with each subject's own level and perhaps slope. The model is exact, so costs
# differ as if each subject were one row.
subjects_scene <- function() {
  k <- sample(3, 1, prob = c(3, 3, 1.5))
  long <- chance(0.5)
  times <- if (long) round(between(10, 800)) else sample(3:8, 1)
  subjects <- if (long) between(3, 20) else between(12, 160)
  class <- rep(seq_len(k), round(subjects * runif(k, 0.8, 1.4)))
  subject <- rep(seq_along(class), each = times)
  t <- rep(standardised(seq_len(times)), length(class)) + rnorm(subject, 0, 0.1 * chance(0.5))
  level <- between(0.5, 6)
  # Two subjects are too few for slopes of their own.
  slope <- between(0.2, 2) * chance(0.4) * (length(class) > 2)
  # The classes are over three standard errors apart, in their slopes or in their levels.
  least <- if (subjects > 50) 3.3 else 4.2
  apart <- between(least, 12) * (1 + long * between(0.1, 10)) * class[subject] *
    if (chance(0.7)) sqrt(slope^2 + 1 / times) * t else sqrt(level^2 + 1 / times)
  own <- rnorm(class, 0, level)[subject] + rnorm(class, rnorm(1, 0, 3), slope)[subject] * t
  random <- if (slope > 0) ~t else ~1
  list(
    x = cbind(t, y = apart + own + rnorm(t)), z = class[subject], gain = 1 / times,
    arguments = list(noise = "response", group = subject, random = random)
  )
}

# Groups that keep to their line. Large ones tell apart lines that lie within each other's noise.
groups_scene <- function() {
  k <- sample(3, 1, prob = c(3, 3, 1.5))
  size <- round(between(4, 400))
  class <- rep(seq_len(k), round(between(3, max(4, min(40, 1000 / size))) * runif(k, 0.8, 1.4)))
  group <- rep(seq_along(class), each = size)
  own <- strand(length(group), chance(0.3))[sample(length(group)), ]
  apart <- max(between(5, 12) / sqrt(size), between(0.8, 4)) * class[group]
  regression <- chance(0.6)
  y <- between(if (regression) 0.3 else 4, 20) * own[, 1] + own[, 2] +
    apart * if (chance(0.4)) own[, 1] else 1
  list(
    x = cbind(own[, 1], y), z = class[group],
    arguments = list(noise = if (regression) "response", group = group)
  )
}

# Several series that are measured at the same times, side by side or fanning out.
panel_scene <- function() {
  k <- sample(2:10, 1, prob = 1 / 2:10)
  times <- round(between(max(6, 22 / k), 40))
  t <- if (chance(0.85)) seq_len(times) / times else sort(runif(times))
  apart <- between(6, 20) * cumsum(1 + rexp(k) * runif(1))
  widening <- if (chance(0.35)) between(0.5, 6) * (t + runif(1, 0, 0.3)) else 1 + 0 * t
  noise <- function() replicate(k, strand(times, chance(0.5), "regular")[, 2])
  series <- function() {
    trend <- diff(range(apart)) * between(0.2, 4) * t
    c(trend + outer(widening / min(mean(widening), 1), apart) + noise())
  }
  x <- cbind(t, series(), if (chance(0.2)) series())
  list(x = x, z = rep(seq_len(k), each = times))
}

# A trend that turns sharply once or twice, or levels off.
kink_scene <- function() {
  case <- until_clear(function() {
    k <- sample(2:3, 1, prob = c(4, 1))
    x <- sort(positions(k * round(between(15, 250)), one_of(even = 1, regular = 1)))
    x <- (x - x[1]) / diff(range(x))
    knots <- cumsum(runif(k, 1, 2.5))
    z <- findInterval(x, knots[-k] / knots[k]) + 1L
    first <- runif(1, -1, 1) * chance(0.5)
    angles <- cumsum(c(first, sample(c(-1, 1), k - 1, TRUE) * runif(k - 1, 0.8, 2)))
    y <- cumsum(tan(pmin(pmax(angles, -1.25), 1.25))[z] * diff(c(0, x)))
    list(x = cbind(x, y = y + rnorm(x, 0, between(0.005, 0.2) * sd(y) + 1e-4)), z = z)
  }, thicker = 2.4)
  c(case, if (chance(0.2)) list(arguments = list(noise = "response")))
}
