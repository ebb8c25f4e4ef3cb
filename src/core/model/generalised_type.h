// A generalised regression, with the plain noise of its family.
//
// The last coordinate of its rows is a value of the linear predictor near the response, less any
// offset. So lines can be proposed for them as for any regression. The density and the fit use the
// `responses` themselves.
#pragma once

#include "core/model/family.h"
#include "core/prepare/frame.h"

namespace lineclust {

/// From its two codes.
Family family_of(const Vector& codes);

/// The table for such lines, from one whose last column is the response. Its `trials` and `offset`
/// may be empty.
Table with_responses(const Table& table, const Vector& family, const Vector& trials,
                     const Vector& offset);

/// Replaces the last column of some `points`, which holds their linear predictors less the offset,
/// by draws of the response. Each has the `noise` of its line, in working units.
void draw_responses(const Table& table, const Frame& frame, const Vector& noise, Random& random,
                    Matrix& points);

}  // namespace lineclust
