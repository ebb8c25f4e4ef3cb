// What the density, the fit and the shaping of a line's noise share.
#pragma once

#include "core/model/line.h"

namespace lineclust {

/// The log density of the residuals. It sets the robust weights.
Vector log_noise(const Line& line, Placement& placement);

/// A wander could undo what a constraint fixes.
inline bool may_wander(const Line& line) {
  return line.dim() == 1 && line.has_ends() && line.anchors > line.dim();
}

/// How much each row counts for the flat of a line that wanders. That follows the curve along its
/// whole length: it is not the tangent where the points are most crowded or most precise, and a
/// hook at an end does not tilt it.
Vector weight_in_flat(const Line& line, const Eigen::Ref<const Vector>& positions);

/// The share of the members that is left to estimate the noise.
double freedom_of(const Line& line);

/// Those of generalised least squares, for groups with random effects.
Sums sums_with_effects(const Line& line, const Rows& rows, const Vector& weights,
                       const Frame& frame);

/// Holds the noise to this size in the user's units.
void limit_noise(Line& line, double most, const Frame& wide);

}  // namespace lineclust
