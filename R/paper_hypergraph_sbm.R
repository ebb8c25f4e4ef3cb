#' The hypergraph block model
#'
#' Fits Brusa and Matias's stochastic block model to a hypergraph with edges of size three. Each
#' vertex has a hidden group, and each triple is an edge, independently, with a probability that
#' depends on its three groups.
#'
#' The fit is by variational EM, from the spectral clustering of [hypergraph_similarity()].
#' Vertices are updated one at a time, so the lower bound on the log-likelihood never falls. An
#' iteration takes time of order `m k^2 + n k^3`; only the spectral start needs an n x n matrix.
#' The result is a local optimum. The spectral start looks for groups that are denser inside than
#' between, so for other structure give `restarts` or `start`.
#'
#' Of several `k`, the one with the largest integrated classification likelihood (ICL) is chosen.
#' That is the greatest log-likelihood of the edges together with the likeliest groups, less
#' `(k - 1) / 2 * log(n)`, less `log(choose(n, 3)) / 2` for each distinct edge probability. Triples
#' of points are not independent, so on a geometric hypergraph ICL tends to find more groups than
#' there are lines.
#'
#' @inheritParams hypergraph_similarity
#' @param k Whole numbers from 1 to 50, at most n: the number of groups, or those to choose from.
#'   `NULL` tries 1 to 5, or takes the number of groups in `start`.
#' @param model One string: `"full"` has a probability for each unordered triple of groups, and
#'   `"affiliation"` has one within groups and one for all other triples.
#' @param start `NULL`, or a vector or factor with one label per vertex to start from.
#' @param restarts One whole number: how many random starts to try as well. The fit with the
#'   highest bound is kept.
#' @param iterations One whole number: the most iterations from each start.
#' @param tolerance One number, at least 0: stop when the bound gains at most this share of itself.
#' @return A list of class `hypergraph_sbm`:
#'   * `cluster`: the likeliest group of each vertex, numbered by falling size. A group may be
#'     empty.
#'   * `k`, `model`: as used.
#'   * `posterior`: an n x k matrix, the variational probability of each group.
#'   * `proportions`: the k probabilities of the groups.
#'   * `probabilities`: a symmetric k x k x k array, the probability of an edge.
#'   * `bound`: the lower bound at the start and after each iteration.
#'   * `converged`: whether `tolerance` was met.
#'   * `selection`: a data frame of `k`, final `bound`, `icl` and `converged` for each k tried.
#' @examples
#' set.seed(1)
#' group <- rep(1:3, each = 10)
#' triples <- t(combn(30, 3))
#' within <- group[triples[, 1]] == group[triples[, 3]]
#' edges <- triples[runif(nrow(triples)) < ifelse(within, 0.5, 0.03), ]
#' fit <- hypergraph_sbm(edges)
#' fit
#' table(fit$cluster, group)
#' @export
hypergraph_sbm <- function(edges, k = NULL, n = NULL, ..., model = c("full", "affiliation"),
                           start = NULL, restarts = 0, iterations = 500, tolerance = 1e-9) {
  check_dots_empty(...)
  graph <- check_hypergraph(edges, n)
  if (!is.null(check_present(start, "start"))) start <- check_block_start(start, graph$n)
  k <- block_counts_to_try(k, start, graph$n)
  control <- list(
    model = check_choice(model, "model", c("full", "affiliation")),
    restarts = check_count(restarts, "restarts", lower = 0),
    iterations = check_count(iterations, "iterations"),
    tolerance = check_number(tolerance, "tolerance", lower = 0)
  )
  what <- paste("The block model on", format_count(graph$n), "vertices")
  check_memory(graph$n * (24 + 8 * sum(k) + 24 * max(k)), what, "Number the vertices without gaps")
  w <- if (is.null(start)) edge_similarity(graph, rep(1, nrow(graph$edges)), FALSE, "Give `start`")

  fits <- lapply(k, function(groups) {
    first <- if (is.null(start)) spectral_labels(w, groups) else start
    best_block_fit(graph, groups, first, control)
  })
  selection <- data.frame(
    k = k, bound = vapply(fits, final_bound, 0),
    icl = vapply(fits, `[[`, 0, "log_likelihood") - icl_penalty(k, graph$n, control$model),
    converged = vapply(fits, `[[`, NA, "converged")
  )
  new_hypergraph_sbm(fits[[which.max(selection$icl)]], control$model, selection)
}

#' @export
print.hypergraph_sbm <- function(x, digits = 6, ...) {
  digits <- check_count(digits, "digits", upper = 22)
  cat(sprintf(
    "Hypergraph block model (%s): %s vertices in %d group(s), of size %s\n",
    x$model, format_count(length(x$cluster)), x$k, toString(tabulate(x$cluster, x$k))
  ))
  print(x$selection, digits = digits, row.names = FALSE)
  invisible(x)
}

# The table of probabilities, and the work per vertex, grow as the cube of this.
most_blocks <- 50

check_block_start <- function(start, n) {
  start <- number_groups(check_label_vector(start, "start"))
  if (length(start) != n) {
    abort(
      "`start` has ", format_count(length(start)), " labels for ", format_count(n), " vertices. ",
      "Give one label per vertex, and give `n` if the last vertices are in no edge."
    )
  }
  if (max(start) > most_blocks) {
    abort("`start` has ", max(start), " groups. Merge them into at most ", most_blocks, ".")
  }
  start
}

block_counts_to_try <- function(k, start, n) {
  if (is.null(check_present(k, "k"))) {
    return(if (is.null(start)) seq_len(min(5, n)) else max(start))
  }
  k <- sort(unique(check_each_count(k, "k", upper = min(n, most_blocks))))
  if (!is.null(start) && !identical(k, max(start))) {
    abort("`start` has ", max(start), " group(s), but `k` is ", describe(k), ". Leave `k` out.")
  }
  k
}

final_bound <- function(fit) fit$bound[length(fit$bound)]

best_block_fit <- function(graph, k, start, control) {
  fit_from <- function(groups) {
    with_context(cpp_fit_block_model(
      graph$edges, groups, k, control$model == "affiliation", control$iterations, control$tolerance
    ), "Cannot fit the block model")
  }
  best <- fit_from(start)
  for (restart in seq_len(if (k > 1) control$restarts else 0)) {
    fit <- fit_from(sample.int(k, graph$n, replace = TRUE))
    if (final_bound(fit) > final_bound(best)) best <- fit
  }
  best
}

icl_penalty <- function(k, n, model) {
  probabilities <- if (model == "full") choose(k + 2, 3) else pmin(k, 2)
  ((k - 1) * log(n) + probabilities * lchoose(n, 3)) / 2
}

new_hypergraph_sbm <- function(fit, model, selection) {
  k <- ncol(fit$posterior)
  cluster <- max.col(fit$posterior, "first")
  ranked <- order(-tabulate(cluster, k), match(seq_len(k), cluster))
  structure(list(
    cluster = match(cluster, ranked), k = k, model = model,
    posterior = fit$posterior[, ranked, drop = FALSE], proportions = fit$proportions[ranked],
    probabilities = array(fit$probabilities, c(k, k, k))[ranked, ranked, ranked, drop = FALSE],
    bound = fit$bound, converged = fit$converged, selection = selection
  ), class = "hypergraph_sbm")
}
