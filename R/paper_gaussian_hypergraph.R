#' The Gaussian hypergraph
#'
#' Brusa and Matias's hypergraph for lines, which the paper compares with [tls_hypergraph()]. For
#' each triple, regress the second coordinate on the first and let SSR be the sum of squared
#' residuals. The triple is an edge when `exp(-SSR^power / tau2) > cutoff`.
#'
#' The paper prints this formula with `power = 1`, but its edge counts come out only with
#' `power = 2`, which is therefore the default: see `vignette("reproducing-the-paper")`. The
#' defaults suit that experiment's units. In general, the edges are the triples with SSR below
#' `(-tau2 * log(cutoff))^(1 / power)`.
#'
#' The residuals are vertical, so the hypergraph changes under rotation and misses steep lines.
#' Three points with one x are fitted by their mean, as by [lm()]. The time is cubic in the number
#' of points, and a list larger than `getOption("lineclust.memory_limit")` is refused.
#'
#' @inheritParams tls_hypergraph
#' @param x Numeric matrix or data frame, n x 2: one row per point, none missing.
#' @param tau2 One positive number: the kernel's scale.
#' @param cutoff One number above 0 and below 1: the similarity that an edge exceeds.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param power One positive number: the power of SSR.
#' @return An integer matrix with three columns and one row per edge, each row ascending, the rows
#'   in lexicographic order.
#' @seealso [hypergraph_similarity()] and [hypergraph_sbm()] to cluster it.
#' @examples
#' set.seed(1)
#' d <- rlinemix(40, angle = pi / 2, sigma = 0.01, noise = "vertical")
#' edges <- gaussian_hypergraph(d[c("x", "y")])
#' ari(spectral_labels(hypergraph_similarity(edges, n = 40)), d$line)
#' @export
gaussian_hypergraph <- function(x, tau2 = 4e-4, cutoff = 0.999, ..., power = 2,
                                threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  points <- as_plane_points(x)
  tau2 <- check_number(tau2, "tau2", lower = 0, open = TRUE)
  cutoff <- check_number(cutoff, "cutoff", 0, 1, open = TRUE)
  power <- check_number(power, "power", lower = 0, open = TRUE)
  threads <- check_threads(threads)
  if (4 * nrow(points)^2 > memory_limit()) {
    abort(
      "`x` has ", format_count(nrow(points)), " points, too many to visit every triple. ",
      "Take a sample of the rows, or use lineclust()."
    )
  }
  bound <- exp((log(tau2) + log(-log(cutoff))) / (2 * power))
  most <- floor(min(memory_limit() / 12, .Machine$integer.max / 3))
  edges <- with_context(
    cpp_vertical_hyperedges(points, bound, most, threads), "Cannot list the edges"
  )
  if (is.null(edges)) {
    abort(
      "The hypergraph has more than ", format_count(most), " edges, too many to list. ",
      "Lower `tau2`, raise `cutoff`, or raise options(lineclust.memory_limit)."
    )
  }
  edges
}
