// Glue for the methods that the paper compares with. Vertices are from 1 in R, from 0 below.
#include "core/baselines/block_model.h"
#include "core/baselines/clique_averaging.h"
#include "core/baselines/gaussian_hypergraph.h"
#include "glue.h"

using namespace lineclust;

namespace {

std::vector<Triple> edges_from_r(const Rcpp::IntegerMatrix& rows) {
  std::vector<Triple> edges(rows.nrow());
  for (int e = 0; e < rows.nrow(); ++e) edges[e] = {rows(e, 0) - 1, rows(e, 1) - 1, rows(e, 2) - 1};
  return edges;
}

}  // namespace

// An m x 3 matrix, or NULL if m would be above `most`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_vertical_hyperedges(Rcpp::NumericMatrix x, double bound, int most, int threads) {
  const auto edges = vertical_hyperedges(view(x), bound, most, interruptible(threads));
  if (!edges) return R_NilValue;
  Rcpp::IntegerMatrix rows(static_cast<int>(edges->size()), 3);
  for (int e = 0; e < rows.nrow(); ++e) {
    for (int c = 0; c < 3; ++c) rows(e, c) = (*edges)[e][c] + 1;
  }
  return rows;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_edge_similarity(Rcpp::IntegerMatrix edges, Rcpp::NumericVector weights,
                                        int n, bool average) {
  const Executor executor = interruptible(1);
  Matrix similarity = pair_sums_of_edges(edges_from_r(edges), view(weights), n, executor);
  if (average) similarity = average_cliques(similarity, executor);
  return to_r(similarity);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_clique_averaging(Rcpp::NumericMatrix x, double scale, int threads) {
  const Executor executor = interruptible(threads);
  const Matrix similarity =
      average_cliques(pair_sums_of_affinities(view(x), scale, executor), executor);
  return to_r(similarity);
}

// `start` is a group from 1 to k for every vertex.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_block_model(Rcpp::IntegerMatrix edges, Rcpp::IntegerVector start, int k,
                               bool affiliation, int iterations, double tolerance) {
  const Labels groups = Eigen::Map<const Labels>(start.begin(), start.size()).array() - 1;
  const BlockModelFit fit = fit_block_model(
      edges_from_r(edges), groups, {k, affiliation, iterations, tolerance}, interruptible(1));
  return Rcpp::List::create(Rcpp::_["posterior"] = to_r(Matrix(fit.posterior.transpose())),
                            Rcpp::_["proportions"] = to_r(fit.proportions),
                            Rcpp::_["probabilities"] = to_r(fit.probabilities),
                            Rcpp::_["bound"] = fit.bounds, Rcpp::_["converged"] = fit.converged,
                            Rcpp::_["log_likelihood"] = fit.labelled_log_likelihood);
}
