# Scenes of lines. Each function whose name ends in _scene draws a case: see ../cases.R.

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
  spacing <- between(3.3, if (chance(0.5)) 7 else 30) * mean(sigma)
  offsets <- cumsum((1 + rexp(k) * chance(0.5)) * spacing)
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
    law <- if (rough && chance(0.6)) {
      one_of(even = 1, bell = 1, skewed = 1, regular = 2, levels = 0.5)
    }
    several_lines(function(n) strand(n, rough, law), ...)
  }, thicker = if (rough) 1.9 else 1.65)
  rounded <- if (chance(0.25)) with_rounding(case, 0.15) else case
  if (is_clear(rounded)) case <- rounded
  thin <- is_clear(case, 0.07)
  if (thin && chance(if (rough) 0.08 else 0.3)) with_clutter(case, between(0.03, 1.5)) else case
}

# A smooth curve that is nearly straight, as of quantiles or running totals. Pieces of it fit far
# better than the whole, so costs differ as if there were more rows.
curve_scene <- function() {
  n <- round(between(25, 1500))
  along <- sort(strand(n, TRUE, one_of(regular = 3, even = 1, bell = 2, skewed = 1))[, 1])
  share <- (along - along[1]) / (along[n] - along[1])
  drift <- switch(one_of(power = 1, wave = 1, total = 2, quantiles = 1),
    power = (share + between(0.002, 0.3))^runif(1, -0.5, 6),
    wave = sin(runif(1, 3, 14) * share + runif(1, 0, 7)),
    total = cumsum(cumsum(rnorm(n)) * diff(c(0, share)) + between(0.1, 10) * rnorm(n) / n^0.5),
    quantiles = sort(rt(n, runif(1, 3, 20)))
  )
  across <- standardised(qr.resid(qr(cbind(1, along)), drift)) + rnorm(n, 0, between(1e-4, 0.3))
  line <- placed(cbind(along, across), 0, pi / 4, 1, between(0.003, 0.09), TRUE)
  case_of(list(line), gain = 4)
}

# Very many points of one line that wanders by a few times its noise.
wave_scene <- function() {
  along <- runif(between(1500, 9000))
  wave <- sin(runif(1, 10, 40) * along + runif(1, 0, 7)) + runif(1) * sin(runif(1, 3, 20) * along)
  across <- standardised(between(1, 5) * wave + rnorm(along))
  line <- placed(cbind(standardised(along), across), 0, pi / 4, 1, between(0.005, 0.04), TRUE)
  case_of(list(line))
}

# Noise that is bounded on one side, as above a least cost or time.
one_sided_scene <- function() {
  n <- round(between(60, 5000))
  own <- cbind(strand(n, TRUE)[, 1], standardised(bounded_noise(n, sides = 1)))
  case_of(list(placed(own, 0, pi / 4, 1, between(0.03, 0.45), chance(0.7))))
}

# Responses at a few levels that were set by design, evenly or not.
design_scene <- function() {
  count <- sample(3:9, 1)
  levels <- switch(one_of(even = 2, doubling = 2, odd = 1),
    even = seq_len(count), doubling = 2^seq_len(count), odd = sample(40, count)
  )
  k <- sample(3, 1, prob = c(6, 2, 1))
  x <- rep(levels, k * round(between(3, 40)))
  z <- rep(seq_len(k), each = length(x) / k)
  noise <- if (k == 1) between(0.1, 1.1) else between(0.03, 0.3)
  shift <- between(4.5, 15) * noise * z * (1 + chance(0.5) * (x - min(x)) / sd(x))
  list(x = cbind(x, y = standardised(x) + shift * (k > 1) + rnorm(x, 0, noise)), z = z)
}

# A shallow line on a grid.
pixels_scene <- function() {
  along <- seq_len(between(30, 600))
  rise <- between(2, 10) * along / length(along) +
    rnorm(along, runif(1) * chance(0.5), 0.2 * chance(0.3))
  list(x = cbind(along, round(rise)), z = rep(1L, length(along)))
}

# A clean line with a few in a hundred or a thousand of the points, beside or across a large one.
minor_line_scene <- function() {
  n <- round(between(600, 8000))
  sigma <- between(0.003, 0.04)
  until_clear(function() {
    size <- round(between(max(15, n / 300), n / 25))
    at <- complex(real = runif(1, -1, 1), imaginary = runif(1, -1, 1)) * chance(0.7)
    small <- strand(size, FALSE, "even")
    case_of(list(
      placed(strand(n, chance(0.3)), 0, runif(1, 0, pi), 0.6, sigma, FALSE),
      placed(small, at, runif(1, 0, pi), between(0.1, 0.6), sigma * between(0.06, 1), FALSE)
    ))
  })
}

