// Glue for the spectral step and its refinement.
#include "core/geometry/flat.h"
#include "core/spectral/eigenvectors.h"
#include "core/spectral/kmeans.h"
#include "core/spectral/sampled_spectral.h"
#include "glue.h"

using namespace lineclust;

// `w` is a square matrix of integers or doubles.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_leading_eigenpairs(SEXP w, int k) {
  const Executor executor = interruptible(1);
  const Eigenpairs pairs = TYPEOF(w) == INTSXP
                               ? leading_eigenpairs(INTEGER(w), Rf_nrows(w), k, executor)
                               : leading_eigenpairs(REAL(w), Rf_nrows(w), k, executor);
  return Rcpp::List::create(Rcpp::_["values"] = to_r(pairs.values),
                            Rcpp::_["vectors"] = to_r(pairs.vectors));
}

// Compares in place: isSymmetric() would make several copies of a matrix that may barely fit.
// [[Rcpp::export(rng = false)]]
bool cpp_is_symmetric(SEXP w, double tolerance) {
  const Index n = Rf_nrows(w);
  const auto within = [&](const auto& m) {
    return (m.template cast<double>() - m.transpose().template cast<double>())
               .cwiseAbs()
               .maxCoeff() <= tolerance;
  };
  return TYPEOF(w) == INTSXP ? within(Eigen::Map<const Counts>(INTEGER(w), n, n))
                             : within(Eigen::Map<const Matrix>(REAL(w), n, n));
}

// [[Rcpp::export]]
Rcpp::IntegerVector cpp_kmeans(Rcpp::NumericMatrix rows, int k, int restarts) {
  Random random = random_from_r();
  const Labels labels = kmeans(view(rows), k, restarts, random, interruptible(1)).array() + 1;
  return {labels.data(), labels.data() + labels.size()};
}

// Of `threshold` and `theta`, one or both are NA.
// [[Rcpp::export]]
Rcpp::List cpp_sampled_spectral(Rcpp::NumericMatrix x, int k, int dim, int faces, double threshold,
                                double theta, int restarts, int threads) {
  SampledOptions options;
  options.faces = faces;
  if (!std::isnan(threshold)) options.threshold = threshold;
  if (!std::isnan(theta)) options.quantile = theta;
  options.restarts = restarts;
  Random random = random_from_r();
  const SampledPartition found =
      sampled_spectral(view(x), k, dim, random, interruptible(threads), options);

  const Labels labels = found.labels.array() + 1;
  Rcpp::IntegerMatrix rows(static_cast<int>(found.faces.size()), dim + 1);
  for (int f = 0; f < rows.nrow(); ++f) {
    for (int c = 0; c <= dim; ++c) rows(f, c) = static_cast<int>(found.faces[f][c] + 1);
  }
  return Rcpp::List::create(
      Rcpp::_["cluster"] = Rcpp::IntegerVector(labels.data(), labels.data() + labels.size()),
      Rcpp::_["eigenvalues"] = to_r(found.embedding.values),
      Rcpp::_["embedding"] = to_r(found.embedding.vectors), Rcpp::_["faces"] = rows,
      Rcpp::_["threshold"] = found.threshold,
      Rcpp::_["unplaced"] = static_cast<int>(found.unplaced));
}

// The mean and the first `dim` principal axes of the rows of x.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_principal_flat(Rcpp::NumericMatrix x, int dim) {
  const Flat flat = fit_flat(view(x), Vector::Ones(x.nrow()), dim);
  return Rcpp::List::create(Rcpp::_["centre"] = to_r(flat.centre),
                            Rcpp::_["basis"] = to_r(flat.basis));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_flat_distance(Rcpp::NumericMatrix x, Rcpp::NumericVector centre,
                                      Rcpp::NumericMatrix basis) {
  const Flat flat{view(centre), view(basis)};
  return to_r(Vector(flat.squared_distance(view(x)).cwiseSqrt()));
}
