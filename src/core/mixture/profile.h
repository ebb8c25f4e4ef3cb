// How the points of a flat are spread along one of its axes.
#pragma once

#include <vector>

#include "core/mixture/pile.h"

namespace lineclust {

/// A density on the real line: a normal one, or steps with a tail at each end. One step is an even
/// spread, and more follow a gap or a skew. A single step may be multiplied by a pile.
struct Profile {
  double mean = 0, sd = 1;
  std::vector<double> knots;             ///< ascending; empty for a normal density
  std::vector<double> log_heights;       ///< one per pair of successive knots
  double left_tail = 0, right_tail = 0;  ///< the scale of each tail
  bool normal_tails = false;             ///< half normal, and not exponential
  Pile pile;

  /// Makes the steps one, multiplied by a pile that lies between the ends. The tails must be
  /// exponential.
  void set_pile(const Pile& new_pile);

  void add_log_density(const Eigen::Ref<const Vector>& positions, Eigen::Ref<Vector> total) const;

  /// The cost in log likelihood of all but its mean and spread, for a flat of `mass` points.
  double penalty(double mass) const;
};

/// A step has a height and a place; the place is searched for, which costs more than a parameter.
double step_penalty(double mass);

/// The best profile by penalised likelihood. `grain` > 0 is the finest detail that the data
/// resolve, and `blur` > 0 is the noise along the axis.
Profile fit_profile(const Eigen::Ref<const Vector>& positions, const Vector& weights, double grain,
                    double blur);

}  // namespace lineclust
