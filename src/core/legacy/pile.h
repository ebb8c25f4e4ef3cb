// Points that pile up at one place on a line, as they do at the crossing in the paper's model.
#pragma once

#include "core/support/types.h"

namespace lineclust::legacy {

/// The power law |u - at|^(rho - 1), blurred by normal noise. It is not normalised.
struct Pile {
  double at = 0;
  double rho = 1;  ///< 1 is an even spread, and no pile
  double blur = 1;

  void add_log_height(const Eigen::Ref<const Vector>& positions, Eigen::Ref<Vector> total) const;
};

}  // namespace lineclust::legacy
