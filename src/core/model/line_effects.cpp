// The sums of a regression whose groups have random effects.
#include "core/model/residuals.h"

namespace lineclust {

Sums sums_with_effects(const Line& line, const Rows& rows, const Vector& weights,
                       const Frame& frame) {
  Sums sums;
  sums.count = sums.robust = weights.sum();
  if (!(sums.count > std::sqrt(kTiny))) return {};
  const Grouping grouping(rows, frame, line.effects, line.sigma);
  const Index p = rows.points.cols();
  const Vector about = weighted_moments(rows.points, weights).mean;
  Matrix columns = Matrix::Ones(rows.size(), p + 1);
  columns.leftCols(p) = rows.points.rowwise() - about.transpose();
  const Matrix products = grouping.products(columns, weights);
  if (!(products(p, p) > 0)) return {};
  const Vector shift = products.col(p).head(p) / products(p, p);
  sums.precision = products(p, p) / square(line.sigma);
  sums.moments = {about + shift,
                  products.topLeftCorner(p, p) / products(p, p) - shift * shift.transpose()};
  sums.effects = {grouping, line.sigma, line.project(rows.points).col(line.axes()), weights};
  return sums;
}

}  // namespace lineclust
