// What the search has found and spent on one sample.
#pragma once

#include <map>

#include "core/search/trial.h"

namespace lineclust {

/// A smaller gain may be no more than a further step of EM.
constexpr double kLeastGain = 1;

/// The best candidate for each k, among all that were tried on one sample.
class Ledger {
 public:
  std::map<int, Candidate> best;
  double work = 0;  ///< of all the trials

  /// The one bound on the search. Data that suit the call stay well within it.
  bool is_spent(const Sample& sample) const;

  void offer(const Problem& problem, const Candidate& candidate);

  /// Where a free climb ended. It displaces a candidate that is hardly cheaper, as it knows which
  /// lines have been examined.
  void offer_summit(const Candidate& candidate);

  bool is_summit(const Candidate& candidate) const;
  const Candidate& cheapest() const;

  /// Tries the moves, and enters them. Gives their outcomes, cheapest first.
  std::vector<Outcome> try_all(const Problem& problem, const State& state, Moves moves);

 private:
  std::vector<std::pair<int, double>> summits_;  ///< the k and the cost of each
};

}  // namespace lineclust
