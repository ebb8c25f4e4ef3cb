// The components of fits that were saved in formats 1 and 2. They can be evaluated and drawn from,
// and are never fitted. In format 2 a line is a group of such pieces, and one more for its
// equation.
#pragma once

#include "core/model/component.h"

namespace lineclust::legacy {

/// A blank piece of the kind "flat", "regression", "cloud" or "format 1".
std::shared_ptr<Component> piece_of_kind(const std::string& kind);

}  // namespace lineclust::legacy
