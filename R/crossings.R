# Where the flats of a fit meet, and at what angle.

# One row per pair of flats.
crossing_table <- function(fit) {
  pairs <- which(lower.tri(diag(fit$k)), arr.ind = TRUE)
  first <- unname(pairs[, 2])
  second <- unname(pairs[, 1])
  flats <- lapply(seq_len(fit$k), function(j) {
    c(working_flat(fit, j), list(extent = flat_extent(fit, j)))
  })
  meetings <- Map(meeting_of, flats[first], flats[second])
  working <- t(vapply(meetings, `[[`, double(length(fit$model$columns)), "point"))
  points <- from_working(fit, working)
  points[is.na(working[, 1]), ] <- NA
  at <- points_to_table(fit, points)
  list2DF(c(
    list(
      first = first, second = second,
      angle = as.double(Map(angle_between, fit$basis[first], fit$basis[second])),
      within = vapply(meetings, `[[`, logical(1), "within")
    ),
    stats::setNames(at, paste0("at.", names(at)))
  ))
}

# The largest principal angle, in degrees. Its sine and cosine are both used, for precision.
angle_between <- function(a, b) {
  if (ncol(a) < ncol(b)) {
    return(angle_between(b, a))
  }
  shared <- crossprod(a, b)
  atan2(norm(b - a %*% shared, "2"), min(svd(shared, 0, 0)$d)) * 180 / pi
}

# The place where two flats come closest; of many, the one nearest to their middles. The `point`
# is NA if they stay further apart than their noise.
meeting_of <- function(a, b) {
  # Flats that pass within this many standard deviations of their joint noise meet.
  reach <- 2
  spread <- c(a$spread, b$spread)
  steps <- spread * shortest_solution(t(t(cbind(a$basis, -b$basis)) * spread), b$middle - a$middle)
  on_a <- steps[seq_along(a$spread)]
  on_b <- steps[-seq_along(a$spread)]
  ends <- rbind(points_at(a, t(on_a)), points_at(b, t(on_b)))
  noise <- reach * sqrt(a$sigma^2 + b$sigma^2)
  meet <- sqrt(sum((ends[1, ] - ends[2, ])^2)) <= noise
  inside <- function(at, extent) all(at >= extent[1, ] - noise & at <= extent[2, ] + noise)
  list(
    point = if (meet) colMeans(ends) else ends[1, ] * NA,
    within = meet && inside(on_a, a$extent) && inside(on_b, b$extent)
  )
}

# The least squares solution of least length.
shortest_solution <- function(coefficients, target) {
  parts <- svd(coefficients)
  inverse <- ifelse(parts$d > sqrt(.Machine$double.eps) * parts$d[1], 1 / parts$d, 0)
  drop(parts$v %*% (inverse * crossprod(parts$u, target)))
}
