// Groups that describe the density and are no lines.
#pragma once

#include "core/group/group.h"

namespace lineclust {

/// Marks the groups that are round beside thin lines, or tiny beside long ones.
void mark_clutter(const Problem& problem, Scene scene, Groups& groups);

}  // namespace lineclust
