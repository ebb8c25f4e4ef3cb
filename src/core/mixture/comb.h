// Many parallel flats at once.
#pragma once

#include "core/mixture/proposals.h"

namespace lineclust {

/// Mixtures with one hyperplane for each of several parallel ridges of points, that beat `rival`.
/// The ridges are sought parallel to each proposal, and across each column. Bands that fill the box
/// gain nothing one at a time: the background must stay for the rest, and it wastes the gaps.
std::vector<Mixture> combs(const Problem& problem, const std::vector<Component>& proposals,
                           const Mixture& rival);

}  // namespace lineclust
