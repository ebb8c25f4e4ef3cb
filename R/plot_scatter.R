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
  view_picture(fit, view, shown, flats_to_draw(fit))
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
  standard <- (t(points[, fit$model$columns, drop = FALSE]) - fit$model$centre) / fit$model$scale
  # The model's box holds all but the wild values of the search's sample. Others lie a little out.
  side <- fit$model$high - fit$model$low
  list(
    points = points, cluster = cluster,
    doubtful = cluster > 0 & label_probability(fit, points) < certainty,
    tame = colSums(standard < fit$model$low - side | standard > fit$model$high + side) == 0
  )
}

flats_to_draw <- function(fit) {
  lapply(which(fit$size > 0), function(j) {
    extra <- list(cluster = j, extent = flat_extent(fit, j), tails = fit$model$tails)
    c(working_flat(fit, j), extra)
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
line_positions <- function(flat) matrix(seq(flat$extent[1], flat$extent[2], length.out = 41))

line_shape <- function(flat, map) tcrossprod(points_at(flat, line_positions(flat)), map)

# A polygon: for a line, two standard deviations of noise on each side; otherwise the flat's extent.
band_shape <- function(flat, map) {
  if (ncol(flat$basis) > 1) {
    corners <- as.matrix(expand.grid(asplit(flat$extent, 2)))
    corners <- tcrossprod(points_at(flat, corners), map)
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
