// A regression: the last coordinate, given the others.
#pragma once

#include "core/model/line.h"

namespace lineclust {

class RegressionType : public LineType {
 public:
  bool has_ends() const final { return false; }
  void aim(Line& line, const Matrix& scatter, double precision, const Frame& frame) const final;
  void shape_spread(Line& line, const Rows& rows, Vector& weights, const Frame& frame,
                    Placement& placement, std::optional<Positions>& first) const final;
  Matrix normals(const Line& line) const final { return line.across(); }
  Matrix readout(const Line& line) const final;
  Vector first_axis(const Line& line) const final;
  double spread(const Line& line, Index axis, const Matrix& covariance,
                const Frame& frame) const final;
  double length(const Line& line) const final;
  Vector rounding(const Line& line, const Vector& variances, const Frame& frame) const final;
};

/// The intercept, and then the slopes.
Vector equation_of(const Line& line);
void set_equation(const Eigen::Ref<const Vector>& equation, Line& line);

}  // namespace lineclust
