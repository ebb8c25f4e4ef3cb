# The parts that scenes are made of.

between <- function(low, high) exp(runif(1, log(low), log(high)))
chance <- function(p) runif(1) < p
one_of <- function(...) {
  weights <- c(...)
  sample(names(weights), 1, prob = weights)
}
standardised <- function(v) (v - mean(v)) / (sd(v) + 1e-12)

# One line ----------------------------------------------------------------------------------------

positions <- function(n, law) {
  levels <- sample(3:12, 1)
  switch(law,
    even = runif(n),
    bell = rnorm(n),
    skewed = rlnorm(n, 0, runif(1, 0.3, 1.5)),
    regular = seq_len(n),
    levels = rep_len(seq_len(levels)^runif(1, 1, 2), n),
    clumps = sample(runif(levels %/% 3 + 1), n, TRUE) + rnorm(n, 0, between(0.04, 0.2)),
    gap = (at <- runif(n)) + (at > runif(1, 0.2, 0.8)) * runif(1, 0.2, 1.2)
  )
}

bounded_noise <- function(n, sides) {
  if (sides == 2) {
    return(rbeta(n, between(1, 2), between(1, 2)))
  }
  if (chance(0.6)) rgamma(n, between(0.8, 4)) else rlnorm(n, 0, runif(1, 0.3, 1))
}

# Positions along a line and noise across it, each of size 1. A `rough` line is like a real one.
strand <- function(n, rough, law = NULL) {
  if (!rough) {
    return(cbind(standardised(positions(n, law %or% one_of(even = 5, bell = 1))), rnorm(n)))
  }
  law <- law %or%
    one_of(even = 3, bell = 3, skewed = 2, regular = 3, levels = 1, clumps = 1.5, gap = 0.5)
  along <- sort(standardised(positions(n, law)))
  share <- (along - along[1]) / (along[n] - along[1])
  noise <- switch(one_of(normal = 5, tails = 3, skewed = 2.5, even = 0.7),
    normal = rnorm(n), tails = rt(n, runif(1, 2, 6)), skewed = rexp(n) - 1, even = runif(n, -2, 2)
  )
  if (chance(if (law == "skewed") 0.8 else 0.2)) {
    noise <- noise * (share + between(0.002, 0.5)) / mean(share + 0.1)
  }
  drift <- switch(one_of(none = 5, bend = 2, wave = 1, walk = 2),
    none = 0, bend = share^2, wave = sin(runif(1, 4, 35) * share + runif(1, 0, 7)),
    walk = cumsum(rnorm(n) * sqrt(diff(c(0, share))))
  )
  if (length(drift) > 1) {
    noise <- noise + between(0.3, 4) * standardised(qr.resid(qr(cbind(1, along)), drift))
  }
  cbind(along, noise / sd(noise))
}

# A strand in the plane, as complex numbers. Its noise is across it, or in the second column alone.
placed <- function(strand, at, angle, spread, sigma, upright) {
  turn <- exp(1i * angle)
  across <- if (upright && abs(Re(turn)) > 0.3) 1i else 1i * turn + turn * rnorm(nrow(strand)) /
    (strand[, 2] + 1e-9)
  at + spread * strand[, 1] * turn + sigma * strand[, 2] * across
}

case_of <- function(lines, ...) {
  points <- unlist(lines)
  list(x = cbind(Re(points), Im(points)), z = rep(seq_along(lines), lengths(lines)), ...)
}

# What befalls a whole plot -----------------------------------------------------------------------

with_clutter <- function(case, share) {
  n <- ceiling(share * nrow(case$x))
  clutter <- if (chance(0.7)) {
    apply(case$x, 2, function(v) runif(n, min(v) - sd(v) / 8, max(v) + sd(v) / 8))
  } else {
    apply(case$x, 2, function(v) rnorm(n, mean(v), runif(1, 0.9, 1.5) * sd(v)))
  }
  case$x <- rbind(case$x, matrix(clutter, n))
  case$z <- c(case$z, integer(n))
  case
}

# Rounds some columns, or heaps some of their values on round ones.
with_rounding <- function(case, coarsest) {
  for (j in which(runif(ncol(case$x)) < 0.7)) {
    values <- standardised(case$x[, j])
    step <- between(coarsest / 8, coarsest)
    heaped <- chance(0.25) & runif(length(values)) < runif(1, 0.2, 0.6)
    if (any(heaped)) {
      values[heaped] <- round(values[heaped] / step / 2) * step * 2
      step <- step / 25
    }
    case$x[, j] <- round(values / step)
  }
  case
}

# Whether a viewer could tell the lines apart: no two are nearly one line, and few points are nearer
# to another's.
is_clear <- function(case, most_wrong = 0.13, thicker = 1.9) {
  x <- scale(case$x)
  rows <- split(seq_along(case$z), case$z)
  dim <- case$arguments$dim %or% 1
  noise <- function(own) {
    sizes <- utils::tail(svd(scale(x[own, ], scale = FALSE))$d, -dim)
    mean(log(sizes^2 / length(own) + 1e-12)) / 2
  }
  own <- vapply(rows, noise, 1)
  apart <- apply(utils::combn(length(rows), 2), 2, function(pair) {
    noise(unlist(rows[pair])) - stats::weighted.mean(own[pair], lengths(rows[pair])) >
      min(log(thicker), 3 * min(lengths(rows[pair])) / sum(lengths(rows[pair]))) / (ncol(x) - dim)
  })
  density <- vapply(rows, function(own) {
    covariance <- stats::cov(x[own, ]) + diag(1e-9, ncol(x))
    log(length(own)) - (stats::mahalanobis(x, colMeans(x[own, ]), covariance) +
      determinant(covariance)$modulus) / 2
  }, x[, 1])
  wrong <- max.col(density) != case$z
  all(apart) && mean(wrong) < most_wrong && all(tapply(wrong, case$z, mean) < 2.5 * most_wrong)
}

until_clear <- function(make, ...) {
  while (!is_clear(case <- make(), ...)) next
  case
}
