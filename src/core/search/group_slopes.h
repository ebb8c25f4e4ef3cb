// What tells groups apart when each has its own level: how its residuals change within it.
#pragma once

#include "core/prepare/sample.h"

namespace lineclust {

/// n x predictors: for each row, the slope of the residuals on each predictor within its group.
Matrix group_slopes(const Rows& rows, const Vector& residuals);

}  // namespace lineclust
