# What the user fixed about a fit, checked against the data.

default_max_k <- 30
# The search's time grows with the square of k, and faces of flats get rare with their dimension.
limits <- list(k = 100, dim = 5, columns = 200)

# The options for the core, and the `columns` in use. `points` has no missing value.
fit_settings <- function(points, k, outliers, dim, sigma, resolution) {
  dim <- check_dim(dim, ncol(points))
  if (!is.null(check_present(outliers, "outliers"))) outliers <- check_flag(outliers, "outliers")
  allowed_k <- check_k(k, dim, outliers)
  check_enough_points(points, min(allowed_k), dim)
  used <- informative_columns(points, max(dim))
  columns <- used$columns
  list(
    k = allowed_k,
    dim = if (length(unique(dim)) == 1) dim[1] else dim,
    outliers = if (is.null(outliers)) NA else outliers,
    sigma = check_sigma(sigma, points, columns),
    resolution = check_per_column(resolution, "resolution", points, columns),
    random_proposals = FALSE,
    columns = columns,
    expansion = used$expansion
  )
}

check_dim <- function(dim, columns) {
  check_present(dim, "dim")
  if (columns > limits$columns) {
    abort(
      "`x` has ", columns, " columns, above the limit of ", limits$columns,
      ". Reduce them first, with prcomp() for example, or check that the rows are the points."
    )
  }
  if (length(dim) == 0 || !is_whole(dim) || any(dim < 1 | dim >= columns)) {
    abort(
      "`dim` must hold whole numbers from 1 to ", columns - 1, ", one less than the number of ",
      "columns; it is ", describe(dim), "."
    )
  }
  if (any(dim > limits$dim)) {
    abort(
      "`dim` is ", max(dim), ", above the limit of ", limits$dim, ": too few sampled sets of ",
      "points would lie within one flat. Use fewer columns or a lower `dim`."
    )
  }
  as.integer(dim)
}

# The numbers of lines to choose from, ascending.
check_k <- function(k, dim, outliers) {
  if (is.null(check_present(k, "k"))) k <- if (length(dim) > 1) length(dim) else 0:default_max_k
  if (length(k) == 0 || !is_whole(k) || any(k < 0 | k > limits$k)) {
    abort(
      "`k` must be NULL, or one or more whole numbers from 0 to ", limits$k, "; it is ",
      describe(k), "."
    )
  }
  k <- sort(unique(as.integer(k)))
  if (length(dim) > 1 && !identical(k, length(dim))) {
    abort("`dim` has one entry per cluster, so `k` must be ", length(dim), " or NULL.")
  }
  if (isFALSE(outliers)) k <- setdiff(k, 0)
  if (length(k) == 0) abort("`k` = 0 makes every point an outlier, so `outliers` cannot be FALSE.")
  k
}

# Any dim + 1 points lie on a flat, so each needs one more to mean anything.
check_enough_points <- function(points, k, dim) {
  needed <- sum(rep_len(dim, max(k, 1)) + 2)
  head <- points[seq_len(min(nrow(points), 2 * needed)), , drop = FALSE]
  distinct <- nrow(unique(head))
  if (distinct < needed && nrow(head) < nrow(points)) distinct <- count_distinct(points, needed)
  if (distinct < needed) {
    abort(
      "`x` has ", distinct, " complete, distinct rows, but ", max(k, 1), " ",
      flat_noun(dim, max(k, 1)), if (k > 1) " need" else " needs", " at least ", needed,
      " points. Add data", if (k > 1) " or lower `k`", "."
    )
  }
}

# The number of distinct rows, counted no further than `most`.
count_distinct <- function(points, most) {
  rows <- seq_len(nrow(points))
  count <- 0
  while (length(rows) > 0 && count < most) {
    differs <- FALSE
    for (j in seq_len(ncol(points))) differs <- differs | points[rows, j] != points[rows[1], j]
    rows <- rows[differs]
    count <- count + 1
  }
  count
}

check_sigma <- function(sigma, points, columns) {
  sigma <- check_per_column(sigma, "sigma", points, columns)
  if (length(sigma) > 0 && all(sigma == 0)) {
    abort("`sigma` must be positive in some column. For points with no noise, leave it NULL.")
  }
  sigma
}

# One value for each column in use, or none for NULL.
check_per_column <- function(value, name, points, columns) {
  if (is.null(check_present(value, name))) {
    return(double())
  }
  valid <- is.numeric(value) && all(is.finite(value) & value >= 0)
  if (!valid || !length(value) %in% c(1, ncol(points))) {
    abort(
      "`", name, "` must be NULL, one non-negative number, or one for each of the ", ncol(points),
      " columns; it is ", describe(value), "."
    )
  }
  if (length(value) > 1 && !is.null(names(value)) && !is.null(colnames(points))) {
    value <- value[colnames(points)]
    if (anyNA(value)) abort("The names of `", name, "` must be ", backticks(colnames(points)), ".")
  }
  rep_len(as.double(value), ncol(points))[columns]
}
