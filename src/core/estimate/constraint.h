// The M step for what the lines share: a point, or a direction.
#pragma once

#include "core/model/mixture.h"

namespace lineclust {

/// Estimates the constraint anew from the sums of all the lines.
void update_constraint(const std::vector<Sums>& sums, const Frame& frame, Mixture& mixture);

/// Fits the line's flat and noise to the sums, under the constraint.
void fit_under(const Constraint& constraint, const Sums& sums, const Frame& frame, Line& line);

/// How many more rows a line has than it could pass through exactly.
double spare_rows(const Constraint& constraint, const Line& line);

}  // namespace lineclust
