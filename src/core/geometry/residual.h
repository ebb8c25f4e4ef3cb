// The total least squares residual of three points: the definition of a hyperedge.
#pragma once

#include <array>

#include "core/support/types.h"

namespace lineclust {

/// Three row numbers, from 0.
using Triple = std::array<int, 3>;

/// The root of the least sum of squared distances from three points to a line, which is the second
/// singular value of the centred points. The order of the three makes no difference to any bit.
double tls_residual(const Points& points, Triple triple);

/// The largest residual that rounding the coordinates to doubles can give collinear points.
double rounding_residual(const Points& points);

}  // namespace lineclust
