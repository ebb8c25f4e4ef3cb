# The confidence and prediction bands of drawn lines.
#
# A path has its `line`, the fitted columns as `points`, where they are drawn `at`, and the
# direction `across` in which its band is measured.

band_kinds <- c("noise", "confidence", "none")

# The path through some points of line j, in the plane of its two columns.
straight_path <- function(fit, j, points) {
  # A line this steep in standard coordinates is better known in x for each y than the reverse.
  steepest <- 5
  normal <- abs(standard_normal(fit, j))
  steep <- !is_regression(fit) && normal[1] > steepest * normal[2]
  list(line = j, points = points, at = points, across = if (steep) 1:0 else 0:1)
}

# The path of regression j through the predictors of some points, which are drawn at `x`.
upright_path <- function(fit, j, x, points) {
  points[, ncol(points)] <- response_on(fit, j, points)
  list(line = j, points = points, at = cbind(x, points[, ncol(points)]), across = 0:1)
}

noise_shape <- function(fit, path) {
  working <- to_working(fit, path$points)
  band_around(path$at, cbind(0, noise_along(fit, path$line, working, ncol(working))))
}

# The `low` and `high` edge of a path's band, as `at` is; NULL where it is unknown or unbounded.
band_edges <- function(fit, path, uncertainty, interval, level) {
  if (!has_hyperplanes(fit) || anyNA(path$points)) {
    return(NULL)
  }
  working <- to_working(fit, path$points)
  reach <- interval_reach(
    fit, path$line, working, uncertainty, interval, level,
    column = if (path$across[1] == 1) 1 else ncol(working)
  )
  if (all(is.finite(reach))) {
    list(low = path$at + reach[, 1] %o% path$across, high = path$at + reach[, 2] %o% path$across)
  }
}

# A polygon for each path, which has no corner if its band is unbounded.
confidence_shapes <- function(fit, paths, level) {
  uncertainty <- uncertainty_of(fit)
  lapply(paths, function(path) {
    edges <- band_edges(fit, path, uncertainty, "confidence", level)
    if (is.null(edges)) matrix(0, 0, 2) else band_between(edges$low, edges$high)
  })
}

# The picture of some columns, with the band that was asked for. Planes keep their outlines.
with_band <- function(picture, fit, options) {
  if (identical(options$band, "none")) {
    outlines <- picture$bands[fit$dim[picture$bands$cluster] > 1, ]
    picture$bands <- if (NROW(outlines) > 0) outlines
  } else if (identical(options$band, "confidence") && !is.null(picture$lines)) {
    axes <- match(1:2, options$columns)
    paths <- lapply(unname(shape_parts(picture$lines)), function(rows) {
      points <- cbind(picture$lines$x, picture$lines$y)[rows, axes, drop = FALSE]
      straight_path(fit, picture$lines$cluster[rows[1]], points)
    })
    shapes <- lapply(confidence_shapes(fit, paths, options$level), function(shape) {
      shape[, axes, drop = FALSE]
    })
    picture$bands <- shape_table(shapes, vapply(paths, `[[`, 1L, "line"))
  }
  picture
}

band_options <- function(fit, which, band, level) {
  band <- check_choice(band, "band", band_kinds)
  plane <- which == "points" && (ncol(fit$points) == 2 || is_broken(fit))
  if (band == "confidence" && !plane && which != "response") {
    abort(
      "`band = \"confidence\"` is for the picture of lines in two columns, or of regressions. ",
      "Leave it out, or fit two columns at a time."
    )
  }
  list(band = band, level = check_number(level, "level", 0, 1, open = TRUE))
}
