// The step that a column's values were rounded to.
#pragma once

#include "core/support/rows.h"

namespace lineclust {

struct Rounding {
  double step = 0;
  bool tied = false;    ///< whether values repeat, as they would if the step were coarse
  bool heaped = false;  ///< whether several values are far more common than their neighbours
};

Rounding rounding_of(const Vector& ascending);

}  // namespace lineclust
