// How coarsely a column was recorded. No line may be thinner than its data can resolve.
#pragma once

#include "core/support/rows.h"

namespace lineclust {

/// The rounding step of one column of the points, whose values less the wild ones are `ascending`.
/// It is 0 for exact values.
double rounding_step(const Points& points, Index column, const Vector& ascending);

/// Whether several values are each far more common than those around them, as round numbers are.
/// One such value alone may well be a line.
bool is_heaped(const Vector& ascending);

/// The factors on the weights that level the heaps of a standard column, rounded to `step`. That
/// people favour round values says nothing about the lines, and a search would spend pieces on it.
/// A line that does run along one value keeps enough weight to be found.
Vector levelling(const Vector& values, const Vector& weights, double step);

}  // namespace lineclust
