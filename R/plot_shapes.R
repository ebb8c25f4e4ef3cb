# The outlines of lines, bands and flats in a picture.

# The parts to draw: each segment of a line, with the `middle` and `sd` of its noise at some
# `positions`, and each higher flat with the positions of its points that are in view.
flats_to_draw <- function(fit, shown) {
  # Enough for a line to look smooth on a log axis, or where its noise grows.
  steps <- if (fit$k > most_numbered) 5 else 41
  seen <- Filter(function(flat) nrow(flat$positions) > 0, placed_flats(fit, shown$row[shown$tame]))
  is_line <- vapply(seen, function(flat) ncol(flat$basis) == 1, NA)
  whole <- if (any(is_line)) placed_flats(fit)
  parts <- do.call(c, lapply(seen[is_line], function(line) {
    stretches <- line_stretches(fit, whole[[line$cluster]])
    reach <- max(abs(line$positions), most_spreads * line$spread)
    ends <- pmin(pmax(stretches[, c("from", "to"), drop = FALSE], -reach), reach)
    lapply(seq_len(nrow(ends)), function(i) {
      line$positions <- matrix(seq.int(ends[i, 1], ends[i, 2], length.out = steps))
      line
    })
  }))
  noise <- noise_bands(
    fit, vapply(parts, `[[`, 1L, "cluster"),
    lapply(parts, function(line) points_at(line, line$positions))
  )
  c(Map(function(line, noise) {
    c(line, list(noise = noise, upright = is_regression(fit)))
  }, parts, noise), seen[!is_line])
}

# From a list of matrices of two columns, one for each part.
shape_table <- function(shapes, cluster) {
  if (length(unlist(shapes)) == 0) {
    return(NULL)
  }
  corners <- do.call(rbind, shapes)
  part <- rep(seq_along(shapes), vapply(shapes, nrow, 1L))
  data.frame(x = corners[, 1], y = corners[, 2], cluster = cluster[part], part = part)
}

line_shape <- function(flat, map) tcrossprod(points_at(flat, flat$positions), map)

# A polygon: for a line, two standard deviations of noise on each side; otherwise a convex hull.
band_shape <- function(flat, map) {
  if (ncol(flat$basis) > 1) {
    corners <- line_shape(flat, map)
    return(corners[grDevices::chull(corners), , drop = FALSE])
  }
  direction <- map %*% flat$basis
  # The direction of the noise that moves a point furthest across the line as it is seen.
  across <- if (flat$upright) c(0, 1) else crossprod(map, c(-direction[2], direction[1]))
  across <- drop(map %*% across) / max(sqrt(sum(across^2)), .Machine$double.xmin)
  band_around(tcrossprod(flat$noise$middle, map), outer(flat$noise$sd, across))
}

band_around <- function(middle, sd) band_between(middle - 2 * sd, middle + 2 * sd)

band_between <- function(low, high) rbind(high, low[rev(seq_len(nrow(low))), ])
