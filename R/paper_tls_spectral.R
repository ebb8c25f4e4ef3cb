#' The paper's spectral method
#'
#' Builds the similarity matrix of the TLS hypergraph on all the points and clusters its leading
#' eigenvectors. It does not rescale, its time is cubic in the number of points, and it suits lines
#' of about equal size with no outliers. With `faces` or `dim` it samples the hypergraph instead,
#' in linear time and for flats of any dimension. For data with outliers use [lineclust()].
#'
#' * With `threshold` it is the paper's Algorithm 1.
#' * With `m` it is Algorithm 2 to the letter: the threshold is a quantile of `m` random triples,
#'   and their points are held out of the hypergraph and labelled at random. The theory wants `m`
#'   well below the root of the number of points.
#' * With neither, the threshold is the quantile of all triples, and no point is held out.
#'
#' Each cluster's line is its first principal axis. Refinement moves every point, held out or not,
#' to the nearest line and fits the lines again. It stops when no label changes, or before a pass
#' that would empty a cluster.
#'
#' @section The sampled form:
#' It is used when `faces` is given, when `dim` is above 1, and, with a message, when the similarity
#' matrix would exceed `getOption("lineclust.memory_limit")`. A *face* is a set of `dim + 1` points.
#' Every point is tested against each of a few random faces, which gives a matrix A of zeros and
#' ones, with a row for each point and a column for each face. Time is linear in its size, and it
#' takes one bit an entry. The paper's theorems do not cover this form, which differs as follows.
#'
#' * W counts the hyperedges that hold two points. Its stand-in, A times its transpose, counts the
#'   faces that both complete. It is never formed.
#' * A is normalised, so that clusters may differ in size. Each column is divided by the root of its
#'   sum, and each row by the root of its sum plus a tenth of the mean such sum (or of 1, if that is
#'   more). k-means runs on the rows of the k leading left singular vectors, scaled to unit length.
#'   A point that completes no face goes to the nearest flat.
#' * A pair and a point form a hyperedge as in the paper, by [tls_residual()]. A larger face and a
#'   point do so when the point is within `threshold` of the flat through the face. A set that spans
#'   too little, as repeated or collinear points do, is drawn again.
#' * The faces are drawn afresh within the clusters found, for up to 15 rounds, as in Chen and
#'   Lerman (2009). In every other round, larger faces come from neighbourhoods of random size.
#'   Unless `threshold`, `theta` or `m` is given, each round tries seven thresholds. The clustering
#'   kept is the one that codes the points most briefly, with a Gaussian for each cluster (Ma and
#'   others, 2007). `theta` is a quantile of 10,000 random sets of `dim + 2` points.
#' * That search sees 2,000 random points, or `50 * k * (dim + 1)` if that is more, and may miss a
#'   cluster with less than a tenth of them. All the points then meet the faces that won, and each
#'   that was not seen joins the nearest cluster centre in the embedding.
#'
#' The result follows [set.seed()], and does not depend on `threads`.
#'
#' @inheritParams tls_hypergraph
#' @inheritParams spectral_labels
#' @param k One whole number: the number of lines or flats.
#' @param threshold One number in the units of `x`, or `NULL` for the quantile rule.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param theta One number from 0 to 1: the quantile, as in [tls_threshold()]. The sampled form uses
#'   it only if it is given, or with `m`.
#' @param m `NULL`, or one whole number: how many triples to sample and hold out.
#' @param refine `FALSE`, `TRUE` for the paper's single pass, or one whole number: the most passes.
#' @param dim One whole number below the number of columns: 1 for lines, 2 for planes, and so on.
#' @param faces `NULL`, or one whole number, at least `k`: how many pairs, or sets of `dim + 1`
#'   points, to sample. Where `NULL` leads to the sampled form, it means `100 * k`.
#' @return A list of class `tls_spectral`:
#'   * `cluster`: n labels from 1 to k, numbered by falling size.
#'   * `k`, `threshold`: as used.
#'   * `centre`, `direction`: k x p matrices, a point on each line and its unit direction. For a
#'     flat that is its first principal axis.
#'   * `eigenvalues`, `embedding`: the k leading eigenvalues, and their eigenvectors as an n x k
#'     matrix that is `NA` in the rows held out.
#'   * `held_out`: the row numbers held out.
#'
#'   In the sampled form, `embedding` holds the singular vectors and `eigenvalues` the squared
#'   singular values, and there are also:
#'   * `dim`: as used.
#'   * `basis`: a list of k matrices, p x `dim`, the principal axes of each flat.
#'   * `faces`: an integer matrix with `dim + 1` columns, the row numbers of each face kept.
#' @references Chen, G. and Lerman, G. (2009). Spectral curvature clustering (SCC). *International
#'   Journal of Computer Vision*.
#'
#'   Ma, Y., Derksen, H., Hong, W. and Wright, J. (2007). Segmentation of multivariate mixed data
#'   via lossy data coding and compression. *IEEE Transactions on Pattern Analysis and Machine
#'   Intelligence*.
#' @examples
#' set.seed(1)
#' d <- rlinemix(200, angle = pi / 3, sigma = 0.01)
#' fit <- tls_spectral(d[c("x", "y")])
#' fit
#' misclassified(fit$cluster, d$line)
#'
#' # Algorithm 2, then refinement
#' misclassified(tls_spectral(d[c("x", "y")], m = 10, refine = TRUE)$cluster, d$line)
#'
#' # Many points, from 200 sampled pairs
#' d <- rlinemix(50000, angle = pi / 3, sigma = 0.01)
#' misclassified(tls_spectral(d[c("x", "y")], faces = 200)$cluster, d$line) / 50000
#'
#' # Two planes
#' u <- matrix(runif(600, -1, 1), ncol = 2)
#' plane <- rep(1:2, 150)
#' x <- cbind(u, c(1, -1)[plane] * u[, 1] + rnorm(300, 0, 0.01))
#' table(tls_spectral(x, dim = 2)$cluster, plane)
#' @export
tls_spectral <- function(x, k = 2, threshold = NULL, ..., theta = 1 / k^2, m = NULL,
                         refine = FALSE, restarts = 10,
                         threads = getOption("lineclust.threads", 2), dim = 1, faces = NULL) {
  check_dots_empty(...)
  points <- as_points(x, min_rows = 3)
  n <- nrow(points)
  k <- check_count(k, "k", upper = n)
  dim <- check_flat_fits(dim, points)
  passes <- check_passes(refine)
  restarts <- check_count(restarts, "restarts")
  check_threshold_rule(threshold, !missing(theta), m, dim)
  faces <- faces_to_sample(faces, n, k, dim)

  held_out <- integer()
  if (!is.null(m)) {
    triples <- draw_triples(n, m)
    held_out <- hold_out(triples, n, k)
    threshold <- sampled_threshold(points, triples, check_number(theta, "theta", 0, 1))
  }
  kept <- !seq_len(n) %in% held_out
  linked <- if (all(kept)) points else points[kept, ]
  partition <- if (is.null(faces)) {
    exact_partition(linked, k, threshold, theta, restarts, threads)
  } else {
    quantile <- if (!missing(theta)) check_number(theta, "theta", 0, 1)
    sampled_partition(linked, k, dim, faces, threshold, quantile, restarts, threads)
  }

  cluster <- replace(rep(NA_integer_, n), kept, partition$cluster)
  cluster <- refine_by_nearest_flat(points, cluster, k, dim, passes)
  cluster[is.na(cluster)] <- sample.int(k, sum(is.na(cluster)), replace = TRUE)
  cluster <- by_falling_size(cluster, k)
  flats <- principal_flats(points, if (passes > 0) cluster else replace(cluster, !kept, NA), k, dim)
  embedding <- matrix(NA_real_, n, k)
  embedding[kept, ] <- partition$embedding
  fit <- list(
    cluster = cluster, k = k, threshold = partition$threshold, centre = flats$centre,
    direction = flats$direction, eigenvalues = partition$eigenvalues, embedding = embedding,
    held_out = held_out
  )
  if (!is.null(faces)) {
    rows <- matrix(which(kept)[partition$faces], ncol = dim + 1)
    fit <- c(fit, list(dim = dim, basis = flats$basis, faces = rows))
  }
  structure(fit, class = "tls_spectral")
}

