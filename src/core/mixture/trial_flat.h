// A quick trial of one more flat, with the mixture held still.
#pragma once

#include <limits>

#include "core/geometry/flat.h"
#include "core/mixture/sample.h"

namespace lineclust {

struct TrialFlat {
  Vector weights;  ///< of each point of the sample; empty if the flat found too few
  double gain = -std::numeric_limits<double>::infinity();  ///< in score, roughly
};

/// Grows an even band around `flat`, starting from the `open` points within about `width` of it.
/// `log_density` is the mixture's, which the band competes with for each point.
TrialFlat grow_flat(const Sample& sample, const Vector& log_density, const Vector& open, Flat flat,
                    double width);

}  // namespace lineclust
