// Where several lines end together their points crowd and bend, and one thick piece takes them all.
#pragma once

#include "core/group/group.h"
#include "core/model/heap.h"

namespace lineclust {

/// The lines that a heap lies across, if it mostly keeps to their bands.
std::vector<int> lines_under(const Sample& sample, const Groups& groups, const Group& heap);

/// Shares out each such piece among the lines that end in it, each point to the nearest.
void share_junctions(const Problem& problem, Cut& cut);

}  // namespace lineclust
