// What only flats have: ends, gaps, and exact columns.
#pragma once

#include "core/model/line.h"

namespace lineclust {

/// Fits the spread anew, to members among which some are far out. It is still described by that of
/// the others.
void stretch_to(Line& line, const Points& points, const Vector& weights, const Frame& frame);

/// The heaviest stretch of firm members with no gap above the frame's limit, and as far again
/// beyond each end.
Interval stretch_without_gap(const Line& line, const Positions& positions, const Frame& frame);

/// The values of `pivot` that are worth a trial.
std::vector<int> other_pivots(const Line& line, const Frame& frame);

}  // namespace lineclust
