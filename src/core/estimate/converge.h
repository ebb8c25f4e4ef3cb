// EM to the very maximum of the likelihood, for mixtures of generalised regressions.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

class Likelihood {
 public:
  /// It keeps the rows in working coordinates, so that a pass over them is quick.
  Likelihood(const Table& table, const std::shared_ptr<const Frame>& frame,
             const Executor& executor);

  /// Takes up to so many cycles of three steps. Gives the log likelihood in the user's units.
  double converge(Mixture& mixture, Index cycles) const;

  /// The sum of the weights.
  double total() const { return total_; }
  Index size() const { return size_; }

 private:
  /// A mixture, what it is worth, and where one step of EM takes it.
  struct Step {
    Mixture from;
    double value;
    Mixture to;
  };

  Step step_from(Mixture mixture) const;
  Step step_beyond(const Step& step) const;

  std::vector<Sample> chunks_;
  const Executor& executor_;
  double total_ = 0, draws_ = 0;
  Index size_;
};

}  // namespace lineclust
