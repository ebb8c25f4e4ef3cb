// The one loop of the search, which keeps what the score prefers.
#pragma once

#include "core/search/ledger.h"

namespace lineclust {

/// What a climb may accept.
struct Goal {
  int k = -1;                 ///< the number of lines to reach and keep, at any cost; -1 for any
  double least = -kInfinity;  ///< of the log likelihood, unless that leaves no way to k
  double most = kInfinity;
};

/// Takes improving moves until there are none. The stray rows may have been `combed` for lines.
State climb(const Problem& problem, State state, Goal goal, Random& random, Ledger& ledger,
            bool combed = false);

/// Adds lines from the hypergraph, the densest first, while they pay for their parameters. Gives
/// nothing if none does. If it `may_defer`, it stops as soon as they are crowded.
std::optional<State> peel(const Problem& problem, const Candidate& from, bool may_defer,
                          Random& random, Ledger& ledger);

/// Whether its lines are so many and small that it is quicker to find them anew among more rows.
bool is_crowded(const Candidate& candidate, const Sample& sample);

/// A line that was examined with so many rows is not examined again for having more. So more points
/// from one source buy no more lines.
double enough_rows(const Line& line);

/// Whether it is clutter, or so thick that it may be many lines.
bool may_hide_lines(const Line& line);

/// Whether changes to a line are still to be tried.
bool is_fresh(const Priced& own);

}  // namespace lineclust
