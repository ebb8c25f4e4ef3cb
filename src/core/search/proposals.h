// The changes that are worth a trial. They decide nothing.
#pragma once

#include "core/search/move.h"

namespace lineclust {

using Moves = std::vector<Move>;

/// Among more than a few lines, one with more blur than this may be a bundle of them.
double bundle_blur(const Candidate& candidate);

/// Whole answers, for a state with no lines: k lines in several rough ways, or `again` in others.
Moves starts(const Problem& problem, int k, bool again, Random& random);

/// Another start, where several rows share each value of a column, as at the times of a panel: a
/// line for each of them.
Moves series(const Problem& problem, Random& random);

/// The same rows as a line of another kind: clutter or not, and with another exact column.
Moves variants(const Problem& problem, const State& state, int j);

/// Changes to line j: splits, merges with its neighbours, new cuts of a pair, and its removal. A
/// pair is left to the later of its lines, if both are `fresh`.
Moves changes_to(const Problem& problem, const State& state, int j, const std::vector<bool>& fresh,
                 bool must_split, Random& random);

/// New lines from the heavy faces of the hypergraph: among the rows of thick `fresh` lines, and if
/// asked among the `strays`, which no line explains well.
Moves births(const Problem& problem, const State& state, const std::vector<bool>& fresh,
             bool strays, Random& random);

/// Opens the background if it is closed, and closes it if it is open.
Moves background_changes(const Problem& problem, const State& state);

}  // namespace lineclust
