# What the user fixed about a fit, checked against the columns of the data.

# Nearly flat sets of points get rare with their dimension.
limits <- list(k = 5000L, dim = 5, columns = 200)

# Numbers are checked against the columns, by with_noise_ratios().
check_noise <- function(noise) {
  if (is.null(check_present(noise, "noise")) || is.numeric(noise)) {
    return(noise)
  }
  check_choice(noise, "noise", c("all", "response"))
}

# All that a refit on other rows needs. `dim` is NULL if it was not given.
fit_settings <- function(points, regression, k, outliers, dim, sigma, resolution, through, parallel,
                         max_sigma, max_gap) {
  check_present(dim, "dim")
  dim <- if (regression) check_terms(dim, ncol(points)) else check_dim(dim %or% 1, ncol(points))
  if (!is.null(check_present(outliers, "outliers"))) outliers <- check_flag(outliers, "outliers")
  check_combination(list(
    k = check_k(k, dim, outliers),
    dim = if (all(dim == dim[1])) dim[1] else dim,
    regression = regression,
    outliers = outliers %or% NA,
    sigma = check_sigma(sigma, points, regression),
    resolution = check_per_column(resolution, "resolution", points),
    point = check_through(through, points),
    free_point = isTRUE(through),
    parallel = !is_formula(parallel, "parallel") && check_flag(parallel, "parallel"),
    max_sigma = check_ceiling(max_sigma, "max_sigma"),
    max_gap = check_ceiling(max_gap, "max_gap")
  ))
}

# The settings for the `columns` in use, among rows of these known classes.
core_options <- function(settings, columns, classes) {
  check_direction_columns(settings, columns)
  for (name in c("sigma", "resolution", "point")) {
    if (length(settings[[name]]) > 0) settings[[name]] <- settings[[name]][columns]
  }
  settings$shared <- settings[["shared"]][utils::head(columns, -1)]
  if (!any(settings[["shared"]] > 0)) settings$shared <- NULL
  settings$random <- settings[["random"]][utils::head(columns, -1)]
  settings$family_codes <- settings[["family"]]$codes
  if (settings$regression) settings$dim <- length(columns) - 1L
  if (length(classes) > max(settings$k)) {
    abort(
      "`labels` has ", format_count(length(classes)), " classes, each of which needs a line, but ",
      "`k` allows ", format_count(max(settings$k)), ". Raise `k`, or merge classes."
    )
  }
  if (length(classes) > 0) settings$k <- settings$k[settings$k >= length(classes)]
  settings
}

# A regression's dimension is its number of terms.
check_terms <- function(dim, columns) {
  check_term_count(columns - 1)
  if (!is.null(dim) && !(is_single_number(dim) && dim == columns - 1)) {
    abort(
      "`dim` is ", describe(dim), ", but a regression has one dimension for each of its ",
      count_of(columns - 1, "term"), ". Leave `dim` out, or use noise = \"all\"."
    )
  }
  columns - 1L
}

check_term_count <- function(count) {
  if (count >= limits$columns) {
    abort(
      "The regression has ", format_count(count), " terms, above the limit of ",
      limits$columns - 1, ". Use fewer predictors, or factors with fewer levels."
    )
  }
}

check_dim <- function(dim, columns) {
  if (columns > limits$columns) {
    abort(
      "`x` has ", columns, " columns, above the limit of ", limits$columns,
      ". Reduce them first, with prcomp() for example, or check that the rows are the points."
    )
  }
  if (!are_whole_within(dim, 1, columns - 1)) {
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
  if (is.null(check_present(k, "k"))) {
    return(if (length(dim) > 1) length(dim) else seq.int(isFALSE(outliers), limits$k))
  }
  if (!are_whole_within(k, 0, limits$k)) {
    abort(
      "`k` must be NULL, or one or more whole numbers from 0 to ", format_count(limits$k),
      "; it is ", describe(k), ".", family_hint(k)
    )
  }
  k <- sort(unique(as.integer(k)))
  if (length(dim) > 1 && !identical(k, length(dim))) {
    abort("`dim` has one entry per cluster, so `k` must be ", length(dim), " or NULL.")
  }
  if (isFALSE(outliers)) at_least_one_line(k) else k
}

at_least_one_line <- function(k) {
  if (all(k == 0)) abort("`k` = 0 makes every point an outlier, so `outliers` cannot be FALSE.")
  k[k > 0]
}

# Any dim + 1 points lie on a flat, so each needs one more to mean anything.
check_enough_points <- function(points, k, dim, regression) {
  k <- max(k, 1)
  needed <- sum(rep_len(dim, k) + 2)
  head <- points[seq_len(min(nrow(points), 2 * needed)), , drop = FALSE]
  if (length(unique(head[, ncol(head)])) >= needed) {
    return(invisible())
  }
  distinct <- nrow(unique(head))
  if (distinct < needed && nrow(head) < nrow(points)) distinct <- count_distinct(points, needed)
  if (distinct < needed) {
    what <- if (regression) {
      paste(count_of(k, "regression"), "on", count_of(dim, "term"))
    } else {
      paste(k, flat_noun(dim, k))
    }
    abort(
      "The data have ", distinct, " complete, distinct rows, but ", what,
      if (k > 1) " need" else " needs", " at least ", needed, " points. Add data",
      if (regression) " or drop terms", if (k > 1) " or lower `k`", "."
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

check_sigma <- function(sigma, points, regression) {
  single <- length(check_present(sigma, "sigma")) == 1
  sigma <- check_per_column(sigma, "sigma", points)
  if (regression && !single && any(sigma[-ncol(points)] > 0)) {
    abort("A regression has noise in the response alone, so `sigma` must be one number.")
  }
  if (length(sigma) > 0 && all(sigma == 0)) {
    abort("`sigma` must be positive in some column. For points with no noise, leave it NULL.")
  }
  sigma
}

# One value for each column, or none for NULL.
check_per_column <- function(value, name, points) {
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
  rep_len(as.double(in_column_order(value, name, points)), ncol(points))
}

in_column_order <- function(value, name, points) {
  if (length(value) > 1 && !is.null(names(value)) && !is.null(colnames(points))) {
    value <- value[colnames(points)]
    if (anyNA(value)) abort("The names of `", name, "` must be ", backticks(colnames(points)), ".")
  }
  value
}

has_limits <- function(settings) {
  min(settings$max_gap, settings$max_sigma) < Inf
}
