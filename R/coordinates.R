# Between the user's columns and the coordinates of a fit's model. Standard coordinates are the
# columns in use, centred and scaled; in working ones the noise is the same in every direction.

# The core's bounds: on a standard coordinate, and on the position that a bend or flare follows.
farthest_standard <- 1e30
warp_reach <- 2.5

# One distinct name per column. A column with none is called as as.data.frame() would call it.
variable_names <- function(fit) {
  names <- colnames(fit$points)
  if (is.null(names)) names <- character(ncol(fit$points))
  blank <- is.na(names) | names == ""
  make.unique(replace(names, blank, paste0("V", which(blank))))
}

to_working <- function(model, points) {
  standard <- (t(points[, model$columns, drop = FALSE]) - model$centre) / model$scale
  t(model$metric %*% pmin(pmax(standard, -farthest_standard), farthest_standard))
}

from_standard <- function(fit, standard) {
  expand_columns(fit$model, t(fit$model$centre + fit$model$scale * t(standard)))
}

from_working <- function(fit, working) {
  from_standard(fit, tcrossprod(working, fit$model$inverse_metric))
}

# Flat j in working coordinates, with its `middle` and its standard deviation along each axis.
working_flat <- function(fit, j) {
  flat <- fit$model$components[[j]]
  along <- function(part) vapply(flat$profiles, `[[`, numeric(1), part)
  flat$mean <- along("mean")
  flat$spread <- along("sd")
  flat$middle <- drop(flat$centre + flat$basis %*% flat$mean)
  flat
}

# n x dim: where working points project on a flat, from its middle.
positions_on <- function(flat, working) crossprod(t(working) - flat$middle, flat$basis)

# n x p: the working points at some positions on a flat.
points_at <- function(flat, positions) t(flat$middle + tcrossprod(flat$basis, positions))

# At each position: the displacement `bend` (n x p) of the noise, and the factor `flare` on it.
warp_at <- function(flat, positions) {
  s <- pmin(pmax(positions[, 1] / flat$spread[1], -warp_reach), warp_reach)
  bend <- if (length(flat$bend)) flat$bend else double(length(flat$middle))
  list(bend = outer(s * (s - flat$skew) - 1, bend), flare = exp(flat$flare * s))
}

# 2 x dim: the least and greatest position of cluster j's points along each axis.
flat_extent <- function(fit, j) {
  flat <- working_flat(fit, j)
  members <- fit$points[which(fit$cluster == j), , drop = FALSE]
  if (nrow(members) < 2) {
    return(rbind(-flat$spread, flat$spread))
  }
  apply(positions_on(flat, to_working(fit$model, members)), 2, range)
}

has_hyperplanes <- function(fit) all(fit$dim == ncol(fit$points) - 1)

has_response <- function(fit) !is.null(fit$terms) && attr(fit$terms, "response") == 1
