#include "core/geometry/symmetric_eigen.h"

#include <Eigen/Eigenvalues>
#include <cmath>

namespace lineclust {
namespace {

/// std::hypot() is slow, and needed only where the squares leave the range of doubles.
double length_of(double x, double y) {
  const double squares = x * x + y * y;
  return std::isnormal(squares) ? std::sqrt(squares) : std::hypot(x, y);
}

/// The closed form: lines in the plane need this thousands of times a fit.
Eigenpairs planar_eigen(double xx, double xy, double yy) {
  const double half_gap = (xx - yy) / 2, radius = length_of(half_gap, xy);
  double x = half_gap >= 0 ? half_gap + radius : xy, y = half_gap >= 0 ? xy : radius - half_gap;
  const double length = length_of(x, y);
  x = length > 0 ? x / length : 1;
  y = length > 0 ? y / length : 0;
  Eigenpairs pairs{Vector(2), Matrix(2, 2)};
  pairs.values << (xx + yy) / 2 + radius, (xx + yy) / 2 - radius;
  pairs.vectors << x, -y, y, x;
  return pairs;
}

}  // namespace

Eigenpairs symmetric_eigen(const Matrix& matrix) {
  if (matrix.rows() == 1) return {matrix.col(0), Matrix::Ones(1, 1)};
  if (matrix.rows() == 2) return planar_eigen(matrix(0, 0), matrix(1, 0), matrix(1, 1));
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

Matrix pseudo_inverse(const Matrix& matrix) {
  const Eigenpairs pairs = symmetric_eigen(matrix);
  const Vector inverse = (pairs.values.array() > 1e-12 * std::abs(pairs.values[0]))
                             .select(pairs.values.cwiseInverse(), 0);
  return Matrix(pairs.vectors * inverse.asDiagonal()) * Matrix(pairs.vectors.transpose());
}

Vector eliminate(Matrix& scatter, Index count, const Vector& least) {
  const Index p = scatter.rows();
  Vector skipped = Vector::Zero(count);
  for (Index a = 0; a < count; ++a) {
    skipped[a] = !(scatter(a, a) > least[a]);
    for (Index b = a + 1; b < p && skipped[a] == 0; ++b)
      scatter.col(b).tail(p - b) -= scatter(b, a) / scatter(a, a) * scatter.col(a).tail(p - b);
  }
  return skipped;
}

Vector coefficients_of(const Matrix& eliminated, const Vector& skipped, Index count, Index target) {
  Vector solution = Vector::Zero(count);
  for (Index a = count - 1; a >= 0; --a) {
    if (skipped[a] > 0) continue;
    const Index later = count - a - 1;
    const double explained = eliminated.col(a).segment(a + 1, later).dot(solution.tail(later));
    solution[a] = (eliminated(target, a) - explained) / eliminated(a, a);
  }
  return solution;
}

}  // namespace lineclust
