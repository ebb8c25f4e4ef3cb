// A direction that the user gave, and that every flat holds.
#pragma once

#include "core/prepare/frame.h"

namespace lineclust {

/// The scatter whose best flat is the best one for `scatter` among those that hold the frame's
/// direction. The points are projected along that direction, and then spread widely in it.
Matrix directed(const Matrix& scatter, double precision, const Frame& frame);

}  // namespace lineclust
