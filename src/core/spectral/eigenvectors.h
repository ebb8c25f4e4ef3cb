// The leading eigenvectors of a similarity matrix.
#pragma once

#include "core/geometry/symmetric_eigen.h"
#include "core/support/executor.h"

namespace lineclust {

/// The k algebraically largest eigenpairs of a symmetric matrix of int or double, repeated
/// eigenvalues included. The matrix is read in place.
template <typename Scalar>
Eigenpairs leading_eigenpairs(const Scalar* matrix, Index n, Index k, const Executor& executor);

}  // namespace lineclust
