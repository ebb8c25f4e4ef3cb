// The M step for the lines' log odds, and their information. The coefficients are stacked line
// after line.
#pragma once

#include "core/estimate/membership.h"

namespace lineclust {

/// The derivatives of the expected log likelihood. Those of parts of the rows add up.
struct OddsSums {
  Vector gradient;
  Matrix curvature;

  void add(const OddsSums& other);
};

/// The precision of a normal prior on each coefficient, for covariates in standard deviations. It
/// is too weak to matter unless a covariate separates the lines, when it keeps the odds finite.
constexpr double kOddsPrecision = 0.01;

/// Gives each line odds that follow its mass, and `terms` - 1 covariates that have no effect yet.
void start_odds(Index terms, Mixture& mixture);

/// Empty for a sample with no covariates.
OddsSums odds_sums(const Sample& sample, const Mixture& mixture, const Membership& membership);

/// One step of Newton's method.
void update_odds(const OddsSums& sums, Mixture& mixture);

/// Adds the information about the odds, which are the last parameters of `joint`. The rows have
/// these `shares` in the `lines`. For those that are `doubtful`, `means` holds the other
/// parameters' scores times their probabilities: a `slot` for each line, and then the outliers'.
void add_odds_information(const Sample& sample, const std::vector<const Component*>& lines,
                          const std::vector<Share>& shares, const RowList& doubtful,
                          const Matrix& means, Index slot, Matrix& joint);

}  // namespace lineclust
