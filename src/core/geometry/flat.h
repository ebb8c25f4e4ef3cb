// Lines, planes and higher flats, and their least squares fit.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace lineclust {

struct Flat {
  Vector centre;  ///< p
  Matrix basis;   ///< p x dim, orthonormal

  Index dim() const { return basis.cols(); }

  /// n x dim: where each point projects, from the centre.
  Matrix along(const Points& points) const;

  /// n x p: each point less its projection. `coordinates` is along(points).
  Matrix residuals(const Points& points, const Matrix& coordinates) const;

  Vector squared_distance(const Points& points) const;
};

/// Gram-Schmidt. A column that depends on the earlier ones is replaced by one that does not.
void orthonormalise(Matrix& basis);

/// The weighted mean and covariance of some points.
struct Moments {
  Vector mean;
  Matrix covariance;
};

/// The weights must have a positive sum.
Moments weighted_moments(const Points& points, const Vector& weights);

/// The flat with the least weighted sum of squared distances. Its axes are the principal ones.
Flat fit_flat(const Points& points, const Vector& weights, Index dim);

/// The flat through some rows, centred on their mean; its dimension is one less than their number.
Flat flat_through(const Points& points, const RowList& rows);

/// The displacements of the points from the `centre`, times the `map`.
Matrix mapped_about(const Vector& centre, const Points& points, const Matrix& map,
                    Matrix spare = {});

/// The squared length of each row.
Vector squared_lengths(const Matrix& rows);

Matrix select_rows(const Points& points, const RowList& rows);

}  // namespace lineclust
