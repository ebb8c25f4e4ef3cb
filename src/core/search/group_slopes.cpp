#include "core/search/group_slopes.h"

namespace lineclust {

Matrix group_slopes(const Rows& rows, const Vector& residuals) {
  // Added to a predictor's scatter, so that one that hardly varies in a group has a slope near 0.
  constexpr double kShrinkage = 1;
  Matrix slopes = Matrix::Zero(rows.size(), rows.points.cols() - 1);
  for_each_run(rows.group, [&](Index first, Index size) {
    for (Index c = 0; c < slopes.cols(); ++c) {
      const auto values = rows.points.col(c).segment(first, size);
      const Vector centred = values.array() - values.mean();
      slopes.col(c)
          .segment(first, size)
          .setConstant(centred.dot(residuals.segment(first, size)) /
                       (centred.squaredNorm() + kShrinkage));
    }
  });
  return slopes;
}

}  // namespace lineclust