# Lines that end in one place, where a crowd of rougher points belongs to them.
crowd_scene <- function() {
  k <- sample(2:4, 1)
  turns <- exp(1i * (runif(1, 0, 7) * chance(0.7) + cumsum(runif(k, 0.6, 5 / k))))
  size <- round(between(60, 500))
  sigma <- between(0.001, 0.006)
  n <- round(k * size * between(0.05, 0.25))
  crowd <- between(0.015, 0.04) * (rnorm(n) + 1i * rnorm(n) + mean(turns) * runif(1, 0, 2))
  nearest <- max.col(Re(outer(crowd, Conj(turns))))
  case_of(lapply(seq_len(k), function(j) {
    own <- complex(real = runif(size), imaginary = rnorm(size, 0, sigma))
    c(turns[j] * own, crowd[nearest == j])
  }))
}

# A band with a short, exact streak inside it, as imputed values make.
streak_scene <- function() {
  n <- round(between(150, 2000))
  own <- strand(n, chance(0.3))
  at <- runif(round(n * between(0.02, 0.1)), -1, 1) * runif(1, 0.3, 1)
  streak <- cbind(at + rnorm(1, 0, 0.3), runif(1, -1, 1) + rnorm(1, 0, 0.5) * at)
  case_of(list(placed(rbind(own, streak), 0, pi / 4, 1, between(0.03, 0.25), TRUE)), gain = 3)
}

# Lines with little or no noise. Each row gains much, so costs differ as if there were more rows.
exact_scene <- function() {
  z <- rep(seq_len(k <- sample(5, 1)), line_sizes(k, 100))
  regression <- chance(0.3)
  x <- if (chance(0.7)) runif(z) else stats::ave(z, z, FUN = seq_along) / max(tabulate(z))
  noise <- between(1e-9, 1e-3) * chance(0.6)
  points <- cbind(x, replicate(1 + (!regression && chance(0.25)), {
    slopes <- sample(c(-4:-1, 1:4, if (k > 1) 0), k) * runif(1, 0.3, 1)
    (rnorm(k) - slopes / 2)[z] + slopes[z] * x + rnorm(z, 0, noise)
  }))
  case <- list(x = points, z = z, gain = between(5, 50))
  case$arguments <- if (regression) list(noise = "response")
  if (chance(0.2)) with_clutter(case, between(0.03, 0.5)) else case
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

# Records of a drifting quantity that is reset by far more than it drifts, and may stick at a value.
far_scene <- function() {
  near <- if (chance(0.4)) {
    until_clear(function() several_lines(function(n) strand(n, FALSE)), 0.05)
  } else {
    z <- rep(seq_len(sample(2, 1)), each = round(between(20, 120)))
    slopes <- c(1, if (chance(0.5)) 0 else -runif(1, 0, 2))
    noise <- c(1, slopes[2] != 0)[z] * rnorm(z, 0, between(0.005, 0.05) * sum(z == 1))
    list(x = cbind(seq_along(z), cumsum(slopes[z]) + noise), z = z)
  }
  n <- round(between(15, 100))
  far <- placed(strand(n, FALSE), 0, runif(1, -1, 1), 1, between(0.005, 0.1), TRUE)
  jump <- complex(real = between(5, 1e4) * chance(0.5), imaginary = between(30, 1e8))
  x <- rbind(scale(near$x), cbind(Re(far + jump), Im(far + jump)))
  list(x = x, z = c(near$z, rep(max(near$z) + 1L, n)))
}

# Short segments as in a scan, or long ones that cross many times.
many_lines_scene <- function() {
  k <- round(between(8, 60))
  spread <- between(0.2, 1.6) / sqrt(k) * exp(rnorm(k, 0, between(0.02, 0.4)))
  sigma <- between(0.003, 0.02) / sqrt(k)
  size <- between(25, 90)
  lines <- lapply(spread, function(own) {
    at <- complex(real = runif(1, -1, 1), imaginary = runif(1, -1, 1))
    points <- strand(round(size * runif(1, 0.7, 1.3)), FALSE, "even")
    placed(points, at, runif(1, 0, pi), own, sigma, FALSE)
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
    rho = between(0.2, if (chance(0.5)) 0.35 else 0.8)
  )
  list(x = as.matrix(d[c("x", "y")]), z = as.integer(d$line))
}

# Thick classes in more columns, whose measurements all rise with size. They teach only what to do
# when k is given.
thick_scene <- function() {
  p <- sample(3:6, 1)
  sizes <- round(between(25, 150) * runif(sample(2:4, 1), 0.6, 1.4))
  common <- matrix(rnorm(p^2), p) / sqrt(p) * runif(1, 0, 0.6) + diag(p)
  size <- runif(p, 0.3, 1) * between(1, 4)
  steps <- matrix(rnorm(p * length(sizes)), ncol = p)
  means <- apply(steps / sqrt(rowSums(steps^2)) * (3 + rexp(sizes, 0.5)), 2, cumsum)
  x <- do.call(rbind, lapply(seq_along(sizes), function(j) {
    own <- matrix(rnorm(sizes[j] * p), ncol = p) * rep(exp(rnorm(p, 0, 0.25)), each = sizes[j])
    t(t(own) + means[j, ]) %*% common + outer(rnorm(sizes[j], rnorm(1, 0, 1.5)), size)
  }))
  list(x = x, z = rep(seq_along(sizes), sizes), k_given = TRUE)
}
