#include "core/model/direction.h"

namespace lineclust {

Matrix directed(const Matrix& scatter, double precision, const Frame& frame) {
  const Vector& direction = frame.direction;
  const Index p = direction.size();
  // How exact each coordinate is. The position along the direction is read from the exact ones.
  Vector exactness = Vector::Ones(p);
  if (frame.regression) {
    exactness[p - 1] = 0;
  } else if (frame.noise.size() > 0) {
    exactness = (frame.noise.minCoeff() * frame.noise.cwiseInverse()).cwiseAbs2();
  }
  const Vector readout = exactness.cwiseProduct(direction);
  const double length = readout.dot(direction);
  const Matrix projection = Matrix::Identity(p, p) - direction * readout.transpose() / length;
  const Matrix across = projection * Matrix(scatter * Matrix(projection.transpose()));
  // More than the spread in any other direction, even if the members are one point.
  const double widest = 2 * exactness.dot(across.cwiseAbs().rowwise().sum()) + precision;
  return across + widest / length * direction * direction.transpose();
}

}  // namespace lineclust
