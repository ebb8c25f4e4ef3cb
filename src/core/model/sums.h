// What the M step needs from the members of a line. Sums over parts of the rows add up.
#pragma once

#include "core/geometry/flat.h"
#include "core/model/effects.h"

namespace lineclust {

/// The least ratio of two variances that a scatter matrix of doubles resolves.
constexpr double kResolved = 1e-15;

struct Sums {
  double count = 0;      ///< of the members' weights
  double robust = 0;     ///< the same, as they count in least squares
  double precision = 0;  ///< the same, each over its variance; it weights `moments`
  Moments moments;
  double misfit = 0;     ///< in an exact frame: their squared residuals from the flat as it was
  Matrix error_scatter;  ///< what known errors add to the scatter; empty for none
  double excess = 0, information = 0;  ///< beside those, their ratio estimates sigma^2
  EffectSums effects;

  void add(const Sums& other);

  /// The weighted sum of products about a point.
  Matrix scatter(const Vector& about) const;
};

/// A term is aliased if the others leave it no more scatter than this.
Vector aliasing_limits(const Matrix& scatter, double precision);

}  // namespace lineclust
