# The picture of regressions on several terms: curves in their one numeric variable, or else the
# response against the fitted value.

response_picture <- function(fit, shown, options) {
  p <- ncol(fit$points)
  along <- curve_variable(fit)
  if (is.null(along)) {
    at <- cbind(nearest_response(fit, shown), shown$points[, p])
    members <- rows_by_line(fit, replace(shown$cluster, !shown$tame, NA))
    cluster <- which(lengths(members) > 0)
    paths <- lapply(members[cluster], function(rows) diagonal_path(shown$points, at[, 1], rows))
  } else {
    at <- cbind(as.double(fit$scope$table[[along]][shown$row]), shown$points[, p])
    parts <- curve_parts(fit, shown$row[shown$tame & shown$cluster > 0], along)
    cluster <- vapply(parts, function(rows) fit$cluster[rows[1]], 1L)
    paths <- lapply(parts, function(rows) curve_path(fit, rows, along))
  }
  paths <- Map(function(path, j) upright_path(fit, j, path$x, path$points), paths, cluster)
  curves <- lapply(paths, `[[`, "at")
  bands <- switch(options$band %or% "noise",
    noise = lapply(paths, noise_shape, fit = fit),
    confidence = confidence_shapes(fit, paths, options$level)
  )
  kind <- time_columns(fit$points)[[p]]
  shapes <- list(lines = shape_table(curves, cluster), bands = shape_table(bands, cluster))
  if (!is.null(along)) shapes <- with_levels_named(shapes, fit, along, vapply(parts, `[`, 1L, 1))
  c(placed_points(fit, at, shown), shapes, list(
    joinable = !is.null(along),
    labels = c(along %or% "Fitted value", variable_names(fit)[p]),
    prototypes = list(if (is.null(along)) kind else time_prototype(fit$scope$table[[along]]), kind)
  ))
}

# The one variable that the terms take as a number; NULL unless the others are a few categories.
curve_variable <- function(fit) {
  table <- fit$scope$table
  if (is.null(table) || !all(fit$variables %in% names(table))) {
    return(NULL)
  }
  numeric <- numeric_variables(fit)
  if (length(numeric) > 1) numeric <- numeric[!vapply(table[numeric], is_switch, NA)]
  values <- if (length(numeric) == 1) table[[numeric]]
  if (is.null(values) || NCOL(values) > 1 || is_categorical(values)) {
    return(NULL)
  }
  # The rows to draw may be others, and each of them needs a dash pattern.
  rows <- which(!is.na(counted_cluster(fit)))
  if (nlevels(category_of(fit, rows, numeric)) <= length(level_types)) numeric
}

numeric_variables <- function(fit) {
  positions <- predictor_positions(fit$terms)
  factors <- vapply(fit$scope$frame[positions], is_categorical, NA)
  names <- unlist(lapply(term_variables(fit$terms)[positions[!factors]], all.vars))
  intersect(names, names(fit$scope$table))
}

# A number with two values, such as 0 and 1, is a factor in all but name.
is_switch <- function(values) NCOL(values) == 1 && length(unique(values[!is.na(values)])) <= 2

# The factors and the switches beside the variable that the curves run `along`.
categories <- function(fit, along) {
  terms <- as.list(fit$scope$frame)[predictor_positions(fit$terms)]
  c(Filter(is_categorical, terms), as.list(fit$scope$table)[setdiff(numeric_variables(fit), along)])
}

# A factor with a level for each combination of the categories that these rows have.
category_of <- function(fit, rows, along) {
  columns <- take_rows(categories(fit, along), rows)
  code <- integer(length(rows))
  for (values in columns) {
    values <- as.integer(factor(values, exclude = NULL))
    code <- as.integer(factor(as.double(code) * max(values, 0) + values))
  }
  first <- match(sort(unique(code)), code)
  names <- Map(function(values, name) {
    text <- paste(values[first])
    if (is.factor(values) && !any(grepl("^[-0-9]", text))) text else paste(name, "=", text)
  }, columns, sub("^factor[(](.*)[)]$", "\\1", names(columns)))
  labels <- if (length(columns) > 0) do.call(paste, c(unname(names), sep = ", ")) else "all"
  factor(code, code[first], make.unique(rep_len(labels, length(first))))
}

curve_parts <- function(fit, rows, along) {
  unname(split(rows, list(category_of(fit, rows, along), fit$cluster[rows]), drop = TRUE))
}

# `rows` has one row of each part of the shapes.
with_levels_named <- function(shapes, fit, along, rows) {
  terms <- names(categories(fit, along))
  if (length(terms) == 0 || length(rows) == 0) {
    return(shapes)
  }
  level <- category_of(fit, rows, along)
  shapes <- lapply(Filter(Negate(is.null), shapes), function(shape) {
    cbind(shape, level = level[shape$part], row = rows[shape$part])
  })
  c(shapes, list(level_variables = setdiff(predictor_names(fit$terms), along)))
}

# The `points` at which to evaluate a line, and the `x` at which to draw each. These run from the
# row with the least fitted value to that with the greatest.
diagonal_path <- function(points, fitted, rows) {
  ends <- rows[c(which.min(fitted[rows]), which.max(fitted[rows]))]
  share <- seq(0, 1, length.out = 25)
  between <- cbind(1 - share, share)
  list(x = drop(between %*% fitted[ends]), points = between %*% points[ends, ])
}

# The same over the range of some rows, with the other variables as they are in the first. Terms
# that cannot be evaluated between the rows are drawn from row to row.
curve_path <- function(fit, rows, along) {
  table <- predictor_table(fit)
  rows <- rows[order(table[[along]][rows])]
  own <- as.double(table[[along]][rows])
  x <- seq(own[1], own[length(own)], length.out = 101)
  grid <- table[rep(rows[1], length(x)), , drop = FALSE]
  grid[[along]] <- restore_time(x, time_prototype(table[[along]]))
  points <- tryCatch(
    if (terms_are_local(fit, rows)) new_rows(fit, grid, "the curve", response = FALSE)$points,
    lineclust_error = function(undefined) NULL
  )
  if (is.null(points)) {
    x <- own
    points <- fit$points[rows, , drop = FALSE]
  }
  list(x = x, points = points)
}

# Whether some rows alone give the terms that they had among all, unlike I(x - mean(x)).
terms_are_local <- function(fit, rows) {
  p <- ncol(fit$points)
  rows <- utils::head(rows, 3)
  again <- new_rows(fit, predictor_table(fit)[rows, , drop = FALSE], "the curve", response = FALSE)
  isTRUE(all.equal(c(again$points[, -p]), c(fit$points[rows, -p])))
}

# Each shown point's fitted value on its own line, or for an outlier the nearest.
nearest_response <- function(fit, shown) {
  observed <- shown$points[, ncol(shown$points)]
  best <- rep(if (fit$k == 0) stats::median(observed) else Inf, length(observed))
  for (j in seq_len(fit$k)) {
    value <- response_on(fit, j, shown$points)
    taken <- shown$cluster == j | shown$cluster == 0 & abs(value - observed) < abs(best - observed)
    best[taken] <- value[taken]
  }
  best
}
