# What the samplers and the oracle share. Each `piece` is a bounded flat: a list of `centre`
# (p), `half_edges` (p x dim) and, for drawing, `noise` (p standard deviations).

# A list of matrices of corners, all with the same columns.
check_corners <- function(flats) {
  check_present(flats, "flats")
  if (is.matrix(flats) || is.data.frame(flats)) flats <- list(flats)
  if (!is.list(flats) || length(flats) == 0) {
    abort(
      "`flats` must be a list of matrices with one corner per row, such as ",
      "list(rbind(c(0, 0), c(1, 1))); it is ", describe(flats), "."
    )
  }
  names <- sprintf("flats[[%d]]", seq_along(flats))
  flats <- Map(as_points, unname(flats), names)
  for (j in seq_along(flats)) check_corner_shape(flats[[j]], names[j], ncol(flats[[1]]))
  flats
}

check_corner_shape <- function(corners, name, p) {
  if (ncol(corners) != p) {
    abort("`", name, "` has ", ncol(corners), " columns. Give it ", p, ", as the first flat has.")
  }
  if (nrow(corners) < 2 || nrow(corners) > p) {
    abort(
      "`", name, "` has ", nrow(corners), " row(s), but a flat in ", p, " columns has at least 2 ",
      "corners and at most ", p, ". Give each flat a matrix of its own, in a list."
    )
  }
  if (edge_decomposition(piece_from_corners(corners))$rank < nrow(corners) - 1) {
    abort(
      "The corners in `", name, "` do not span ", nrow(corners) - 1, " dimension(s). ",
      "Move or drop the one that repeats another or lies in line with the rest."
    )
  }
}

piece_from_corners <- function(corners) {
  corners <- unname(corners)
  half_edges <- (t(corners[-1, , drop = FALSE]) - corners[1, ]) / 2
  list(centre = corners[1, ] + rowSums(half_edges), half_edges = half_edges)
}

edge_decomposition <- function(piece) qr(piece$half_edges / binary_unit(piece$half_edges))

with_noise <- function(pieces, sigma, noise) {
  sigma <- check_each(sigma, "sigma", 0, largest_value)
  sigma <- one_or_each(sigma, "sigma", length(pieces), "flat")
  p <- length(pieces[[1]]$centre)
  isotropic <- check_choice(noise, "noise", c("isotropic", "vertical")) == "isotropic"
  disturbed <- isotropic | seq_len(p) == p
  Map(function(piece, sd) c(piece, list(noise = sd * disturbed)), pieces, sigma)
}

# The law of V: the power law's `rho`, or the user's function `along`.
check_law <- function(rho, along) {
  rho <- check_rho(rho)
  if (!is.null(check_present(along, "along"))) {
    if (!is.function(along)) {
      abort("`along` must be a function of a count, such as rnorm; it is ", describe(along), ".")
    }
    if (rho != 1) abort("`along` replaces the power law, so give either it or `rho`.")
  }
  list(rho = rho, along = along)
}

# The matrix, the columns made from it, and the labels.
check_scene_fits <- function(rows, p) {
  if (rows > .Machine$integer.max) {
    abort(format_count(rows), " points are too many for one data frame. Draw them in parts.")
  }
  check_memory((16 * p + 8) * rows, paste(format_count(rows), "points"), "Draw them in parts")
}

# `box` is 2 x p, and names the coordinates.
draw_scene <- function(pieces, line, law, box) {
  positions <- double()
  if (!is.null(law$along)) {
    dims <- vapply(pieces, function(piece) ncol(piece$half_edges), 0)
    positions <- own_positions(law$along, sum(dims[line]))
  }
  points <- with_context(
    cpp_draw_scene(pieces, box, line, law$rho, positions), "Cannot draw the points"
  )
  columns <- lapply(seq_len(ncol(box)), function(j) points[, j])
  list2DF(c(stats::setNames(columns, colnames(box)), list(line = line)))
}

own_positions <- function(along, count) {
  positions <- with_context(along(count), "`along` failed")
  if (!is.numeric(positions) || length(positions) != count || !all(is.finite(positions))) {
    abort(
      "`along(", count, ")` must return that many finite numbers; it returned ",
      describe(positions), "."
    )
  }
  as.double(positions)
}
