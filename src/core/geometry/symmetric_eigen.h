// The dense symmetric eigenproblem, compiled once for the whole core.
#pragma once

#include "core/support/types.h"

namespace lineclust {

struct Eigenpairs {
  Vector values;   ///< descending
  Matrix vectors;  ///< one orthonormal column per value
};

/// All eigenpairs. Reads the lower triangle.
Eigenpairs symmetric_eigen(const Matrix& matrix);

/// The inverse of a symmetric matrix on the directions where it is clearly positive, and 0 on the
/// others.
Matrix pseudo_inverse(const Matrix& matrix);

/// Gaussian elimination on the first `count` variables of a scatter matrix, in their order. What
/// is left below and to the right of each pivot is the scatter given the variables before it. A
/// variable is skipped, and marked by a 1 in the result, if its pivot is at most its entry of
/// `least`. It reads and writes the lower triangle.
Vector eliminate(Matrix& scatter, Index count, const Vector& least);

/// After eliminate(): the coefficients of variable `target` on the first `count`, and 0 for those
/// that were `skipped`.
Vector coefficients_of(const Matrix& eliminated, const Vector& skipped, Index count, Index target);

}  // namespace lineclust
