#include "core/model/regression_type.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {

// The normal equations are solved by elimination in the order of the terms, as lm() does.
void RegressionType::aim(Line& line, const Matrix& scatter, double precision, const Frame&) const {
  const Index d = line.dim();
  Matrix rest = scatter;
  line.aliased = eliminate(rest, d, aliasing_limits(scatter, precision));
  line.anchors = std::max(line.anchors - static_cast<int>(line.aliased.sum()), 1);
  line.basis.row(d) = coefficients_of(rest, line.aliased, d, d);
  line.map.col(1).head(d) = -line.basis.row(d);
}

void RegressionType::shape_spread(Line& line, const Rows& rows, Vector& weights, const Frame& frame,
                                  Placement& placement, std::optional<Positions>& first) const {
  const Index d = line.dim();
  if (d > 1 && line.basis.row(d).norm() > 0) {
    line.map.col(0).head(d) = line.basis.row(d).normalized();
    line.growth = {};
    line.sigma *= std::exchange(line.typical_scale, 1.0);
  }
  for (Index a = 0; a < d; ++a) {
    const auto values = rows.points.col(a);
    line.middle[a] = weights.dot(values) / weights.sum();
    const double squares = weights.dot((values.array() - line.middle[a]).square().matrix());
    line.spread[a] = frame.least_sigma + std::sqrt(squares / weights.sum());
  }
  line.middle[d] -= line.map.col(1).dot(line.middle - line.centre);
  placement = line.place(rows, frame);
  first.emplace(placement.at.col(0), weights);
}

Matrix RegressionType::readout(const Line& line) const {
  return Matrix::Identity(line.dim() + 1, line.dim());
}

Vector RegressionType::first_axis(const Line& line) const {
  return line.basis * Vector(line.map.col(0).head(line.dim()));
}

double RegressionType::spread(const Line&, Index axis, const Matrix& covariance,
                              const Frame& frame) const {
  return std::max(std::sqrt(std::abs(covariance(axis, axis))), frame.least_sigma);
}

double RegressionType::length(const Line& line) const {
  return std::sqrt(line.spread.squaredNorm() / line.dim() +
                   line.spread.cwiseProduct(line.basis.row(line.dim()).transpose()).squaredNorm());
}

Vector RegressionType::rounding(const Line& line, const Vector&, const Frame& frame) const {
  const Index d = line.dim();
  const bool rounded = std::count(line.unrounded.begin(), line.unrounded.end(), d) == 0;
  const double step = frame.least_squares ? 0 : (rounded ? frame.resolution : frame.lattice)[d];
  return Vector::Unit(d + 1, d) * (square(step) / (2 * kPi));
}

const LineType& regression_type() {
  static const RegressionType type;
  return type;
}

Vector equation_of(const Line& line) {
  Vector equation(line.dim() + 1);
  equation << line.map.col(1).dot(line.centre), line.basis.row(line.dim()).transpose();
  return equation;
}

void set_equation(const Eigen::Ref<const Vector>& equation, Line& line) {
  const Index d = line.dim();
  line.basis.row(d) = equation.tail(d);
  line.map.col(1).head(d) = -equation.tail(d);
  for (Vector* point : {&line.centre, &line.middle})
    (*point)[d] = equation[0] + equation.tail(d).dot(point->head(d));
}

}  // namespace lineclust
