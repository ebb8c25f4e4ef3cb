// Many parallel flats at once.
#pragma once

#include <optional>

#include "core/mixture/proposals.h"

namespace lineclust {

/// One component for each ridge of points parallel to the hyperplane `tooth`, if there are several
/// and they beat `rival`. Bands that fill the box gain nothing one at a time: the background must
/// stay for the rest, and it wastes the gaps between them.
std::optional<Mixture> comb_along(const Problem& problem, const Component& tooth,
                                  const Mixture& rival);

}  // namespace lineclust
