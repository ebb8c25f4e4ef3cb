// How the points of a flat are spread along one of its axes.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace lineclust {

/// A density on the real line: a normal one, or steps with exponential tails. One step is an even
/// spread; more follow a gap, a skew, or points piled up at a crossing.
struct Profile {
  double mean = 0, sd = 1;
  std::vector<double> knots;             ///< ascending; empty for a normal density
  std::vector<double> log_heights;       ///< one per pair of successive knots
  double left_tail = 0, right_tail = 0;  ///< the distance over which each tail falls by 1 / e

  void add_log_density(const Eigen::Ref<const Vector>& positions, Eigen::Ref<Vector> total) const;

  /// The cost in log likelihood of the steps after the first, for a flat of `mass` points.
  double penalty(double mass) const;
};

/// The best profile by penalised likelihood. `grain` > 0 is the finest detail worth resolving.
Profile fit_profile(const Eigen::Ref<const Vector>& positions, const Vector& weights, double grain);

}  // namespace lineclust
