// What the search has found and spent on one sample.
#pragma once

#include "core/search/proposals.h"

namespace lineclust {

/// A smaller gain may be no more than a further step of EM.
constexpr double kLeastGain = 1;

/// The best candidate for each k, among all that were tried on one sample.
class Ledger {
 public:
  /// Sees every candidate, when the score is to be fitted.
  std::function<void(const Problem&, const Candidate&)> witness;
  std::map<int, Candidate> best;
  std::vector<std::pair<int, double>> summits;  ///< the k and the cost where each free climb ended
  double work = 0;                              ///< of all the trials

  /// The one bound on the search. Data that suit the call stay well within it.
  bool is_spent(const Sample& sample) const;

  void offer(const Problem& problem, const Candidate& candidate);
  void offer(const Problem& problem, const State& state, const Outcome& outcome);

  /// It displaces one that is hardly cheaper, as it knows which lines have been examined.
  void offer_summit(const Candidate& candidate);

  bool is_summit(const Candidate& candidate) const;
  const Candidate& cheapest() const;
};

/// Tries the moves, and enters them in the ledger. Gives their outcomes, cheapest first.
std::vector<Outcome> try_all(const Problem& problem, const State& state, Moves moves,
                             Ledger& ledger);

}  // namespace lineclust
