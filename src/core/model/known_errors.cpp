#include "core/model/known_errors.h"

namespace lineclust {

Vector error_covariances(const Rows& rows, const Frame& frame, const Matrix& a, const Matrix& b) {
  const Matrix back = frame.column_map().transpose(), left = back * a, right = back * b;
  const Index p = back.rows();
  Vector factors(rows.errors.cols());
  factors.head(p) = left.cwiseProduct(right).rowwise().sum();
  if (factors.size() > p)
    factors[p] = left.row(0).dot(right.row(1)) + left.row(1).dot(right.row(0));
  return rows.errors * Vector(factors / a.cols());
}

Matrix summed_errors(const Rows& rows, const Frame& frame, const Vector& weights) {
  const Vector totals = rows.errors.transpose() * weights;
  const Matrix columns = frame.column_map();
  const Index p = columns.cols();
  Matrix sum = totals.head(p).asDiagonal();
  if (totals.size() > p) sum(0, 1) = sum(1, 0) = totals[p];
  return Matrix(columns * sum) * Matrix(columns.transpose());
}

void add_errors(const Table& table, Random& random, Matrix& points) {
  if (table.errors.size() == 0) return;
  const Index p = points.cols();
  Matrix deviates(points.rows(), p);
  for (Index i = 0; i < deviates.size(); ++i) deviates(i) = random.normal();
  if (table.errors.cols() > p) {
    const auto correlation = table.errors.col(p).array();
    deviates.col(1) = correlation * deviates.col(0).array() +
                      (1 - correlation.square()).sqrt() * deviates.col(1).array();
  }
  points += table.errors.leftCols(p).cwiseProduct(deviates);
}

}  // namespace lineclust
