// The one loop of the search, which keeps what the score prefers.
#pragma once

#include "core/search/ledger.h"

namespace lineclust {

/// A candidate that loses by less may yet win.
constexpr double kNearMiss = 10;
constexpr int kMostRounds = 30;

/// What a climb may accept.
struct Goal {
  int k = -1;                 ///< the number of lines to reach and keep, at any cost; -1 for any
  double least = -kInfinity;  ///< of the log likelihood, unless that leaves no way to k
  double most = kInfinity;
  double least_held = 0;  ///< the mass that its lines must keep from the outliers

  bool is_free() const { return k < 0; }
  bool admits(double log_likelihood) const {
    return log_likelihood >= least && log_likelihood <= most;
  }

  /// How many more lines it wants than these.
  int wanted(int lines) const { return is_free() ? 0 : k - lines; }

  /// How many of its lines hold no points, and one more if together they hold too few.
  int faults(const State& state) const;

  /// The lower the better: near k, with few faults, within the bounds, and cheap.
  std::tuple<int, int, bool, double> rank(const State& state) const;
};

/// Takes improving moves until there are none.
State climb(const Problem& problem, State state, const Goal& goal, Random& random, Ledger& ledger);

using Outcomes = std::vector<const Outcome*>;

/// From the first on, the outcomes that keep out of each other's way, until they change k by
/// `most`.
Outcomes compatible(const Problem& problem, const State& state, const Outcomes& outcomes,
                    int most = std::numeric_limits<int>::max());

/// The state after such outcomes, and up to so many steps of EM.
State advance(const Problem& problem, const State& state, const Outcomes& batch, int steps,
              bool keep_k = false);

}  // namespace lineclust
