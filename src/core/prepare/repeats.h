// Points that were each measured several times, far more precisely than they keep to their line.
// Like equal rows, such a clump is one draw: in full, any two of them would make a sharp line.
#pragma once

#include "core/prepare/sample.h"

namespace lineclust {

/// One row for each clump, if most rows of a search_sample() are in tight ones that are not flats
/// of this `dim` themselves, and if that leaves at least `least` rows. Otherwise the sample itself.
Sample without_repeats(Sample sample, Index dim, Index least);

}  // namespace lineclust
