// Glue for the spectral step and its refinement.
#include "core/geometry/flat.h"
#include "core/spectral/eigenvectors.h"
#include "core/spectral/kmeans.h"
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

// The principal axis of the rows of x.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_principal_line(Rcpp::NumericMatrix x) {
  const Flat line = fit_flat(view(x), Vector::Ones(x.nrow()), 1);
  return Rcpp::List::create(Rcpp::_["centre"] = to_r(line.centre),
                            Rcpp::_["direction"] = to_r(Vector(line.basis.col(0))));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_line_distance(Rcpp::NumericMatrix x, Rcpp::NumericVector centre,
                                      Rcpp::NumericVector direction) {
  const Flat line{view(centre), view(direction)};
  return to_r(Vector(line.squared_distance(view(x)).cwiseSqrt()));
}
