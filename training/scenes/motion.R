# Features that are tracked through the frames of a film. Those of one rigid body lie near a flat of
# three dimensions among many columns.

#' A smooth rigid motion, as a function of points and the number of a frame.
#' @param times A numeric vector from 0 to 1, with a value for each frame.
#' @param turning,shifting Numbers: about how far it turns, in radians, and moves.
rigid_motion <- function(times, turning, shifting) {
  path <- function(size) {
    cbind(times, times^2, sin(runif(1, 3, 9) * times) / 3) %*% matrix(rnorm(9, 0, size), 3)
  }
  turns <- path(turning)
  shifts <- path(shifting)
  function(points, frame) {
    half <- matrix(0, 3, 3)
    half[upper.tri(half)] <- turns[frame, ] / 2
    half <- half - t(half)
    points %*% solve(diag(3) - half, diag(3) + half) + rep(shifts[frame, ], each = nrow(points))
  }
}

# Points in a box or on up to three of its faces. It may be shallow.
body_points <- function(n) {
  points <- matrix(runif(3 * n, -1, 1), n)
  if (chance(0.6)) points[cbind(seq_len(n), sample(sample(3, 1), n, TRUE))] <- 1
  points <- points[, 3:1] * rep(c(1, runif(1, 0.4, 1), between(0.15, 1)), each = n)
  points %*% qr.Q(qr(diag(3) + rnorm(9, 0, 0.3)))
}

# The errors of some tracks, with two columns for each frame. They jitter and drift, some far more
# than others.
tracking_errors <- function(n, frames) {
  running <- function(steps) {
    for (column in 3:ncol(steps)) steps[, column] <- steps[, column] + steps[, column - 2]
    steps
  }
  steps <- function() matrix(rt(2 * n * frames, 4), n)
  errors <- running(steps() + between(0.02, 1) * running(steps())) + between(0.1, 1) * steps()
  errors * between(2e-5, 5e-4) * exp(rnorm(n, 0, runif(1, 0.4, 1.1)))
}

# A moving camera, whose lens may distort, sees the still world and up to two bodies.
motion_scene <- function() {
  times <- seq(0, 1, length.out = round(runif(1, 10, 40)))
  camera <- rigid_motion(times, between(0.01, 0.2), between(0.02, 0.3))
  distance <- between(3.5, 20)
  lens <- rnorm(1, 0, 0.02)
  sizes <- round(c(between(60, 350), between(25, 160), between(25, 160)))
  sizes <- sizes[seq_len(sample(3, 1, prob = c(1, 6, 4)))]
  x <- do.call(rbind, lapply(seq_along(sizes), function(j) {
    moving <- j > 1
    points <- body_points(sizes[j]) * if (moving) between(0.15, 0.6) else 1
    place <- rep(runif(3, -0.7, 0.7) * moving, each = sizes[j])
    own <- rigid_motion(times, moving * between(0.02, 0.4), moving * between(0.02, 0.25))
    do.call(cbind, lapply(seq_along(times), function(frame) {
      seen <- camera(own(points, frame) + place, frame)
      seen <- seen[, 1:2] / (1 + seen[, 3] / distance)
      seen * (1 + lens * rowSums(seen^2))
    }))
  }))
  x <- x + tracking_errors(nrow(x), length(times))
  if (chance(0.6)) x <- from_whole_pixels(x)
  list(x = x, z = rep(seq_along(sizes), sizes), arguments = list(dim = 3))
}
