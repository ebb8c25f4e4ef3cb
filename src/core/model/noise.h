// The ways in which a line's noise may depart from an even band: it may grow, and it may wander.
// Each is fitted only where it pays for its parameters.
#pragma once

#include "core/model/profile.h"

namespace lineclust {

/// A factor on the noise that rises evenly from 1 at the line's narrow end, as for sizes and
/// prices.
struct Growth {
  double rate = 0, from = 0;
  double gain = 0;  ///< in log likelihood; it is not saved

  double at(double position) const { return 1 + std::max(0.0, rate * (position - from)); }
  Vector squared(const Eigen::Ref<const Vector>& positions) const;
};

/// `squares` are the rows' weighted squared residuals in each of `codim` directions. The variance
/// at the narrow end stays at least `least`. If the line is an `orthogonal` fit, its weighted
/// points also stay longer than wide, or it would turn across itself.
Growth fit_growth(const Positions& positions, const Vector& squares, Index codim, double least,
                  bool orthogonal);

/// A polynomial displacement of the middle of the noise, which is constant beyond the line's ends.
struct Wander {
  Matrix coefficients;          ///< a column for each power of the position, from 0; empty for none
  double middle = 0, half = 1;  ///< positions from middle - half to middle + half map to -1 .. 1
  double variance = 0;          ///< its mean square in each direction across
  /// Neither of these is saved. The share of the squared residuals that is left without it and
  /// without the growth, and its gain in log likelihood.
  double unexplained = 1, gain = 0;
  /// Whether it is no longer fitted, and moves with the flat as that is.
  bool held = false;

  Index degree() const { return coefficients.cols() - 1; }
  bool any() const { return coefficients.size() > 0; }

  /// Subtracts it from `residuals`, which are displacements times `across`.
  void subtract(const Eigen::Ref<const Vector>& positions, const Matrix& across,
                Eigen::Ref<Matrix> residuals) const;
};

/// Its coefficients are for the columns of the `residuals`, which have these `weights` in least
/// squares and a variance of at least `least`. They are `count` points, spread over the `extent`.
Wander fit_wander(const Eigen::Ref<const Vector>& positions, const Points& residuals,
                  const Vector& weights, double count, Interval extent, double least);

}  // namespace lineclust
