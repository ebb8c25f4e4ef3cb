// Conversions between R and the core, shared by the glue files.
#pragma once

#include <Rcpp/Light>

#include "core/support/executor.h"
#include "core/support/instructions.h"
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

/// Lets R raise a pending interrupt or time limit, each as its own condition, and unwinds the C++
/// stack on the way to its handler. Rcpp::checkUserInterrupt() would turn both into interrupts.
inline void poll_r() {
  Rcpp::unwindProtect([] {
    R_CheckUserInterrupt();
    return R_NilValue;
  });
}

inline void follow_instruction_option() {
  const std::vector<InstructionSet> sets = available_instruction_sets();
  std::size_t position = sets.size();
  if (Rf_GetOption1(Rf_install("lineclust.instructions")) != R_NilValue) {
    const Rcpp::Function checked("instruction_set", Rcpp::Environment::namespace_env("lineclust"));
    position = Rcpp::as<std::size_t>(checked());
  }
  chosen_instructions = sets.at(position - 1);
}

/// An executor that Ctrl-C and setTimeLimit() stop, for work on the instruction set of the options.
inline Executor interruptible(int threads) {
  follow_instruction_option();
  return Executor(threads, poll_r);
}

/// A stream seeded from R's, so that it follows set.seed().
inline Random random_from_r() {
  const auto half = [] { return static_cast<std::uint64_t>(R::unif_rand() * 0x1p32); };
  const std::uint64_t high = half();
  return Random(high << 32U | half());
}

}  // namespace lineclust
