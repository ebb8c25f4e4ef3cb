#include "core/prepare/orientation.h"

#include <cmath>

#include "core/support/rows.h"

namespace lineclust {

Matrix orientation_of(const Matrix& standard, bool reorder) {
  // A sum below this, for each row, is 0 but for rounding.
  constexpr double kSymmetric = 1e-9;
  const Index p = standard.cols();
  // Bounded, so that no wild value decides.
  const Matrix values = standard.array() / (1 + standard.array().abs());
  const Vector sizes = values.cwiseAbs2().rowwise().sum();
  const RowList order = reorder ? order_of(values.cwiseAbs2().transpose() * sizes) : row_range(p);

  // A skewed column shows its own sign. A symmetric one takes it from those that have theirs.
  Vector signs = Vector::Zero(p), settled_sum = Vector::Zero(values.rows());
  for (int pass = 0; pass < 3; ++pass) {
    for (const Index c : order) {
      if (signs[c] != 0) continue;
      const double lean = values.col(c).dot(pass == 0 ? sizes : settled_sum) / values.rows();
      if (std::abs(lean) < kSymmetric && pass < 2) continue;
      signs[c] = lean < -kSymmetric ? -1 : 1;
      settled_sum += signs[c] * values.col(c);
    }
  }
  Matrix orientation = Matrix::Zero(p, p);
  for (Index r = 0; r < p; ++r) orientation(r, order[r]) = signs[order[r]];
  return orientation;
}

}  // namespace lineclust
