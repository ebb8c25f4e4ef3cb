// How the points of a flat are spread along one of its axes, in formats 1 and 2.
#pragma once

#include "core/legacy/pile.h"
#include "core/model/component.h"

namespace lineclust::legacy {

constexpr double kHalfNormalArea = 1.2533141373155;  // sqrt(pi / 2)

/// The density under which asinh((position - from) / width) is normal.
struct Trail {
  double from = 0;
  double width = 0;  ///< negative for a trail towards lower positions, and 0 for none
  double mean = 0, sd = 1;
};

/// A density on the real line: a normal one, a trail, or steps with a tail at each end. One step is
/// an even spread, and more follow a gap. A single step may be multiplied by a pile.
struct Profile {
  double mean = 0, sd = 1;
  std::vector<double> knots;             ///< ascending; empty unless there are steps
  std::vector<double> log_heights;       ///< one per pair of successive knots
  double left_tail = 0, right_tail = 0;  ///< the scale of each tail
  bool normal_tails = false;             ///< half normal, and not exponential
  Pile pile;
  Trail trail;
  Interval window{-kInfinity, kInfinity};  ///< no point beyond it belongs to the flat

  void add_log_density(const Eigen::Ref<const Vector>& positions, Eigen::Ref<Vector> total) const;

  double draw(Random& random) const;

  int parameters() const;

  void archive(Archive& archive);
};

}  // namespace lineclust::legacy
