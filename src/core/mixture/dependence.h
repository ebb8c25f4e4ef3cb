// Which columns have anything to do with the others.
#pragma once

#include "core/mixture/mixture.h"

namespace lineclust {

/// For each column, whether rank tests find it related to some other column, by `margin` standard
/// deviations more than mere significance.
std::vector<bool> related_columns(const Sample& sample, double margin);

/// Whether the mixture only tiles a cloud of independent columns with fat flats. The likelihood
/// cannot tell, because a flat with enough noise fits any bell.
bool is_structureless(const Sample& sample, const Mixture& mixture);

}  // namespace lineclust
