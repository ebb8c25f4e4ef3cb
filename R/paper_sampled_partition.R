# The sampled form of tls_spectral(): when it is used, and what can go wrong in it.

faces_per_cluster <- 100

# How many faces to sample, or NULL for the exact method.
faces_to_sample <- function(faces, n, k, dim) {
  if (!is.null(check_present(faces, "faces"))) {
    return(check_count(faces, "faces", lower = k))
  }
  if (dim == 1 && 4 * n^2 <= memory_limit()) {
    return(NULL)
  }
  faces <- min(faces_per_cluster * k, .Machine$integer.max)
  if (dim == 1) {
    inform(
      format_count(n), " points are too many for the exact hypergraph, so ", format_count(faces),
      " pairs are sampled. Give `faces` to choose how many, and to silence this."
    )
  }
  faces
}

# With NULL for both `threshold` and `theta`, the core searches for a threshold.
sampled_partition <- function(points, k, dim, faces, threshold, theta, restarts, threads) {
  if (!is.null(threshold)) threshold <- check_number(threshold, "threshold", lower = 0)
  check_incidence_fits(points, k, dim, faces)
  partition <- with_context(cpp_sampled_spectral(
    points, k, dim, faces, c(threshold, NA_real_)[1], c(theta, NA_real_)[1], restarts,
    check_threads(threads)
  ), "Cannot cluster the sampled hypergraph")
  warn_if_undetermined(partition, searched = is.null(threshold) && is.null(theta))
  partition
}

# A bit for each point and face; each face's flat and its share of the solver; the embedding.
check_incidence_fits <- function(points, k, dim, faces) {
  n <- as.double(nrow(points))
  per_face <- n / 8 + 8 * (ncol(points) + 1) * (dim + 1) + 32 * k + 300
  what <- paste("Testing", format_count(n), "points against", format_count(faces), "faces")
  check_memory(faces * per_face + 8 * n * k, what, "Lower `faces` or `k`")
}

warn_if_undetermined <- function(partition, searched) {
  n <- length(partition$cluster)
  if (!searched && partition$unplaced > n / 2) {
    warn(
      format_count(partition$unplaced), " of the ", format_count(n), " points are in no ",
      "hyperedge, so the labels mean little. Raise `threshold` or `theta`, or leave both out."
    )
  } else if (any(partition$eigenvalues == 0)) {
    warn(
      "The sampled hypergraph tells fewer than `k` groups of points apart, so some labels are ",
      "arbitrary. Lower `k`", if (searched) " or `dim`" else " or the threshold",
      ", or raise `faces`."
    )
  }
}
