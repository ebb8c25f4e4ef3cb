// Rough ways to share some rows among new lines. None needs to be good, since a bad one loses.
#pragma once

#include "core/search/state.h"

namespace lineclust {

enum class Cut {
  kAcross,   ///< into bands side by side
  kBeside,   ///< the same along a curve
  kAlong,    ///< into stretches end to end
  kCross,    ///< into the two arms of an X
  kRanks,    ///< by their order among the rows that share a value of some column
  kSlices,   ///< into parallel bands, in the direction that parts them best
  kClumps,   ///< by k-means
  kRounded,  ///< the same, once the rows are stretched to the same spread in every direction
  kFaces,    ///< among the faces of the hypergraph that together hold the most rows
};

/// Up to k lines for these rows. kCross gives two.
std::vector<Line> cut_into(const Problem& problem, const Share& share, int k, Cut cut, Form form,
                           Random& random);

/// A line that takes its full shape at once. Plain steps would shed the ends of one that bends.
Line shaped_line(const Problem& problem, const Share& share);

/// How many rows typically share a value, in the column that has the fewest values.
int rows_at_a_level(const Sample& sample);

}  // namespace lineclust
