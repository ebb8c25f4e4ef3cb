// One abrupt change in the size of the noise, at a place of its own.
#pragma once

#include "core/breaks/series.h"

namespace lineclust::breaks {

/// A factor on the noise, which is 1 on the quiet side.
struct NoiseStep {
  double place = kInfinity, before = 1, after = 1;
  double gain = 0;  ///< in log likelihood

  bool any() const { return place < kInfinity; }
  double at(double x) const { return x < place ? before : after; }
};

/// `squares` are the rows' weighted squared innovations. Each side has at least `least_sites`, and
/// a variance of at least `least_variance`.
NoiseStep fit_noise_step(const Series& series, const Vector& squares, Index least_sites,
                         double least_variance);

}  // namespace lineclust::breaks
