// The search on one sample: rounds of new pieces and pruning, for as long as the score rises.
#pragma once

#include <functional>

#include "core/estimate/em.h"

namespace lineclust {

/// Told what a fit is doing: the rows in use, and the pieces so far. Only the calling thread tells
/// it.
using Progress = std::function<void(Index rows, int pieces)>;

/// A `hopeful` climb also tries many pieces at once that do not pay alone, which is slow.
State climb(const Problem& problem, Mixture start, bool hopeful, bool last, Random& random,
            const Progress& progress);

/// Whether the pieces are so many for the rows that only more rows can tell them apart.
bool is_crowded(const Sample& sample, const Mixture& mixture);

/// Whether thin pieces explain nearly every point, so that there is nothing more to look for.
bool looks_right(const Sample& sample, const State& state);

}  // namespace lineclust
