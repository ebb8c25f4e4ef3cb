# What a scatter plot of a fit shows, as data that base graphics and ggplot2 can both draw.
#
# A picture has `points` (x, y, cluster, doubtful), the `lines` and `bands` of its flats (x, y,
# cluster), and for its two axes their `labels`, `limits` and time `prototypes`.

scatter_picture <- function(fit, which, options) {
  if (which == "embedding") {
    return(embedding_picture(fit, options))
  }
  shown <- shown_points(fit, options$max_points, options$certainty)
  view <- if (which == "points") {
    column_view(fit, options$columns)
  } else {
    principal_view(fit, shown, options$columns)
  }
  view_picture(fit, view, shown, flats_to_draw(fit, shown))
}

# The rows to draw: the same share of each cluster, but enough of a small one to see it.
thin_rows <- function(fit, most, least) {
  groups <- split(seq_along(fit$cluster), cluster_factor(fit, fit$cluster))
  sort(unlist(lapply(groups, function(rows) {
    count <- min(length(rows), max(ceiling(length(rows) * min(most / fit$n, 1)), least))
    rows[spread_indices(length(rows), count)]
  }), use.names = FALSE))
}

# One index from each of `count` equal stretches of 1 to n. Its place there moves by the golden
# ratio, so that no period in the order of the rows is picked out.
spread_indices <- function(n, count) {
  edges <- floor(seq(0, count) * as.double(n) / max(count, 1))
  place <- (seq_len(count) * (sqrt(5) - 1) / 2) %% 1
  edges[seq_len(count)] + floor(place * diff(edges)) + 1
}

shown_points <- function(fit, most, certainty, least = 50) {
  rows <- thin_rows(fit, most, least)
  points <- fit$points[rows, , drop = FALSE]
  cluster <- fit$cluster[rows]
  list(
    points = points, cluster = cluster,
    doubtful = cluster > 0 & label_probability(fit, points) < certainty,
    tame = near_box(fit$model, points) | near_own_flat(fit, points, cluster)
  )
}

# The model's box holds all but the wild values of the search's sample. Others lie a little out.
near_box <- function(model, points) {
  standard <- (t(points[, model$columns, drop = FALSE]) - model$centre) / model$scale
  side <- model$high - model$low
  colSums(standard < model$low - side | standard > model$high + side) == 0
}

# A small cluster far from the rest may lie outside the box, and is not wild for that.
near_own_flat <- function(fit, points, cluster) {
  most_spreads <- 5
  near <- logical(nrow(points))
  for (j in setdiff(cluster, 0)) {
    flat <- working_flat(fit, j)
    gap <- t(to_working(fit$model, points[cluster == j, , drop = FALSE])) - flat$middle
    near[cluster == j] <- colSums(gap^2) <= most_spreads^2 * sum(flat$spread^2)
  }
  near
}

# Each flat with the `positions` of its points that are in view.
flats_to_draw <- function(fit, shown) {
  lapply(setdiff(sort(unique(shown$cluster[shown$tame])), 0), function(j) {
    flat <- working_flat(fit, j)
    members <- shown$points[shown$tame & shown$cluster == j, , drop = FALSE]
    positions <- positions_on(flat, to_working(fit$model, members))
    c(flat, list(cluster = j, positions = positions, tails = fit$model$tails))
  })
}

# A view puts a working point w at offset + unit * (map %*% w); `place` does so for user's points.
column_view <- function(fit, columns) {
  at <- match(columns, fit$model$columns)
  list(
    map = fit$model$inverse_metric[at, ], offset = fit$model$centre[at], unit = fit$model$scale[at],
    place = function(points) points[, columns, drop = FALSE],
    labels = variable_names(fit)[columns], prototypes = time_columns(fit$points)[columns]
  )
}

# The principal axes of `columns` if they are only some, and otherwise of the working coordinates.
principal_view <- function(fit, shown, columns) {
  all_columns <- length(columns) == length(fit$model$columns)
  part <- if (all_columns) diag(length(columns)) else column_view(fit, columns)$map
  clustered <- shown$tame & shown$cluster > 0
  rows <- if (sum(clustered) > 2) clustered else shown$tame
  working <- to_working(fit$model, shown$points[rows, , drop = FALSE])
  axes <- eigen(stats::cov(tcrossprod(working, part)), symmetric = TRUE)$vectors[, 1:2]
  map <- crossprod(gram_schmidt(axes), part)
  list(
    map = map, offset = c(0, 0), unit = c(1, 1),
    place = function(points) tcrossprod(to_working(fit$model, points), map),
    labels = paste("Principal component", 1:2), prototypes = list(NULL, NULL)
  )
}

view_picture <- function(fit, view, shown, flats) {
  at <- unname(view$place(shown$points))
  limits <- lapply(1:2, function(axis) range(at[shown$tame, axis]))
  beyond <- function(axis) at[, axis] < limits[[axis]][1] | at[, axis] > limits[[axis]][2]
  outline <- function(shape_of, flats) {
    do.call(rbind, lapply(flats, function(flat) {
      corners <- view$offset + view$unit * t(shape_of(flat, view$map))
      data.frame(x = corners[1, ], y = corners[2, ], cluster = flat$cluster)
    }))
  }
  list(
    points = data.frame(x = at[, 1], y = at[, 2], shown[c("cluster", "doubtful")]),
    lines = outline(line_shape, Filter(function(flat) ncol(flat$basis) == 1, flats)),
    bands = outline(band_shape, flats),
    labels = view$labels, limits = limits, prototypes = view$prototypes,
    noun = flat_noun(fit$dim, 1),
    thinned = thinning_note(fit, nrow(at)), wild = sum(beyond(1) | beyond(2))
  )
}

thinning_note <- function(fit, count) {
  if (count < fit$n) paste(format_count(count), "of", format_count(fit$n), "points shown")
}

# What the reader cannot see. The count of `wild` points holds for the picture's own limits only.
picture_note <- function(picture, own_limits = TRUE) {
  wild <- if (own_limits && picture$wild > 0) count_of(picture$wild, "wild point")
  paste(c(picture$thinned, sprintf("%s beyond the axes", wild)), collapse = "; ")
}

# Enough positions for a line to look smooth when it is bent, or drawn on a log axis.
line_positions <- function(flat) {
  matrix(seq(min(flat$positions), max(flat$positions), length.out = 41))
}

line_shape <- function(flat, map) tcrossprod(points_at(flat, line_positions(flat)), map)

# A polygon: for a line, two standard deviations of noise on each side; otherwise a convex hull.
band_shape <- function(flat, map) {
  if (ncol(flat$basis) > 1) {
    corners <- tcrossprod(points_at(flat, flat$positions), map)
    return(corners[grDevices::chull(corners), , drop = FALSE])
  }
  positions <- line_positions(flat)
  warp <- warp_at(flat, positions)
  middle <- tcrossprod(points_at(flat, positions) + warp$bend, map)
  direction <- map %*% flat$basis
  # The direction of the noise that moves a point furthest across the line as it is seen.
  across <- crossprod(map, c(-direction[2], direction[1]))
  across <- drop(map %*% across) / max(sqrt(sum(across^2)), .Machine$double.xmin)
  half_width <- outer(2 * flat$sigma / sqrt(1 - 2 / flat$tails) * warp$flare, across)
  rbind(middle + half_width, (middle - half_width)[rev(seq_len(nrow(middle))), ])
}
