// New flats, proposed by the hypergraph of the points that the mixture does not yet explain.
#pragma once

#include <optional>

#include "core/mixture/mixture.h"
#include "core/support/executor.h"

namespace lineclust {

/// What every step of the search needs.
struct Problem {
  const Sample& sample;
  const Options& options;
  const Executor& executor;
};

/// The most promising components to add to the mixture, best first, from heavy faces.
std::vector<Component> propose_components(const Problem& problem, const Mixture& mixture,
                                          const Posterior& posterior, Index dim, Random& random);

/// One component for each cluster of the spectral partition of W, on a subsample drawn with these
/// weights; none if a cluster is too small. Their weights sum to one.
std::vector<Component> spectral_components(const Problem& problem, const Vector& weights,
                                           const std::vector<int>& dims, Random& random);

}  // namespace lineclust
