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

Choice choose(const Setup& setup, const Found& found, const SimplerFit& simpler = {});

/// What tells the best candidate from its rival with k lines.
Evidence evidence_of(const Candidate& best, const Sample& sample, int k);

}  // namespace lineclust
