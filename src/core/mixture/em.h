// Expectation-maximisation on a sample.
#pragma once

#include "core/mixture/mixture.h"
#include "core/support/executor.h"

namespace lineclust {

struct Effort {
  int iterations;
  double tolerance;  ///< stop when an iteration adds less than this to the score
  /// Stop early when the score is too far below this to reach it at its present pace.
  double rival = -std::numeric_limits<double>::infinity();
};

/// Improves the mixture, and sets its likelihood, score and soundness. A background that fades to
/// nothing is switched off unless `outliers` insists on it.
void refine(const Sample& sample, Outliers outliers, const Effort& effort, const Executor& executor,
            Mixture& mixture);

/// The mixture in another sample of the same points, refitted from their probabilities.
Mixture carry_over(const Mixture& mixture, const Sample& from, const Sample& to);

}  // namespace lineclust
