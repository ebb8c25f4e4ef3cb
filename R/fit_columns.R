# The columns that a fit works with. A constant column, or one that is computed from others (a
# total, a second unit), says nothing more about the clusters, and its lack of noise would mislead.

# As a share of a column's spread. It lets through values that were written with six digits.
relation_tolerance <- 1e-5

# The positions of the `columns` to use, and the `expansion` that gives all p from them: a matrix
# with p columns, whose first row holds the intercepts and whose other rows hold the slopes.
usable_columns <- function(table, settings) {
  points <- table$points
  check_enough_points(points, min(settings$k), settings$dim, settings$regression)
  if (settings$regression) {
    return(independent_terms(points, settings$point))
  }
  used <- informative_columns(points, max(settings$dim))
  if (length(used$columns) < ncol(points)) check_left_out(table, settings$point, used)
  used
}

informative_columns <- function(points, dim) {
  varying <- varying_columns(points, dim)
  expansion <- rbind(points[1, ], matrix(0, ncol(points), ncol(points)))
  columns <- integer()
  related <- length(varying) > dim + 1 && may_be_related(points, varying)
  for (j in varying) {
    relation <- if (related) exact_relation(points, columns, j)
    if (is.null(relation)) {
      columns <- c(columns, j)
    } else {
      expansion[c(1, columns + 1), j] <- relation
    }
  }
  # Too few remain when all the points lie on one flat, which is then the answer.
  if (length(columns) <= dim) columns <- varying
  expansion <- unname(expansion[c(1, columns + 1), ])
  expansion[, columns] <- rbind(0, diag(length(columns)))
  list(columns = columns, expansion = expansion)
}

varying_columns <- function(points, dim) {
  head <- seq_len(min(nrow(points), 100))
  varies <- vapply(seq_len(ncol(points)), function(j) {
    any(points[head, j] != points[1, j]) || any(points[, j] != points[1, j])
  }, logical(1))
  if (sum(varies) <= dim) {
    j <- which(!varies)[1]
    abort(
      column_label(points, j), " is constant (always ", points[1, j], "), so all the points lie ",
      "on one ", flat_noun(dim, 1), " and there is nothing to cluster. Use a column that varies."
    )
  }
  which(varies)
}

# Some evenly spaced `rows`, as `offsets` from the first in each column's `unit`.
scaled_offsets <- function(points, columns) {
  rows <- unique(round(seq(1, nrow(points), length.out = 2 * length(columns) + 98)))
  from <- t(t(points[rows, columns, drop = FALSE]) - points[1, columns])
  unit <- pmax(apply(abs(from), 2, max), .Machine$double.xmin)
  list(rows = rows, offsets = t(t(from) / unit), unit = unit)
}

# One loose test for all the columns, which spares most data a decomposition for each.
may_be_related <- function(points, columns) {
  offsets <- scaled_offsets(points, columns)$offsets
  qr(offsets, tol = 100 * relation_tolerance)$rank < length(columns)
}

# The intercept and slopes that give column j from `columns` in every row, or NULL if none do.
exact_relation <- function(points, columns, j) {
  n <- nrow(points)
  if (length(columns) == 0 || n < 2 * (length(columns) + 2)) {
    return(NULL)
  }
  some <- scaled_offsets(points, c(columns, j))
  rows <- some$rows
  from <- some$offsets
  unit <- some$unit
  last <- ncol(from)
  slopes <- qr.coef(qr(from[, -last, drop = FALSE]), from[, last]) * unit[last] / unit[-last]
  slopes[is.na(slopes)] <- 0
  relation <- c(points[1, j] - sum(slopes * points[1, columns]), slopes)

  spread <- stats::median(abs(points[rows, j] - stats::median(points[rows, j])))
  holds <- function(rows) {
    misses <- points[rows, j] - relation[1] - points[rows, columns, drop = FALSE] %*% slopes
    isTRUE(max(abs(misses)) <= relation_tolerance * spread)
  }
  if (holds(rows) && holds(seq_len(n))) relation
}

# What the user says about a column would be lost with it.
check_left_out <- function(table, point, used) {
  points <- table$points
  refuse <- function(j, reason) {
    abort(
      column_label(points, j), " is constant or computed from the others, ", reason,
      ". Leave the column out."
    )
  }
  for (j in setdiff(seq_len(ncol(points)), used$columns)) {
    if (length(table$errors) > 0 && any(table$errors[, j] > 0)) refuse(j, "so it can have no `se`")
    if (length(point) == 0) next
    miss <- abs(point[j] - sum(c(1, point[used$columns]) * used$expansion[, j]))
    if (miss > relation_tolerance * diff(range(points[, j]))) refuse(j, "and `through` is not")
  }
}

# For a regression: the response, and the terms that are not aliased with earlier ones. With a
# common `point` there is no intercept for a term to be aliased with.
independent_terms <- function(points, point) {
  p <- ncol(points)
  origin <- if (length(point) > 0) point else points[1, ]
  design <- function(rows) t(t(points[rows, -p, drop = FALSE]) - origin[-p])
  rows <- unique(round(seq(1, nrow(points), length.out = 4 * p + 100)))
  expansion <- rbind(0, diag(p))
  if (qr(design(rows))$rank == p - 1) {
    return(list(columns = seq_len(p), expansion = expansion))
  }
  terms <- design(seq_len(nrow(points)))
  parts <- qr(terms)
  if (parts$rank == 0) {
    abort(column_label(points, 1), " is constant, so it predicts nothing. Use a term that varies.")
  }
  kept <- sort(parts$pivot[seq_len(parts$rank)])
  aliased <- setdiff(seq_len(p - 1), kept)
  slopes <- qr.coef(parts, terms[, aliased, drop = FALSE])[kept, , drop = FALSE]
  expansion[c(1, kept + 1), aliased] <- rbind(origin[aliased] - origin[kept] %*% slopes, slopes)
  list(columns = c(kept, p), expansion = expansion[c(1, kept + 1, p + 1), ])
}

# n x p: all the columns, from the values of those in use.
expand_columns <- function(model, values) cbind(rep(1, nrow(values)), values) %*% model$expansion
