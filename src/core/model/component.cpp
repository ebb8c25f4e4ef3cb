#include "core/model/component.h"

#include "core/geometry/flat.h"

namespace lineclust {
namespace {

/// log Gamma(twice / 2). std::lgamma() writes to a global, so threads avoid it.
double log_gamma_of_half(Index twice) {
  double product = twice % 2 == 1 ? std::sqrt(kPi) : 1;
  for (Index below = twice - 2; below > 0; below -= 2) product *= below / 2.0;
  return std::log(product);
}

}  // namespace

double student_log_constant(double freedom, Index dims) {
  const auto whole = static_cast<Index>(freedom);
  return log_gamma_of_half(whole + dims) - log_gamma_of_half(whole) -
         dims * std::log(freedom * kPi) / 2;
}

double user_noise(double sigma, const Matrix& directions, const Matrix& basis, const Vector& normal,
                  const Frame& frame) {
  const Index used = frame.used();
  if (frame.regression) return sigma * frame.scale[used - 1];
  const double largest = frame.scale.head(used).maxCoeff();
  const Vector scale = frame.scale.head(used) / largest;
  // A hyperplane's normal gives it with no subtraction, however far apart the columns' units are.
  if (normal.size() > 0) {
    return sigma * largest /
           (frame.column_map().transpose() * normal)
               .cwiseQuotient(scale.cwiseMax(std::numeric_limits<double>::min()))
               .stableNorm();
  }
  Matrix to_user = frame.inverse_metric;
  if (frame.axes.size() > 0) to_user = Matrix(frame.axes.leftCols(frame.kept())) * to_user;
  to_user = scale.asDiagonal() * to_user;
  Matrix axes = to_user * basis;
  orthonormalise(axes);
  const Matrix noise = to_user * directions;
  return sigma * largest * (noise - axes * Matrix(Matrix(axes.transpose()) * noise)).norm() /
         std::sqrt(basis.rows() - basis.cols());
}

}  // namespace lineclust