#' @export
print.tls_spectral <- function(x, digits = 3, ...) {
  cat(sprintf(
    "Spectral clustering of the TLS hypergraph: %s points, threshold %s\n",
    format_count(length(x$cluster)), format(x$threshold, digits = digits)
  ))
  if (!is.null(x$faces)) {
    sets <- if (x$dim == 1) "pairs" else paste("sets of", x$dim + 1, "points")
    cat("Sampled from ", format_count(nrow(x$faces)), " ", sets, "\n", sep = "")
  }
  if (length(x$held_out)) cat(length(x$held_out), "points held out of the hypergraph\n")
  if (isTRUE(x$dim > 1)) {
    cat(sprintf("Flats of dimension %d, of size %s\n", x$dim, toString(tabulate(x$cluster, x$k))))
  } else {
    lines <- data.frame(size = tabulate(x$cluster, x$k), centre = x$centre, direction = x$direction)
    print(lines, digits = digits)
  }
  invisible(x)
}

check_flat_fits <- function(dim, points) {
  dim <- check_count(dim, "dim")
  if (dim >= ncol(points)) {
    abort("`dim` is ", dim, ", but it must be below the ", ncol(points), " columns of `x`.")
  }
  if (nrow(points) < dim + 2) {
    abort("`x` has ", nrow(points), " rows, but `dim` = ", dim, " needs at least ", dim + 2, ".")
  }
  dim
}

check_passes <- function(refine) {
  if (isTRUE(check_present(refine, "refine")) || isFALSE(refine)) refine <- as.integer(refine)
  check_count(refine, "refine", lower = 0)
}

check_threshold_rule <- function(threshold, theta_given, m, dim) {
  if (!is.null(threshold) && (!is.null(m) || theta_given)) {
    abort("`theta` and `m` choose the threshold, so give either those or `threshold`.")
  }
  if (!is.null(m) && dim > 1) {
    abort("`m` samples triples, which suit only lines. Leave it NULL when `dim` is above 1.")
  }
}

exact_partition <- function(points, k, threshold, theta, restarts, threads) {
  if (is.null(threshold)) threshold <- tls_threshold(points, theta, threads = threads)
  w <- tls_similarity(points, threshold, threads)
  c(spectral_partition(w, k, restarts), list(threshold = threshold))
}

hold_out <- function(triples, n, k) {
  held_out <- sort(unique(as.vector(triples)))
  if (n - length(held_out) < max(k, 3)) {
    abort(
      "`m` = ", nrow(triples), " triples hold out ", length(held_out), " of the ", n,
      " points, which leaves too few to cluster. Lower `m`, or leave it NULL."
    )
  }
  held_out
}
