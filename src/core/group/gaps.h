// Gaps along a line: those that the user forbids, and those that leave two unrelated fragments.
#pragma once

#include "core/group/group.h"
#include "core/model/model.h"

namespace lineclust {

/// Cuts in two each line that is mostly one gap, and cuts segments at lesser gaps. Any two clumps
/// are in line, so it is for the grouping to say whether they are more so than chance would make
/// them.
Cut part_fragments(const Problem& problem, Scene scene, Cut cut);

/// Makes a line of each stretch between gaps longer than `max_gap`.
Cut cut_at_gaps(const Problem& problem, Cut cut);

bool has_long_gap(const Problem& problem, const Group& group);

/// Holds the lines to the options' limits on all the rows, which may differ from the search's: each
/// keeps its largest stretch, and one that is too thick or too small is dropped.
void apply_limits(const Table& table, const Options& options, const Executor& executor,
                  Model& model);

}  // namespace lineclust
