// Matches new lines with the classes of the labelled rows.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

/// Gives each of the `classes` the `added` line which suits its rows best, or failing that a new
/// flat of this `dim`.
void assign_classes(const Sample& sample, Index dim, std::vector<int> classes,
                    std::vector<Line>& added);

}  // namespace lineclust
