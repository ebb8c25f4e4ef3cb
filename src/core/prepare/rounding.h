// The step that a column's values were rounded to.
#pragma once

#include "core/support/rows.h"

namespace lineclust {

struct Rounding {
  double step = 0;         ///< its mean over the values, as some may be rounded more than others
  double lattice = 0;      ///< a step that all of them keep to
  bool tied = false;       ///< whether values repeat, as they would if the step were coarse
  bool heaped = false;     ///< whether several values are far more common than their neighbours
  bool irregular = false;  ///< whether the values are a few levels that no rounding would give
};

Rounding rounding_of(const Vector& ascending);

/// 1 for each value that occurs once.
Vector single_values(const Eigen::Ref<const Vector>& values);

}  // namespace lineclust
