# The columns that a fit works with. A constant column, or one that is computed from others (a
# total, a second unit), says nothing more about the clusters, and its lack of noise would mislead.

# The positions of the `columns` to use, and the `expansion` that gives all p from them: a matrix
# with p columns, whose first row holds the intercepts and whose other rows hold the slopes.
informative_columns <- function(points, dim) {
  varying <- varying_columns(points, dim)
  expansion <- rbind(points[1, ], matrix(0, ncol(points), ncol(points)))
  columns <- integer()
  for (j in varying) {
    relation <- if (length(varying) > dim + 1) exact_relation(points, columns, j)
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

# The intercept and slopes that give column j from `columns` in every row, or NULL if none do.
exact_relation <- function(points, columns, j) {
  # As a share of the column's spread. It lets through values that were written with six digits.
  tolerance <- 1e-5
  n <- nrow(points)
  if (length(columns) == 0 || n < 2 * (length(columns) + 2)) {
    return(NULL)
  }
  rows <- unique(round(seq(1, n, length.out = 2 * length(columns) + 100)))
  from <- t(t(points[rows, c(columns, j), drop = FALSE]) - points[1, c(columns, j)])
  unit <- pmax(apply(abs(from), 2, max), .Machine$double.xmin)
  from <- t(t(from) / unit)
  last <- ncol(from)
  slopes <- qr.coef(qr(from[, -last, drop = FALSE]), from[, last]) * unit[last] / unit[-last]
  slopes[is.na(slopes)] <- 0
  relation <- c(points[1, j] - sum(slopes * points[1, columns]), slopes)

  limit <- tolerance * stats::median(abs(points[rows, j] - stats::median(points[rows, j])))
  holds <- function(rows) {
    misses <- points[rows, j] - relation[1] - points[rows, columns, drop = FALSE] %*% slopes
    isTRUE(max(abs(misses)) <= limit)
  }
  if (holds(rows) && holds(seq_len(n))) relation
}

# n x p: all the columns, from the values of those in use.
expand_columns <- function(model, values) cbind(rep(1, nrow(values)), values) %*% model$expansion
