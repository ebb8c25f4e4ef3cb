// Glue for residuals, thresholds and the hypergraph. Row numbers are from 1 in R, from 0 below.
#include "core/hypergraph/similarity.h"
#include "core/hypergraph/threshold.h"
#include "glue.h"

using namespace lineclust;

namespace {

Rcpp::IntegerMatrix triples_to_r(const std::vector<Triple>& triples) {
  const auto m = static_cast<int>(triples.size());
  Rcpp::IntegerMatrix rows(m, 3);
  for (int e = 0; e < m; ++e) {
    for (int c = 0; c < 3; ++c) rows(e, c) = triples[e][c] + 1;
  }
  return rows;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_tls_residual(Rcpp::NumericMatrix x, Rcpp::IntegerMatrix triples) {
  const Points points = view(x);
  Rcpp::NumericVector residuals(triples.nrow());
  for (int e = 0; e < triples.nrow(); ++e) {
    residuals[e] = tls_residual(points, {triples(e, 0) - 1, triples(e, 1) - 1, triples(e, 2) - 1});
  }
  return residuals;
}

// [[Rcpp::export(rng = false)]]
double cpp_rounding_residual(Rcpp::NumericMatrix x) { return rounding_residual(view(x)); }

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_instruction_sets() {
  std::vector<std::string> names;
  for (const InstructionSet set : available_instruction_sets()) names.push_back(name_of(set));
  return names;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_tls_similarity(Rcpp::NumericMatrix x, double threshold, int threads) {
  Rcpp::IntegerMatrix similarity = Rcpp::no_init(x.nrow(), x.nrow());
  tls_similarity(view(x), threshold, {similarity.begin(), x.nrow(), x.nrow()},
                 interruptible(threads));
  return similarity;
}

// [[Rcpp::export(rng = false)]]
double cpp_count_hyperedges(Rcpp::NumericMatrix x, double threshold, int threads) {
  return static_cast<double>(count_hyperedges(view(x), threshold, interruptible(threads)));
}

// The share of hyperedges among `count` triples from a fixed stream, which leaves R's untouched.
// [[Rcpp::export(rng = false)]]
double cpp_hyperedge_share(Rcpp::NumericMatrix x, double threshold, int count) {
  Random random(0);
  const std::vector<double> sample = sampled_residuals(view(x), count, random);
  const auto edges = std::upper_bound(sample.begin(), sample.end(), threshold) - sample.begin();
  return static_cast<double>(edges) / count;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_list_hyperedges(Rcpp::NumericMatrix x, double threshold, int count,
                                        int threads) {
  return triples_to_r(list_hyperedges(view(x), threshold, count, interruptible(threads)));
}

// [[Rcpp::export]]
Rcpp::IntegerMatrix cpp_random_triples(int n, int count) {
  Random random = random_from_r();
  std::vector<Triple> triples(count);
  for (Triple& triple : triples) triple = random_triple(n, random);
  return triples_to_r(triples);
}

// [[Rcpp::export(rng = false)]]
double cpp_residual_order_statistic(Rcpp::NumericMatrix x, double rank, int threads) {
  return residual_order_statistic(view(x), static_cast<std::int64_t>(rank), interruptible(threads));
}
