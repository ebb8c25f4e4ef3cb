// The coordinates that a fit works in.
#pragma once

#include "core/mixture/options.h"

namespace lineclust {

/// Standard coordinates are the user's, centred and scaled column by column. Working coordinates
/// are standard ones times a metric, in which the noise is the same in every direction. The metric
/// has determinant 1, so a density has the same value in both.
struct Frame {
  /// Wild values are held to this many standard units, so that their squares stay finite.
  static constexpr double kFarthest = 1e30;

  Vector centre, scale;
  Matrix metric, inverse_metric;  ///< working = metric * standard
  Vector resolution;              ///< each column's rounding step, in standard coordinates
  Vector low, high;               ///< the box around all but wild values, likewise
  double least_sigma = 0;         ///< a noise level below this is floating-point error
  double fixed_sigma = 0;         ///< the user's noise level, or 0

  Matrix to_standard(const Points& points) const;
  Matrix to_working(const Matrix& standard) const;

  /// Sets the metric in which noise of this covariance (in standard coordinates) is isotropic.
  void whiten(const Matrix& noise_covariance);
};

/// The frame for some distinct points, with the identity as its metric unless the noise is given.
Frame make_frame(const Points& points, const Options& options);

}  // namespace lineclust
