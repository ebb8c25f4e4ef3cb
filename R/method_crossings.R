# Where the flats of a fit meet, and at what angle.

# The pairs grow with the square of k. Beyond `most_paired` flats only those near one another are
# listed, and no more than `most_pairs` of them.
most_paired <- 30
most_pairs <- 2000

# One row per pair of flats. Regressions on several terms have none, nor lines of a given direction.
crossing_table <- function(fit, level) {
  apart <- is_regression(fit) && ncol(fit$points) > 2 || has_directed_lines(fit)
  flats <- if (fit$k > 1 && !apart) placed_flats(fit)
  flats <- lapply(flats, function(flat) c(flat, list(extent = flat_extent(flat))))
  partners <- later_partners(flats)
  first <- utils::head(rep(seq_along(partners), lengths(partners)), most_pairs)
  second <- utils::head(as.integer(unlist(partners)), most_pairs)
  meetings <- Map(meeting_of, flats[first], flats[second])
  working <- t(vapply(meetings, `[[`, double(length(fit$model$columns)), "point"))
  points <- from_working(fit, working)
  points[is.na(working[, 1]), ] <- NA
  points[, ncol(points)] <- inverse_link(fit, points[, ncol(points)])
  at <- points_to_table(fit, without_rounding(fit, points))
  limits <- crossing_limits(fit, first, second, !is.na(working[, 1]), level)
  list2DF(c(
    list(
      first = first, second = second,
      angle = as.double(Map(angle_between, fit$basis[first], fit$basis[second])),
      within = vapply(meetings, `[[`, logical(1), "within")
    ),
    stats::setNames(at, paste0("at.", names(at))),
    lapply(list(conf.low = limits[, 1], conf.high = limits[, 2]), restore_time, at[[1]][0])
  ))
}

# A coordinate that is 0 but for rounding error becomes 0.
without_rounding <- function(fit, points) {
  size <- abs(from_working(fit, t(double(length(fit$view$centre))))) + column_scales(fit)
  replace(points, which(abs(points) < negligible_entry * size[col(points)]), 0)
}

# Pairs x 2: the interval for the first coordinate of the crossings of lines in a plane that `meet`.
crossing_limits <- function(fit, first, second, meet, level) {
  limits <- matrix(NA_real_, length(first), 2)
  if (ncol(fit$points) > 2 || !any(meet)) {
    return(limits)
  }
  uncertainty <- uncertainty_of(fit)
  for (i in which(meet)) {
    limits[i, ] <- meeting_estimate(fit, c(first[i], second[i]), uncertainty, level)[1, 3:4]
  }
  limits
}

# For each flat, the later ones to pair it with: among many, those whose boxes overlap its own.
later_partners <- function(flats) {
  k <- length(flats)
  if (k <= most_paired) {
    return(lapply(seq_len(k), function(j) j + seq_len(k - j)))
  }
  shape <- flats[[1]]$middle
  middle <- vapply(flats, function(flat) points_at(flat, t(colMeans(flat$extent))), shape)
  reach <- vapply(flats, function(flat) {
    drop(abs(flat$basis) %*% t(diff(flat$extent))) / 2 + 2 * flat$sigma
  }, shape)
  lapply(seq_len(k), function(j) {
    apart <- colSums(abs(middle - middle[, j]) > reach + reach[, j])
    which(apart == 0 & seq_len(k) > j)
  })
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
