// Rough ways to share some rows among new lines. None needs to be good, since a bad one loses.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

enum class Cut {
  kAcross,    ///< into bands side by side
  kLayers,    ///< into as many parallel bands as part them best
  kAlong,     ///< into stretches end to end
  kRanks,     ///< by their order among the rows that share a value of some column
  kColumn,    ///< by their values in the one column that parts them best
  kWhitened,  ///< by k-means, once they are stretched to be round
  kFaces,     ///< among the faces of the hypergraph that together hold the most rows
};

/// Up to k flats of this `dim` and `form` for some rows.
std::vector<Line> cut_into(const Sample& sample, const Share& share, Index dim, int k, Cut cut,
                           Form form, Random& random);

/// How many rows typically share a value, in the column that has the fewest values.
int rows_at_a_level(const Sample& sample);

/// How many values that column has; 0 for regressions, which cannot stand upright at each.
int count_levels(const Sample& sample);

}  // namespace lineclust
