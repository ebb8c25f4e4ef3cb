// One flat of the mixture, with its noise and its spread, in working coordinates.
#pragma once

#include <limits>

#include "core/geometry/flat.h"
#include "core/mixture/profile.h"

namespace lineclust {

/// The degrees of freedom of Student's t that stand for normal noise.
constexpr double kNormalTails = std::numeric_limits<double>::infinity();

/// The small departures from a straight, even band that a line may have without being two lines.
/// Both are functions of s, the position along the line in standard deviations.
struct Warp {
  Vector bend;       ///< the line is displaced by bend * (s^2 - skew * s - 1); empty for none
  double skew = 0;   ///< the mean of s^3, which keeps the bend from tilting the line
  double flare = 0;  ///< the noise level is multiplied by exp(flare * s)
};

/// Where some points lie relative to a component.
struct Placement {
  Matrix along;      ///< n x dim
  Matrix residuals;  ///< n x p, from the bent line
  Vector squares;    ///< n: squared length of the residual, with the flare divided out
  Vector log_flare;  ///< n: flare * s; empty for none

  /// The weights for least squares: less where the flare makes the noise greater.
  Vector without_flare(const Vector& weights) const;
};

struct Component {
  Flat flat;
  double weight = 0;              ///< its share of all the points
  double sigma = 1;               ///< the noise scale in each direction across the flat
  std::vector<Profile> profiles;  ///< one per axis
  Warp warp;

  Index dim() const { return flat.dim(); }
  Index codim() const { return flat.centre.size() - dim(); }

  /// The point of the flat at the mean of every profile.
  Vector middle() const;

  /// The standard deviation along each axis.
  Vector spread() const;

  /// Of some weighted points along each axis: 1.8 for an even spread and 3 for a bell.
  Vector kurtosis(const Points& points, const Vector& weights) const;

  /// The noise level over the spread along the shortest axis: near 1 for a round blob.
  double aspect() const { return sigma / spread().minCoeff(); }

  /// s for a line, held within the range where the warp can be trusted.
  Vector standard_position(const Matrix& along) const;

  Placement place(const Points& points) const;

  /// The log of weight times density.
  Vector log_density(const Placement& placement, double tails) const;

  /// EM's weights for t noise: 1 for normal noise, and less for a point far out in a heavy tail.
  Vector tail_weights(const Placement& placement, double tails) const;
};

}  // namespace lineclust
