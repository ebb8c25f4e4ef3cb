# What a scatter plot of a fit shows, as data that base graphics and ggplot2 can both draw.
#
# A picture has `points` (x, y, row, cluster, doubtful), the `lines` and `bands` of its flats (x, y,
# cluster, part), and for its two axes their `labels`, `limits` and time `prototypes`. Curves for
# the levels of factors also have their `level` and one `row` of it. Residuals have a `baseline`.

scatter_picture <- function(fit, which, options) {
  if (is_broken(fit)) {
    return(broken_picture(fit, which, options))
  }
  if (which == "embedding") {
    return(embedding_picture(fit, options))
  }
  if (which == "residuals") {
    return(residual_picture(fit, options))
  }
  shown <- shown_points(fit, options$max_points, options$certainty)
  if (which == "response") {
    picture_of <- if (is_glm(fit)) family_picture else response_picture
    return(with_traces(picture_of(fit, shown, options), fit))
  }
  view <- if (which == "points") {
    column_view(fit, options$columns)
  } else {
    principal_view(fit, shown, options$columns)
  }
  picture <- with_band(view_picture(fit, view, shown, flats_to_draw(fit, shown)), fit, options)
  picture$joinable <- which == "points" && options$columns[1] == 1 && solves_response(fit)
  with_traces(picture, fit)
}

# Adds the `traces` that join the points of each group, if the horizontal axis is a predictor.
with_traces <- function(picture, fit) {
  if (!is.null(fit$given$group) && picture$joinable && !has_levels(fit)) {
    traces <- picture$points[order(picture$points$x), ]
    traces$part <- match(fit$given$group[traces$row], fit$given$group)
    traces <- traces[traces$part %in% traces$part[duplicated(traces$part)], ]
    if (nrow(traces) > 0) picture$traces <- traces
  }
  picture
}

# The rows to draw: the same share of each cluster, but enough of a small one to see it.
thin_rows <- function(fit, most, least) {
  groups <- split(seq_along(fit$cluster), cluster_factor(fit, counted_cluster(fit)))
  least <- min(least, most %/% max(fit$k, 1))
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

# A label is judged by its probability, or else by the share of refits that `kept` it.
shown_points <- function(fit, most, certainty, least = 50) {
  rows <- thin_rows(fit, most, least)
  points <- fit$points[rows, , drop = FALSE]
  cluster <- fit$cluster[rows]
  list(
    points = points, row = rows, cluster = cluster,
    doubtful = cluster > 0 & (fit[["kept"]][rows] %or% label_probability(fit, rows)) < certainty,
    tame = near_box(fit, points) | near_own_flat(fit, points, cluster)
  )
}

# The model's box holds all but the wild values of the search's sample. Others lie a little out.
near_box <- function(fit, points) {
  standard <- to_standard(fit, points)
  side <- fit$view$high - fit$view$low
  colSums(standard < fit$view$low - side | standard > fit$view$high + side) == 0
}

# A point this many standard deviations from the middle of its flat is not in its bulk.
most_spreads <- 5

# A small cluster far from the rest may lie outside the box, and is not wild for that.
near_own_flat <- function(fit, points, cluster) {
  lines <- fit$view$lines
  middle <- cbind(Inf, vapply(lines, `[[`, fit$view$centre, "middle"))[, cluster + 1, drop = FALSE]
  size <- c(0, vapply(lines, function(flat) sum(flat$spread^2), double(1)))[cluster + 1]
  colSums((t(to_working(fit, points)) - middle)^2) <= most_spreads^2 * size
}

# A view puts a working point w at offset + unit * (map %*% w); `place` does so for user's points.
column_view <- function(fit, columns) {
  at <- match(columns, fit$model$columns)
  list(
    map = fit$view$inverse_metric[at, ], offset = fit$view$centre[at], unit = fit$view$scale[at],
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
  working <- to_working(fit, shown$points[rows, , drop = FALSE])
  axes <- eigen(stats::cov(tcrossprod(working, part)), symmetric = TRUE)$vectors[, 1:2]
  map <- crossprod(gram_schmidt(axes), part)
  list(
    map = map, offset = c(0, 0), unit = c(1, 1),
    place = function(points) tcrossprod(to_working(fit, points), map),
    labels = paste("Principal component", 1:2), prototypes = list(NULL, NULL)
  )
}

view_picture <- function(fit, view, shown, flats) {
  outline <- function(shape_of, flats) {
    shapes <- lapply(flats, function(flat) t(view$offset + view$unit * t(shape_of(flat, view$map))))
    shape_table(shapes, vapply(flats, `[[`, 1L, "cluster"))
  }
  c(placed_points(fit, view$place(shown$points), shown), list(
    lines = outline(line_shape, Filter(function(flat) ncol(flat$basis) == 1, flats)),
    bands = outline(band_shape, flats), labels = view$labels, prototypes = view$prototypes
  ))
}

# The parts of a picture that follow from where the shown points are `at`.
placed_points <- function(fit, at, shown) {
  at <- unname(at)
  limits <- lapply(1:2, function(axis) range(at[shown$tame, axis]))
  beyond <- function(axis) at[, axis] < limits[[axis]][1] | at[, axis] > limits[[axis]][2]
  list(
    points = data.frame(x = at[, 1], y = at[, 2], shown[c("row", "cluster", "doubtful")]),
    limits = limits, thinned = thinning_note(fit, nrow(at)), wild = sum(beyond(1) | beyond(2))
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
