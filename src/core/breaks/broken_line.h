// lineclust(along = ): lines that follow one another along x. Start here.
#pragma once

#include <functional>

#include "core/breaks/request.h"

namespace lineclust::breaks {

struct Rival {
  int k = 0;
  double log_likelihood = 0, score = 0;
};

/// All in the user's units. A row's linear predictor is its offset, plus its line's
/// level + slope * (x - origin), plus coefficients . (covariates - centres).
struct BrokenLine {
  Vector breaks, origins, levels, slopes, coefficients, centres;

  /// The noise, as in series_noise.h.
  double scale = 1, serial = 0, shared = 0, tails = kInfinity, outlier_share = 0;
  double growth_rate = 0, growth_from = 0;
  double step_place = kInfinity, step_before = 1, step_after = 1;
  double cutoff = kInfinity;   ///< how many times its scale makes the innovation of an outlier
  std::vector<char> outliers;  ///< for each row, as given

  Index sites = 0;
  double log_likelihood = 0, noise_price = 0;
  double parameters = 0, noise_parameters = 0;

  /// Of each line's level and slope and then of the coefficients, each divided by its `unit`.
  Matrix information;
  Vector units;
  /// A column for each break: its limits where the root of twice the loss in log likelihood is 0,
  /// `profile_step`, twice that and so on.
  Matrix lower, upper;
  double profile_step = 0;
  bool holds_coefficients = false;  ///< whether those limits take the coefficients as known

  std::vector<Rival> rivals;
  int natural_k = 0;
};

/// `watch` is called often, with the rows in use and the lines so far, and may throw to stop.
BrokenLine fit_broken_line(const Rows& rows, const Request& request,
                           const std::function<void(Index, int)>& watch);

}  // namespace lineclust::breaks
