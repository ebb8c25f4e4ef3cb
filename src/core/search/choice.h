// The answer among the numbers of lines that the user allows, and the chance of each number.
#pragma once

#include "core/search/search.h"

namespace lineclust {

struct CriterionRow {
  int k;
  double log_likelihood, score;  ///< in the user's units; the score is minus the cost
  double probability;
};

struct Choice {
  Candidate candidate;
  int natural_k = 0;  ///< that of the cheapest candidate, whatever was allowed
  std::vector<CriterionRow> criterion;
};

/// Gives the answer for the same rows under stricter options.
using SimplerFit = std::function<Candidate(const Options&)>;

Choice choose(Found& found, const Options& options, const Score& score, const Executor& executor,
              const SimplerFit& simpler = {});

}  // namespace lineclust
