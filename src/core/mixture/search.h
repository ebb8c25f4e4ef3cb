// The search over mixtures: it keeps the best of each size, and moves between neighbouring sizes.
#pragma once

#include <functional>
#include <map>

#include "core/mixture/proposals.h"

namespace lineclust {

/// Told what a fit is doing, on the calling thread: the points in use and the best k so far.
using Progress = std::function<void(Index points, int k)>;

/// The best mixtures found.
struct Shortlist {
  Mixture chosen;
  std::vector<Mixture> by_k;  ///< the best for each k tried, ascending
};

/// Grows, shrinks and varies the mixtures near the best, until none of that improves it. With no
/// `starts` it begins from nothing.
Shortlist search(const Problem& problem, std::vector<Mixture> starts, Random& random,
                 const Progress& progress);

}  // namespace lineclust
