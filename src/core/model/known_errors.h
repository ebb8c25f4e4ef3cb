// The errors that the user gave for each row. Those of two columns may be correlated.
#pragma once

#include "core/prepare/sample.h"

namespace lineclust {

/// For each row: the covariance of its errors as two linear forms in working coordinates see them,
/// on average over the columns of `a` and `b`.
Vector error_covariances(const Rows& rows, const Frame& frame, const Matrix& a, const Matrix& b);

/// The weighted sum of the rows' covariance matrices, in working coordinates.
Matrix summed_errors(const Rows& rows, const Frame& frame, const Vector& weights);

/// Adds a draw of the table's errors to points in the user's units.
void add_errors(const Table& table, Random& random, Matrix& points);

}  // namespace lineclust
