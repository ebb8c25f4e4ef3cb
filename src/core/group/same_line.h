// When two groups of pieces are one line. It never asks how densely the points lie along a line.
#pragma once

#include "core/group/group.h"

namespace lineclust {

/// Ever surer ways of being one line. A buried group is a detail within a far larger one.
enum class Bond { kNone, kAcrossGap, kClose, kBuried };

/// `rivals` is the number of groups in all, any of which might line up with another by chance.
Bond bond_between(const Problem& problem, const Mixture& mixture, const Group& a, const Group& b,
                  int rivals);

/// From 0 for two groups on one flat, with no gap between, to 1 for two that are well apart.
double distinctness(const Problem& problem, const Mixture& mixture, const Group& a, const Group& b);

}  // namespace lineclust
