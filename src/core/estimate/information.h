// The covariance of fitted hyperplanes when the labels are unknown.
#pragma once

#include "core/model/model.h"
#include "core/support/executor.h"

namespace lineclust {

/// Line j is the set of working points x with equations(0, j) + equations.col(j).tail(p) . x = 0.
struct Uncertainty {
  Matrix equations;  ///< (p + 1) x k
  /// Of each line's equation, (p + 1) x (p + 1); NaN if the data do not determine it.
  std::vector<Matrix> covariances;
  Matrix joint;    ///< of all the equations, one after another; empty for very many lines
  Vector freedom;  ///< the degrees of freedom of each line's noise level
  Matrix odds;     ///< of the later lines' log odds against the first, if the data determine it
};

/// Every line must be a hyperplane.
Uncertainty uncertainty_of(const Table& table, const Model& model, const Executor& executor);

}  // namespace lineclust
