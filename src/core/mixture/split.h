// Ways to make two flats of one component.
#pragma once

#include "core/mixture/proposals.h"

namespace lineclust {

struct Split {
  int parent = 0;
  std::vector<Component> parts;  ///< two: the first of the parent's dimension
  double gain = 0;               ///< in score, on the parent's own points
};

/// Splits of each component, each tried by a short run of EM on that component's points alone.
/// The second part has dimension `dim`.
std::vector<Split> try_splits(const Problem& problem, const Mixture& mixture,
                              const Matrix& probability, Index dim, Random& random);

}  // namespace lineclust
