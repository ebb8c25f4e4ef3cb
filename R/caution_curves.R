# The caution that the points follow a curve: within one line, or from one line into the next.

curve_caution <- function(fit, lines) {
  lines <- Filter(function(line) nrow(line$members) >= least_support(ncol(line$basis)), lines)
  bent <- lines_where(lines, function(line) is_bent(line, false_alarms / length(lines)))
  chained <- if (trace_one_curve(lines)) seq_along(lines) else chained_lines(lines)
  curved <- vapply(lines[sort(union(bent, chained))], `[[`, 1L, "cluster")
  if (length(curved) > 0) {
    caution(
      c(lines_that(fit, curved, "follows", "follow"), "a curve"),
      if (length(chained) > 0) "Where one ends and the next begins may be arbitrary. ",
      "Transform a column, as in log(y) ~ log(x), or fit curves, as in y ~ poly(x, 2)."
    )
  }
}

# The residual sum of squares of some `values` that are linear in `positions`.
about_line <- function(positions, values) sum(qr.resid(qr(cbind(1, positions)), values)^2)

# The same about a cubic in each column of them.
about_cubic <- function(positions, values) {
  positions <- t(t(positions) - colMeans(positions))
  about_line(cbind(positions, positions^2, positions^3), values)
}

# Whether a cubic takes out much of the residuals, beyond chance, and the bend is one to see.
is_bent <- function(line, level) {
  least_explained <- 0.6
  # For a parabola this is about the depth of the bend over its length.
  least_bend <- 0.08
  terms <- 2 * ncol(line$basis)
  freedom <- nrow(line$members) - 3 * ncol(line$basis) - 1
  if (freedom < terms) {
    return(FALSE)
  }
  straight <- about_line(line$positions, line$residuals)
  gain <- 1 - about_cubic(line$positions, line$residuals) / straight
  gain > max(least_explained, stats::qbeta(1 - level, terms / 2, freedom / 2)) &&
    gain * straight > least_bend^2 * sum(line$positions[, 1]^2)
}

# Lines choose their own points, so a true curve may fit those a bit worse.
curve_slack <- 1.25

# Whether three or more lines in a plane are a zigzag along a wave: one column is a smooth function
# of the other, and that fits their points about as well as they do.
trace_one_curve <- function(lines) {
  most_lines <- 12
  # Steps fit a wave too, where it can jump in a gap of this share of the range.
  most_gap <- 0.1
  if (length(lines) < 3 || length(lines) > most_lines || ncol(lines[[1]]$members) != 2) {
    return(FALSE)
  }
  points <- do.call(rbind, lapply(lines, `[[`, "members"))
  fits <- function(x, y) {
    at <- (points[, x] - min(points[, x])) / diff(range(points[, x]))
    if (!isTRUE(max(diff(sort(at))) < most_gap)) {
      return(FALSE)
    }
    apart <- sum(vapply(lines, function(own) about_line(own$members[, x], own$members[, y]), 1))
    wave <- about_line(cbind(at, cospi(outer(at, seq_len(3 * length(lines))))), points[, y])
    wave < curve_slack * apart && 2 * apart < about_line(at, points[, y])
  }
  fits(1, 2) || fits(2, 1)
}

# Which of the lines run end to end into another, so smoothly that one cubic fits both. Any
# two round clusters would.
chained_lines <- function(lines) {
  straight <- lines_where(lines, function(line) ncol(line$basis) == 1 && !is_round(line))
  if (length(straight) < 2) {
    return(integer())
  }
  ends <- do.call(rbind, lapply(lines[straight], function(line) points_at(line, flat_extent(line))))
  owner <- rep(straight, each = 2)
  distance <- as.matrix(stats::dist(ends))
  span <- distance[cbind(seq_along(owner), seq_along(owner) + c(1, -1))]
  # Ends meet if they are within this share of the two lengths.
  reach <- 0.2
  meet <- which(distance < reach * outer(span, span, `+`) & outer(owner, owner, `<`), TRUE)
  pairs <- unique(matrix(owner[meet], ncol = 2))
  smooth <- vapply(seq_len(nrow(pairs)), function(i) isTRUE(is_one_curve(lines[pairs[i, ]])), NA)
  unique(c(pairs[smooth, ]))
}

is_one_curve <- function(pair) {
  # Lines that share more than this much of the shorter one's extent lie side by side.
  most_shared <- 0.5
  # So do those that are tilted by more degrees from the axis between their centres.
  most_tilt <- 70
  centres <- lapply(pair, function(line) colMeans(line$members))
  axis <- centres[[2]] - centres[[1]]
  axis <- axis / sqrt(sum(axis^2))
  along <- lapply(pair, function(line) drop(line$members %*% axis))
  shorter <- min(vapply(along, function(at) diff(range(at)), 1))
  shared <- (max(along[[1]]) - min(along[[2]])) / shorter
  cosines <- vapply(pair, function(line) abs(sum(line$basis * axis)) / sqrt(sum(line$basis^2)), 1)
  if (!isTRUE(shared < most_shared && all(cosines > cospi(most_tilt / 180)))) {
    return(FALSE)
  }
  # Both fits are measured in the directions across the axis.
  across <- Map(function(line, at) line$members - outer(at, axis), pair, along)
  apart <- sum(mapply(about_line, along, across))
  about_cubic(matrix(unlist(along)), do.call(rbind, across)) < curve_slack * apart
}
