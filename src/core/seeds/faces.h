// Seeds for new lines, from the hypergraph of some of the points.
//
// A hyperedge for flats of dimension d is a set of d + 2 points that are nearly on one. A face is a
// set of d + 1 points, which fix a flat, and its weight is the number of hyperedges that hold it:
// for lines, an entry of the paper's W. A face far heavier than chance lies on a flat of the data.
#pragma once

#include "core/prepare/sample.h"
#include "core/support/executor.h"

namespace lineclust {

struct Seed {
  RowList rows;        ///< of the points that complete a heavy face, ascending
  double excess = 0;   ///< the log odds of that many against chance
  bool faint = false;  ///< whether it shows only among many points
};

/// The heaviest faces among the rows of the `pool`, best first. No two have most of their rows in
/// common. It gives all that are clearly heavier than chance, and at least a few.
std::vector<Seed> heavy_faces(const Sample& sample, Index dim, const RowList& pool, Random& random,
                              const Executor& executor);

/// The same for lines that have the frame's direction.
std::vector<Seed> directed_faces(const Sample& sample, const RowList& pool, Random& random,
                                 const Executor& executor);

}  // namespace lineclust
