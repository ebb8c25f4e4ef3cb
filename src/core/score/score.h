// The one score that decides. The cost of a candidate is minus its log likelihood, plus a price for
// each line, each neighbouring pair and the background. No price is negative, so whatever the model
// describes clearly better still wins.
#pragma once

#include "core/score/measures.h"

namespace lineclust {

/// Rates from measures, through one layer of smooth steps.
class Tariff {
 public:
  /// Reads its weights from `next`, which it advances.
  Tariff(TermSizes sizes, Index steps, const double*& next);

  double price(const Terms& terms) const;

 private:
  // Single precision is ample, and twice as fast.
  Eigen::MatrixXf inner_;  ///< a column for each measure, and then the constant
  Eigen::MatrixXf outer_;  ///< a column for each amount, whose last entry is its constant
};

class Score {
 public:
  /// The number of smooth steps for a line or a pair, and for the background.
  static constexpr Index kSteps = 128, kBackgroundSteps = 8;

  /// With the fitted weights, or with others that outlive it, as in cross-validation.
  explicit Score(const Vector& weights = {});

  /// The difference in cost that makes one k e times as probable as another, for lines with so
  /// many residuals each: their rows times their directions of noise. It is larger for a rival with
  /// `fewer` lines than the best, since the gain from a false line has a long tail.
  double temperature(double residuals, bool fewer) const;

 private:
  const double* next_;

 public:
  const Tariff line, pair, background;
};

}  // namespace lineclust
