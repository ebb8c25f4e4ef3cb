# Between the user's columns and the coordinates of a fit's view. Standard coordinates are the
# columns in use, centred and scaled; in working ones the noise is the same in every direction.

# The core's bound on a standard coordinate.
farthest_standard <- 1e30

# One distinct name per column. A column with none is called as as.data.frame() would call it.
column_names <- function(points) {
  names <- colnames(points) %or% character(ncol(points))
  blank <- is.na(names) | names == ""
  make.unique(replace(names, blank, paste0("V", which(blank))))
}

variable_names <- function(fit) column_names(fit$points)

# One column for each point.
to_standard <- function(fit, points) {
  (t(points[, fit$model$columns, drop = FALSE]) - fit$view$centre) / fit$view$scale
}

to_working <- function(fit, points) {
  standard <- pmin(pmax(to_standard(fit, points), -farthest_standard), farthest_standard)
  t(fit$view$metric %*% standard)
}

from_working <- function(fit, working) {
  view <- fit$view
  expand_columns(fit$model, t(view$centre + view$scale * tcrossprod(view$inverse_metric, working)))
}

# Flat j in working coordinates. Its `readout` gives positions along it from displacements: a
# regression's are its predictors.
working_flat <- function(fit, j) {
  flat <- fit$view$lines[[j]]
  flat$readout <- if (is_regression(fit)) diag(1, nrow(flat$basis), fit$dim[j]) else flat$basis
  flat
}

# n x dim: where working points project on a flat, from its middle.
positions_on <- function(flat, working) crossprod(t(working) - flat$middle, flat$readout)

# n x p: the working points at some positions on a flat.
points_at <- function(flat, positions) t(flat$middle + tcrossprod(flat$basis, positions))

# Every flat, with the `positions` on it of its own rows among the `chosen`, which are all if NULL.
placed_flats <- function(fit, chosen = NULL) {
  cluster <- counted_cluster(fit)
  points <- fit$points
  if (!is.null(chosen)) {
    cluster <- cluster[chosen]
    points <- points[chosen, , drop = FALSE]
  }
  working <- to_working(fit, points)
  Map(function(j, rows) {
    flat <- working_flat(fit, j)
    flat$members <- working[rows, , drop = FALSE]
    c(flat, list(cluster = j, positions = positions_on(flat, flat$members)))
  }, seq_len(fit$k), rows_by_line(fit, cluster))
}

# 2 x dim: the least and greatest position of a placed flat's points along each axis.
flat_extent <- function(flat) {
  if (nrow(flat$positions) < 2) {
    return(rbind(-flat$spread, flat$spread))
  }
  vapply(seq_along(flat$spread), function(a) range(flat$positions[, a]), double(2))
}

has_hyperplanes <- function(fit) is_regression(fit) || all(fit$dim == ncol(fit$points) - 1)

has_response <- function(fit) !is.null(fit$terms) && attr(fit$terms, "response") == 1

# Whether the last column is a response, which each line's equation gives.
solves_response <- function(fit) is_regression(fit) || has_response(fit) && has_hyperplanes(fit)
