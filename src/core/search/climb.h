// The one loop of the search, which keeps what the score prefers.
#pragma once

#include "core/search/proposals.h"

namespace lineclust {

/// The best candidate for each k, among all that were tried on one sample.
class Ledger {
 public:
  /// Sees every candidate, when the score is to be fitted.
  std::function<void(const Problem&, const Candidate&)> witness;
  std::map<int, Candidate> best;

  void offer(const Problem& problem, const Candidate& candidate);
  void offer(const Problem& problem, const State& state, const Outcome& outcome);

  const Candidate& cheapest() const;
};

/// Tries the moves, and enters them in the ledger. Gives their outcomes, cheapest first.
std::vector<Outcome> try_all(const Problem& problem, const State& state, Moves moves,
                             Ledger& ledger);

/// What a climb may accept.
struct Goal {
  int k = -1;                 ///< the number of lines to reach and keep, at any cost; -1 for any
  double least = -kInfinity;  ///< of the log likelihood, unless that leaves no way to k
  double most = kInfinity;
};

/// Takes improving moves until there are none.
State climb(const Problem& problem, State state, Goal goal, Random& random, Ledger& ledger);

/// A line that was examined with so many rows is not examined again for having more. So more points
/// from one source buy no more lines.
double enough_rows(const Line& line);

}  // namespace lineclust
