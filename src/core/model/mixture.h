// Lines and a background, as the intensity of a Poisson process. Masses need not sum to anything,
// so a few lines can be refitted while the others stay as they are.
#pragma once

#include "core/model/line.h"

namespace lineclust {

/// A fit with no outliers keeps a background that expects this many, so that a wild point that the
/// sample missed, or a new one far from every line, has somewhere to go.
constexpr double kTraceOfOutliers = 1e-3;

/// Outliers that are even over the box.
struct Background {
  double mass = kTraceOfOutliers;
  bool open = false;  ///< whether the mass is estimated
};

/// What all the lines share, in working coordinates.
struct Constraint {
  Vector point;             ///< that they pass through; empty for none
  bool free_point = false;  ///< whether it is estimated
  bool parallel = false;
  Matrix scatter;         ///< pooled, which gives parallel lines their direction; empty before that
  double precision = 0;   ///< the weight of that scatter
  bool directed = false;  ///< whether they hold the frame's direction

  bool any() const { return parallel || directed || free_point || point.size() > 0; }
};

struct Mixture {
  std::vector<Line> lines;
  Background background;
  Constraint constraint;

  int size() const { return static_cast<int>(lines.size()); }
};

}  // namespace lineclust
