# Simulated cases for fitting the score. A case is a list of the points `x`, their labels `z` with 0
# for an outlier, and any further `arguments` of lineclust().

between <- function(low, high) exp(runif(1, log(low), log(high)))
chance <- function(p) runif(1) < p
one_of <- function(...) {
  weights <- c(...)
  sample(names(weights), 1, prob = weights)
}
standardised <- function(v) (v - mean(v)) / (sd(v) + 1e-12)

# One line ------------------------------------------------------------------------------------------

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

# What befalls a whole plot -------------------------------------------------------------------------

with_clutter <- function(case, share) {
  n <- ceiling(share * nrow(case$x))
  clutter <- if (chance(0.8)) {
    apply(case$x, 2, function(v) runif(n, min(v) - sd(v) / 8, max(v) + sd(v) / 8))
  } else {
    apply(case$x, 2, function(v) rnorm(n, mean(v), 1.3 * sd(v)))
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
  noise <- function(own) mean(log(utils::tail(svd(scale(x[own, ], scale = FALSE))$d, -dim)^2 /
    length(own) + 1e-12)) / 2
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

# Scenes --------------------------------------------------------------------------------------------

line_sizes <- function(k, most = 500) {
  sizes <- between(11, most) * exp(rnorm(k, 0, between(0.05, 0.9)))
  if (k > 1 && chance(0.15)) sizes[1] <- sizes[1] * between(5, 50)
  pmin(pmax(round(sizes), 8), 5000)
}

one_line_scene <- function(rough = chance(0.8)) {
  n <- round(between(20, if (chance(0.4)) 5000 else 400))
  aspect <- if (chance(0.6)) runif(1, 0.08, 0.4) else between(0.002, 0.15)
  case <- case_of(list(placed(strand(n, rough), 0, pi / 4, 1, aspect, chance(0.5))))
  if (chance(0.3)) case <- with_rounding(case, if (aspect < 0.15) 1.2 else 0.6)
  if (aspect < 0.05 && chance(0.3)) with_clutter(case, between(0.05, 3)) else case
}

# `make(n)` gives a strand. Those that it is free to choose have one law in all the lines.
several_lines <- function(make, layout = one_of(random = 3, bands = 4, fan = 2, cross = 1.5)) {
  k <- sample(2:8, 1, prob = c(10, 6, 3, 2, 1, 0.4, 0.3))
  sizes <- line_sizes(k)
  sigma <- between(if (chance(0.5)) 0.002 else 0.025, 0.16) * exp(rnorm(k, 0, between(0.03, 0.8)))
  angle <- if (chance(0.35)) 0 else runif(1, 0, pi)
  spread <- 0.55 * exp(rnorm(k, 0, between(0.02, 0.5)))
  offsets <- cumsum((1 + rexp(k) * chance(0.5)) * between(3.3, if (chance(0.5)) 7 else 30) * mean(sigma))
  angles <- angle + switch(layout,
    random = runif(k, 0, pi),
    bands = rnorm(k, 0, between(0.001, 0.15)),
    cumsum(runif(k, 0.5, 1.5)) * between(0.12, pi / k)
  )
  at <- switch(layout,
    random = complex(real = runif(k, -0.6, 0.6), imaginary = runif(k, -0.6, 0.6)),
    bands = (1i * offsets + rnorm(k, 0, between(0.01, 0.5))) * exp(1i * angle),
    double(k)
  )
  # A flat rate or a ceiling is an exact line along a column.
  if (layout != "bands" && chance(0.06)) angles[k] <- sigma[k] <- 0
  upright <- chance(0.4)
  start <- runif(1, -0.2, 1.5) * chance(0.5)
  lines <- lapply(seq_len(k), function(j) {
    own <- make(sizes[j])
    if (layout == "fan") own[, 1] <- own[, 1] - min(own[, 1]) + start
    placed(own, at[j], angles[j], spread[j], sigma[j], upright)
  })
  case_of(lines, layout = layout)
}

several_lines_scene <- function(rough = chance(0.5), ...) {
  case <- until_clear(function() {
    law <- if (rough && chance(0.6)) one_of(even = 1, bell = 1, skewed = 1, regular = 2, levels = 0.5)
    several_lines(function(n) strand(n, rough, law), ...)
  }, thicker = if (rough) 1.9 else 1.65)
  rounded <- if (chance(0.25)) with_rounding(case, 0.15) else case
  if (is_clear(rounded)) case <- rounded
  thin <- is_clear(case, 0.07)
  if (thin && chance(if (rough) 0.08 else 0.3)) with_clutter(case, between(0.03, 1.5)) else case
}

# Noise that is bounded on one side, as above a least cost or time.
one_sided_scene <- function() {
  n <- round(between(60, 5000))
  noise <- if (chance(0.6)) rgamma(n, between(0.8, 4)) else rlnorm(n, 0, runif(1, 0.3, 1))
  own <- cbind(strand(n, TRUE)[, 1], standardised(noise))
  case_of(list(placed(own, 0, pi / 4, 1, between(0.03, 0.45), chance(0.7))))
}

# A shallow line on a grid.
pixels_scene <- function() {
  along <- seq_len(between(30, 600))
  rise <- between(2, 10) * along / length(along) + rnorm(along, runif(1) * chance(0.5), 0.2 * chance(0.3))
  list(x = cbind(along, round(rise)), z = rep(1L, length(along)))
}

no_line_scene <- function() {
  n <- round(between(40, if (chance(0.15)) 12000 else 2000))
  p <- if (chance(0.8)) 2 else sample(3:12, 1)
  values <- switch(one_of(even = 3, bell = 2, skewed = 1, rounded = 0.5),
    even = runif(n * p), bell = rnorm(n * p), skewed = rexp(n * p), rounded = round(10 * runif(n * p))
  )
  list(x = matrix(values, n), z = integer(n))
}

# Once the columns are scaled it is round, and only its even spread shows that it is a line.
level_line_scene <- function() {
  n <- round(between(120, 1500))
  dim <- 1 + chance(0.25)
  along <- matrix(runif(n * dim) + rnorm(n * dim, 0, 0.01), n)
  list(x = cbind(along, rnorm(n)), z = rep(1L, n), arguments = list(dim = dim))
}

# A plot that is turned into more columns, in which it is thin.
turned_scene <- function() {
  case <- several_lines_scene(FALSE)
  p <- sample(3:6, 1)
  x <- cbind(scale(case$x), matrix(rnorm(nrow(case$x) * (p - 2), 0, between(0.005, 0.05)), ncol = p - 2))
  list(x = x %*% qr.Q(qr(matrix(rnorm(p^2), p))), z = case$z)
}

faint_line_scene <- function() {
  clutter <- round(between(300, 12000))
  sigma <- between(0.0005, 0.01)
  n <- round(between(1.1, 3) * (20 + 6 * sqrt(clutter * sigma * 2)))
  case <- case_of(list(placed(strand(n, FALSE, "even"), 0, runif(1, 0, pi), 0.55, sigma, FALSE)))
  list(x = rbind(case$x, matrix(runif(2 * clutter, -1, 1), clutter)), z = c(case$z, integer(clutter)))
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

# A few short runs of points, far apart for their length.
fragments_scene <- function() {
  sigma <- between(0.0005, 0.005)
  until_clear(function() {
    case_of(replicate(sample(2:6, 1), simplify = FALSE, {
      own <- strand(round(between(5, 30)), FALSE, one_of(regular = 1, even = 1))
      at <- complex(real = runif(1, -1, 1), imaginary = runif(1, -1, 1))
      placed(own, at, runif(1, 0, pi), between(0.03, 0.2), sigma, FALSE)
    }))
  }, thicker = 5)
}

# Short segments as in a scan, or long ones that cross many times.
many_lines_scene <- function() {
  k <- round(between(8, 60))
  spread <- between(0.2, 1.6) / sqrt(k) * exp(rnorm(k, 0, between(0.02, 0.4)))
  sigma <- between(0.003, 0.02) / sqrt(k)
  size <- between(25, 90)
  lines <- lapply(spread, function(own) {
    at <- complex(real = runif(1, -1, 1), imaginary = runif(1, -1, 1))
    placed(strand(round(size * runif(1, 0.7, 1.3)), FALSE, "even"), at, runif(1, 0, pi), own, sigma, FALSE)
  })
  case <- case_of(lines)
  if (chance(0.3)) with_clutter(case, between(0.02, 0.4)) else case
}

# Walls that meet at corners, as a laser sees them.
walls_scene <- function() {
  turn <- runif(1, 0, pi) * chance(0.5)
  sigma <- between(0.0007, 0.006)
  rough <- chance(0.5)
  lines <- do.call(c, replicate(sample(6, 1), simplify = FALSE, {
    corners <- sample(2:4, 1)
    angles <- turn + cumsum(sample(c(-1, 1), corners, TRUE)) * pi / 2
    steps <- exp(runif(corners, log(0.08), log(0.8)) + 1i * angles)
    ends <- complex(real = runif(1, -1, 1), imaginary = runif(1, -1, 1)) + cumsum(steps)
    Map(function(end, step) {
      own <- strand(round(12 + Mod(step) * between(80, 400)), rough, "even")
      placed(own, end - step / 2, Arg(step), Mod(step) / sqrt(12), sigma * between(0.7, 1.4), FALSE)
    }, ends, steps)
  }))
  if (chance(0.4)) with_clutter(case_of(lines), between(0.02, 0.2)) else case_of(lines)
}

# The paper's model, with its points piled up at the crossing.
piled_scene <- function() {
  d <- lineclust::rlinemix(round(between(200, 2500)), runif(1, 0.5, 1.5), between(0.003, 0.02),
    rho = runif(1, 0.22, 0.8)
  )
  list(x = as.matrix(d[c("x", "y")]), z = as.integer(d$line))
}

# Lines, planes and higher flats in more columns, whose noise need not be round.
flats_scene <- function() {
  dim <- sample(3, 1, prob = c(5, 3, 1))
  p <- dim + sample(c(1:4, 7, 12), 1, prob = c(3 * (dim > 1), 4, 3, 1, 1, 0.5))
  k <- sample(5, 1, prob = c(2, 4, 3, 1, 1))
  rough <- chance(0.5)
  make <- function() {
    sizes <- line_sizes(k, 250) + 4 * p
    sigma <- between(0.004, if (dim == 1) 0.3 else 0.1)
    shape <- matrix(rnorm(p^2), p) / sqrt(p) * chance(0.5) + diag(exp(rnorm(p, 0, 0.4 * rough)))
    axes <- matrix(rnorm(p * dim), p)
    tilt <- between(0.1, 4)
    shift <- between(0.05, 1.2)
    x <- do.call(rbind, lapply(sizes, function(n) {
      strands <- replicate(p, strand(n, rough), simplify = FALSE)
      along <- sapply(strands[seq_len(dim)], function(own) sample(own[, 1]) * runif(1, 0.6, 1.2))
      noise <- sapply(strands, `[`, , 2)[rank(along[, 1], ties.method = "first"), ] %*% shape
      if (dim > 1 && rough) noise <- noise + outer(along[, 1] * along[, 2], rnorm(p, 0, 0.7))
      along %*% t(qr.Q(qr(axes + tilt * rnorm(p * dim)))) + sigma * between(0.7, 1.4) * noise +
        rep(rnorm(p, 0, shift), each = n)
    }))
    list(x = x, z = rep(seq_len(k), sizes), arguments = list(dim = dim))
  }
  case <- if (k == 1) make() else until_clear(make)
  if (chance(0.3)) with_clutter(case, between(0.03, 1)) else case
}

regression_scene <- function() {
  terms <- sample(c(1, 2, 3, 6, 12), 1, prob = c(6, 2, 1, 0.5, 0.5))
  k <- sample(4, 1, prob = c(4, 4, 2, 1))
  rough <- chance(if (k == 1) 0.6 else 0.25)
  repeat {
    sizes <- line_sizes(k, 400) + 8 * terms
    if (grouped <- chance(0.2)) sizes <- 10 * (sizes %/% 5 + 2)
    law <- one_of(even = 3, bell = 3, skewed = 1, levels = 1)
    sigma <- (if (k == 1) between(0.03, 4) else between(0.03, 1)) * exp(rnorm(k, 0, 0.25))
    slopes <- rnorm(terms) + matrix(rnorm(terms * k, 0, chance(0.7)), terms)
    levels <- if (chance(0.5)) rnorm(k, 0, between(0.1, 3)) else seq_len(k) * between(0.5, 3)
    strands <- lapply(sizes, strand, rough, law)
    z <- rep(seq_len(k), sizes)
    x <- cbind(do.call(rbind, strands)[, 1], matrix(rnorm(sum(sizes) * (terms - 1)), sum(sizes)))
    if (terms > 1 && chance(0.4)) x[, 2] <- if (chance(0.5)) x[, 1]^2 else x[, 2] > 0
    means <- x %*% slopes / sqrt(terms) + rep(levels, each = nrow(x))
    y <- means[cbind(seq_along(z), z)] + sigma[z] * do.call(rbind, strands)[, 2]
    group <- unlist(lapply(seq_len(k), function(j) 1e4 * j + sample(sizes[j]) %% (sizes[j] / 10)))
    density <- dnorm(y, means, rep(sigma, each = length(y)), log = TRUE)
    if (grouped) density <- rowsum(matrix(density, length(y)), group)[as.character(group), ]
    wrong <- max.col(matrix(density, length(y))) != z
    crossing <- any(slopes[1, ] != slopes[1, 1]) && !grouped
    if (max(tapply(wrong, z, mean)) < if (crossing) 0.22 else 0.06) break
  }
  case <- list(x = cbind(x, y), z = z, arguments = list(noise = "response"))
  if (grouped) {
    case$arguments$group <- group
  } else if (max(sigma) < 0.3 && chance(0.3)) {
    wild <- which(runif(length(y)) < between(0.02, 0.3))
    case$x[wild, terms + 1] <- runif(length(wild), -1, 1) * between(3, 10) * sd(y) + mean(y)
    case$z[wild] <- 0L
  }
  case
}

# Repeated measures, with each subject's own level and perhaps slope.
subjects_scene <- function() {
  k <- sample(3, 1, prob = c(3, 3, 1.5))
  times <- sample(3:8, 1)
  class <- rep(seq_len(k), round(between(12, 80) * runif(k, 0.6, 1.4)))
  subject <- rep(seq_along(class), each = times)
  t <- rep(standardised(seq_len(times)), length(class)) + rnorm(subject, 0, 0.1 * chance(0.5))
  level <- between(0.5, 6)
  slope <- between(0.2, 2) * chance(0.4)
  # The classes are over four standard errors apart, in their slopes or in their levels.
  apart <- between(4.2, 12) * class[subject] *
    if (chance(0.7)) sqrt(slope^2 + 1 / times) * t else sqrt(level^2 + 1 / times)
  own <- rnorm(class, 0, level)[subject] + rnorm(class, rnorm(1, 0, 3), slope)[subject] * t
  random <- if (slope > 0) ~t else ~1
  list(
    x = cbind(t, y = apart + own + rnorm(t)), z = class[subject],
    arguments = list(noise = "response", group = subject, random = random)
  )
}

# Two lines that overlap too much to be seen as two, and teach only what to do when k is given.
overlap_scene <- function() {
  z <- rep(1:2, round(between(40, 400) * c(1, runif(1, 0.4, 1))))
  x <- standardised(positions(length(z), one_of(even = 1, bell = 1)))
  apart <- if (chance(0.5)) runif(1, 2.3, 3.5) else runif(1, 2, 4) * (x - runif(1, -1, 1))
  y <- between(1, 10) * x * chance(0.7) + apart * (z - 1.5) + rnorm(z)
  list(x = cbind(x, y), z = z, k_given = TRUE, arguments = if (chance(0.6)) list(noise = "response"))
}

constrained_scene <- function() {
  case <- until_clear(function() several_lines(function(n) strand(n, chance(0.3)), "fan"))
  c(case, list(arguments = list(through = if (chance(0.7)) c(0, 0) else TRUE)))
}

# How many of each to draw, for a size of 1.
scene_counts <- c(
  one_line_scene = 900, several_lines_scene = 2000, no_line_scene = 300, level_line_scene = 160, faint_line_scene = 160, rays_scene = 300, one_sided_scene = 150, pixels_scene = 120, turned_scene = 150, subjects_scene = 200, overlap_scene = 200, fragments_scene = 200,
  many_lines_scene = 100, walls_scene = 100, piled_scene = 80, flats_scene = 700, regression_scene = 800,
  constrained_scene = 100
)
