// The part of the mixture that takes the outliers.
#pragma once

#include "core/mixture/sample.h"

namespace lineclust {

/// An even spread over the frame's box, with heavy tails beyond it; or a bell, for clutter that
/// thins out or does not fill the box. It lives in standard coordinates.
struct Background {
  double weight = 0;           ///< its share of all the points; 0 for no outliers
  Vector mean;                 ///< of the bell; empty for the box
  Matrix whitening;            ///< p x p: makes the bell a standard normal
  double log_determinant = 0;  ///< of `whitening`

  bool is_bell() const { return mean.size() > 0; }

  /// Without the weight.
  Vector log_density(const Frame& frame, const Matrix& standard) const;

  /// Makes this the bell of some weighted points, beside flats with `codim` directions across.
  void fit_bell(const Sample& sample, const Vector& weights, Index codim);
};

}  // namespace lineclust
