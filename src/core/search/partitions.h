// Rough ways to share some rows among new lines. None needs to be good, since a bad one loses.
#pragma once

#include "core/search/state.h"

namespace lineclust {

enum class Cut {
  kAcross,   ///< into bands side by side
  kBeside,   ///< the same along a curve
  kAlong,    ///< into stretches end to end
  kCross,    ///< into the two arms of an X
  kCore,     ///< into a thin core and a broad fringe
  kSlices,   ///< into parallel bands, in the direction that parts them best
  kClumps,   ///< by k-means
  kRounded,  ///< the same, once the rows are stretched to the same spread in every direction
  kFaces,    ///< among the faces of the hypergraph that together hold the most rows
};

/// Up to k lines for these rows. kCross and kCore give two.
std::vector<Line> cut_into(const Problem& problem, const Share& share, int k, Cut cut, Form form,
                           Random& random);

/// A line that takes its full shape at once. Plain steps would shed the ends of one that bends.
Line shaped_line(const Problem& problem, const Share& share);

/// The state's lines when every stray row has joined one by a chain of nearest neighbours.
std::vector<Line> chained_lines(const Problem& problem, const State& state);

}  // namespace lineclust
