// How well the lines and the breaks of a finished fit are known.
#pragma once

#include "core/breaks/fitter.h"

namespace lineclust::breaks {

/// The profiles are read where the root of twice the loss in log likelihood is 0, 1, 2, ... steps.
constexpr double kProfileStep = 0.05;
constexpr Index kProfileSteps = 161;

struct Uncertainty {
  Matrix information;  ///< see LeastSquares::information()
  /// steps x breaks: how far left and right each break can go at each loss, in sites: 2.5 is midway
  /// between the sites 2 and 3.
  Matrix lower, upper;
  bool holds_coefficients = false;  ///< whether those limits take the coefficients as known
};

Uncertainty uncertainty_of(const Fitter& fitter, const State& state);

/// Where a break is, in sites.
double place_of(const Break& found, const Vector& at);

}  // namespace lineclust::breaks
