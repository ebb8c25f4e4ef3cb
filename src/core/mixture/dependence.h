// Which columns have anything to do with the others.
#pragma once

#include "core/mixture/mixture.h"

namespace lineclust {

/// For each column, whether rank tests find it related to some other column.
std::vector<bool> related_columns(const Sample& sample);

/// Whether the mixture only tiles a cloud of independent columns with fat flats. The likelihood
/// cannot tell, because a flat with enough noise fits any bell.
bool is_structureless(const Sample& sample, const Mixture& mixture);

}  // namespace lineclust
