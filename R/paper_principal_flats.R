# The least squares flat of each cluster, and refinement by the nearest one.

# A power of two near the points' size. Dividing by it is exact, and keeps squares in range.
binary_unit <- function(points) 2^floor(log2(max(abs(points), 1e-300)))

# `centre` and `direction` are k x p, and `basis` holds k matrices, p x dim. Points labelled NA take
# no part.
principal_flats <- function(points, cluster, k, dim) {
  unit <- binary_unit(points)
  flats <- lapply(seq_len(k), function(j) {
    cpp_principal_flat(points[which(cluster == j), , drop = FALSE] / unit, dim)
  })
  rows <- function(part) {
    matrix(unlist(lapply(flats, part)), k, byrow = TRUE, dimnames = list(NULL, colnames(points)))
  }
  list(
    centre = rows(function(flat) flat$centre) * unit,
    direction = rows(function(flat) flat$basis[, 1]),
    basis = lapply(flats, function(flat) `rownames<-`(flat$basis, colnames(points)))
  )
}

refine_by_nearest_flat <- function(points, cluster, k, dim, passes) {
  points <- points / binary_unit(points)
  for (pass in seq_len(passes)) {
    flats <- principal_flats(points, cluster, k, dim)
    distance <- vapply(seq_len(k), function(j) {
      cpp_flat_distance(points, flats$centre[j, ], flats$basis[[j]])
    }, numeric(nrow(points)))
    nearest <- max.col(-distance, "first")
    if (identical(nearest, cluster) || any(tabulate(nearest, k) == 0)) break
    cluster <- nearest
  }
  cluster
}
