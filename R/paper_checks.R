# Checks of the model's parameters, of labels and of edge lists.

# At least one finite number, each from `lower` to `upper`; `open` leaves the ends out.
check_each <- function(values, name, lower = -Inf, upper = Inf, open = FALSE) {
  check_present(values, name)
  if (!is.numeric(values) || length(values) == 0) {
    abort("`", name, "` must be one or more numbers; it is ", describe(values), ".")
  }
  values <- as.double(values)
  at_an_end <- values == lower | values == upper
  bad <- which(!is.finite(values) | values < lower | values > upper | (open & at_an_end))[1]
  if (!is.na(bad)) check_number(values[bad], element_name(name, values, bad), lower, upper, open)
  values
}

check_each_count <- function(values, name, lower = 1, upper = .Machine$integer.max) {
  values <- check_each(values, name)
  bad <- which(values != round(values) | values < lower | values > upper)[1]
  if (!is.na(bad)) check_count(values[bad], element_name(name, values, bad), lower, upper)
  as.integer(values)
}

element_name <- function(name, values, i) {
  if (length(values) == 1) name else paste0(name, "[", format_count(i), "]")
}

check_angles <- function(angle) {
  angle <- check_each(angle, "angle", lower = 0, open = TRUE)
  if (any(angle >= pi)) {
    abort(
      "`angle` must be in radians, below pi; it holds ", format(max(angle)), ". ",
      "Multiply degrees by pi / 180."
    )
  }
  angle
}

check_rhos <- function(rho) check_each(check_each(rho, "rho", upper = 1), "rho", 0, open = TRUE)

check_angle <- function(angle) check_angles(check_number(angle, "angle"))

check_rho <- function(rho) check_rhos(check_number(rho, "rho"))

# Repeats one value `count` times, where `per` says what there are `count` of.
one_or_each <- function(values, name, count, per) {
  if (!length(values) %in% c(1, count)) {
    abort(
      "`", name, "` has ", format_count(length(values)), " values. Give one, or one for each ", per,
      " (", format_count(count), ")."
    )
  }
  rep_len(values, count)
}

as_plane_points <- function(x, ...) {
  points <- as_points(x, ...)
  if (ncol(points) != 2) {
    abort(
      "`x` has ", ncol(points), " columns, but must have two. ",
      "Select the coordinates, as in x[c(\"x\", \"y\")]."
    )
  }
  points
}

check_label_vector <- function(labels, name, allow_missing = FALSE) {
  check_present(labels, name)
  if (is.null(labels) || !is.atomic(labels) || NCOL(labels) != 1 || length(dim(labels)) > 2) {
    abort(
      "`", name, "` must be a vector or factor with one label per point, such as fit$cluster; ",
      "it is ", describe(labels), "."
    )
  }
  if (!allow_missing && anyNA(labels)) {
    abort("`", name, "` is NA at position ", which(is.na(labels))[1], ". Give every point a label.")
  }
  dim(labels) <- NULL
  labels
}

# Numbers the labels from 1 by first appearance, except that the label `outlier` becomes 0.
number_groups <- function(labels, outlier = NULL) {
  distinct <- unique(labels)
  if (is.null(outlier)) {
    return(match(labels, distinct))
  }
  comparable <- if (is.numeric(distinct) && is.numeric(outlier)) as.double else as.character
  is_group <- comparable(distinct) != comparable(outlier)
  (cumsum(is_group) * is_group)[match(labels, distinct)]
}

# A list of `edges`, an m x 3 integer matrix of distinct triples, and `n`, the number of vertices.
check_hypergraph <- function(edges, n = NULL) {
  if (!is.null(check_present(n, "n"))) n <- check_count(n, "n", lower = 3)
  edges <- check_edge_rows(edges, if (is.null(n)) .Machine$integer.max else n)
  if (is.null(n) && nrow(edges) == 0) {
    abort("`edges` has no rows, so it does not show how many vertices there are. Give `n`.")
  }
  repeated <- repeated_edges(edges)
  if (length(repeated$row)) {
    abort(
      "Rows ", repeated$of[1], " and ", repeated$row[1], " of `edges` are the same edge. ",
      "Keep one of each with unique(t(apply(edges, 1, sort)))."
    )
  }
  list(edges = edges, n = if (is.null(n)) max(edges) else n)
}

# Sorts each row of an m x 3 integer matrix.
ascending_edges <- function(edges) {
  low <- pmin(edges[, 1], edges[, 2], edges[, 3])
  high <- pmax(edges[, 1], edges[, 2], edges[, 3])
  matrix(c(low, as.integer(rowSums(edges) - low - high), high), ncol = 3)
}

# Each `row` that holds the same vertices as an earlier one, and the row that it is a repeat `of`.
repeated_edges <- function(edges) {
  edges <- ascending_edges(edges)
  rows <- order(edges[, 1], edges[, 2], edges[, 3])
  as_next <- function(column) diff(edges[rows, column]) == 0
  same <- which(as_next(1) & as_next(2) & as_next(3))
  list(row = rows[same + 1], of = rows[same])
}

check_edge_rows <- function(edges, n) {
  edges <- check_triples(edges, n, "edges")
  bad <- which(edges[, 1] == edges[, 2] | edges[, 1] == edges[, 3] | edges[, 2] == edges[, 3])[1]
  if (!is.na(bad)) {
    abort(
      "Row ", bad, " of `edges` is ", toString(edges[bad, ]), ", but an edge needs three ",
      "different vertices. Drop that row."
    )
  }
  edges
}
