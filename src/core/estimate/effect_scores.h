// The scores and information of a regression with random effects.
#pragma once

#include "core/model/line.h"

namespace lineclust {

/// The number of distinct entries in the covariance of the effects.
inline Index effect_parameters(const Frame& frame) {
  return frame.effects * (frame.effects + 1) / 2;
}

/// `scores` comes with the members' terms in its first columns. It is given scores that sum within
/// each group to the group's: for the coefficients, the log noise level, and the effects'
/// covariance over the noise's. Adds the information that known labels would give.
void score_with_effects(const Line& line, const Rows& members, const Vector& weights,
                        const Frame& frame, Matrix& scores, Matrix& labelled);

}  // namespace lineclust
