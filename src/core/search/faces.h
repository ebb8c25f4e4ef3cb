// Seeds for new pieces, from the hypergraph of some of the points.
//
// A hyperedge for flats of dimension d is a set of d + 2 points that are nearly on one. A face is a
// set of d + 1 points, which fix a flat, and its weight is the number of hyperedges that hold it:
// for lines, an entry of the paper's W. A face far heavier than chance lies on a flat of the data.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

/// Whether faces are sought within small parts of a pool, or within the large ones. Those take
/// longer, and show what is too faint for the others.
enum class Range { kNear, kFar };

struct Seed {
  RowList rows;       ///< of the points that complete a heavy face, ascending
  double excess = 0;  ///< the log odds of that many against chance
};

/// The heaviest faces among these rows, in the small or the large parts of the space, best
/// first. No two have most of their rows in common. It gives all that are clearly heavier than
/// chance, and others to make up the `least` number.
std::vector<Seed> heavy_faces(const Problem& problem, const RowList& pool, Range range,
                              std::size_t least, Random& random);

}  // namespace lineclust
