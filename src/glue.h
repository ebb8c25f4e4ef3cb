// Conversions between R and the core, shared by the glue files.
#pragma once

#include <Rcpp/Light>

#include "core/support/executor.h"
#include "core/support/random.h"

namespace lineclust {

inline Eigen::Map<const Matrix> view(const Rcpp::NumericMatrix& x) {
  return {x.begin(), x.nrow(), x.ncol()};
}

inline Eigen::Map<const Vector> view(const Rcpp::NumericVector& x) { return {x.begin(), x.size()}; }

inline Rcpp::NumericMatrix to_r(const Matrix& x) {
  return {static_cast<int>(x.rows()), static_cast<int>(x.cols()), x.data()};
}

inline Rcpp::NumericVector to_r(const Vector& x) { return {x.data(), x.data() + x.size()}; }

/// An executor that Ctrl-C stops.
inline Executor interruptible(int threads) {
  return Executor(threads, [] { Rcpp::checkUserInterrupt(); });
}

/// A stream seeded from R's, so that it follows set.seed().
inline Random random_from_r() {
  const auto half = [] { return static_cast<std::uint64_t>(R::unif_rand() * 0x1p32); };
  const std::uint64_t high = half();
  return Random(high << 32U | half());
}

}  // namespace lineclust
