#include "core/estimate/shared_terms.h"

namespace lineclust {

Matrix beyond_own_terms(Matrix scatter, double precision, const Frame& frame) {
  const Vector least = aliasing_limits(scatter, precision);
  for (Index a = 0; a < frame.shared.size(); ++a) {
    if (frame.shared[a] > 0) continue;
    const Vector column = scatter.col(a);
    if (column[a] > least[a]) scatter -= column * column.transpose() / column[a];
    scatter.col(a).setZero();
    scatter.row(a).setZero();
  }
  return scatter;
}

Matrix with_shared_terms(const Matrix& scatter, double precision, const Constraint& constraint,
                         const Frame& frame) {
  return scatter - beyond_own_terms(scatter, precision, frame) +
         precision / constraint.precision * constraint.scatter;
}

}  // namespace lineclust
