# Scenes of planes and higher flats.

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
  if (chance(0.3)) case <- with_clutter(case, between(0.03, 1))
  if (chance(0.2)) with_rounding(case, 0.08) else case
}

# Features of a photograph, which come in clumps, within a square about `middle`.
features <- function(n, middle = c(0, 0), size = 1) {
  clumps <- matrix(runif(16, -1, 1), 8)[sample(8, n, TRUE), ] + rnorm(2 * n, 0, between(0.08, 0.6))
  t(middle + size * t(sin(clumps * pi / 2)))
}

# Features are often picked at whole pixels of the first picture, and then followed finely. There
# are two columns for each picture.
from_whole_pixels <- function(x) {
  x <- x * between(60, 250) / sd(x[, 1])
  first <- round(x[, 1:2])
  cbind(first, x[, -(1:2)] + as.vector(first - x[, 1:2]))
}

# Points matched between two photographs, some falsely. Those of one wall are near a flat of
# dimension 2, and those of one moving body near one of dimension 3.
matches_scene <- function() {
  dim <- sample(2:3, 1)
  k <- sample(if (dim == 2) 5 else 3, 1)
  make <- function() {
    camera <- diag(2) + rnorm(4, 0, 0.1)
    noise <- between(0.0004, 0.006) * exp(rnorm(4, 0, 0.5))
    parts <- lapply(round(between(20, 250) * runif(k, 0.5, 1.5)), function(n) {
      first <- features(n, runif(2, -0.6, 0.6), runif(1, 0.25, 0.7))
      own <- camera + rnorm(4, 0, if (dim == 2) 0.12 else 0.25)
      second <- first %*% own + rep(rnorm(2, 0, if (dim == 2) 0.08 else 0.3), each = n)
      if (dim == 3) second <- second + outer(strand(n, TRUE)[, 2], rnorm(2, 0, between(0.01, 0.1)))
      perspective <- 1 + drop(first %*% rnorm(2, 0, between(0.005, 0.06)))
      cbind(first, second / perspective) + rep(noise, each = n) * rt(4 * n, 5)
    })
    z <- rep(seq_len(k), vapply(parts, nrow, 1L))
    list(x = do.call(rbind, parts), z = z, arguments = list(dim = dim))
  }
  case <- if (k == 1) make() else until_clear(make)
  n <- ceiling(between(0.1, 1.5) * length(case$z))
  # A false match joins features of the bodies or of the background.
  seen <- function(columns) {
    rbind(case$x[sample(length(case$z), n, TRUE), columns] + rnorm(2 * n, 0, 0.03), features(n + 1))
  }
  case$x <- rbind(case$x, cbind(seen(1:2)[sample(2 * n, n), ], seen(3:4)[sample(2 * n, n), ]))
  if (chance(0.4)) case$x <- from_whole_pixels(case$x)
  case$z <- c(case$z, integer(n))
  case
}

# A scanned roof: faces that meet in ridges, and stray points of walls and ground at its edges.
roofs_scene <- function() {
  k <- sample(c(1, 2, 2, 3, 4, 4), 1)
  n <- round(k * between(40, 400))
  half <- c(runif(1, 1, 2), 1)
  ground <- cbind(runif(n, -half[1], half[1]), runif(n, -1, 1))
  heights <- between(0.25, 1) * cbind(1 - ground[, 2], 1 + ground[, 2], half[1] - ground[, 1],
    half[1] + ground[, 1])[, seq_len(k), drop = FALSE]
  z <- max.col(-heights)
  x <- cbind(ground, heights[cbind(seq_len(n), z)] + between(0.002, 0.02) * rt(n, 6))
  strays <- ceiling(n * between(0.005, 0.12))
  side <- cbind(seq_len(strays), sample(2, strays, TRUE))
  edge <- ground[sample(n, strays), , drop = FALSE]
  edge[side] <- sample(c(-1, 1), strays, TRUE) * half[side[, 2]] * runif(strays, 0.9, 1.03)
  x <- rbind(x, cbind(edge, -pmin(runif(strays, 0, between(0.5, 4)), 1)))
  x[, 1:2] <- x[, 1:2] %*% qr.Q(qr(matrix(rnorm(4), 2)))
  list(x = x, z = c(match(z, sort(unique(z))), integer(strays)), arguments = list(dim = 2))
}
