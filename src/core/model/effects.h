// Random effects: each group of rows has its own level, and perhaps slopes, about its regression.
//
// A group's residuals are Z R u + noise, for its terms Z, a root R of the effects' covariance, and
// standard normal u. Their covariance is sigma^2 (I + F F') with F = Z R / sigma. Its inverse needs
// only that of I + F' F, which has a row for each effect, so time is linear in the rows.
#pragma once

#include "core/model/component.h"

namespace lineclust {

/// n x effects: the terms that the effects multiply, at some working points.
Matrix effect_terms(const Points& points, const Frame& frame);

/// Some rows in their groups, under one line's effects. Without groups each row is its own. A
/// square matrix for each group is held as a row, by columns.
class Grouping {
 public:
  Grouping(const Rows& rows, const Frame& frame, const Matrix& root, double sigma);

  Matrix terms;            ///< Z
  RowList firsts;          ///< each group's first row
  RowList group_of;        ///< for each row, its group's place among those
  Matrix doubt;            ///< the inverse of I + F' F, which is the posterior covariance of u
  Vector log_determinant;  ///< of I + F' F

  /// For each group: the sum over its rows of each column of `left` times `right`.
  Matrix totals(const Matrix& left, const Vector& right) const;

  /// For each group: sigma times the posterior mean of u, if the residuals are these `values`.
  Matrix effects_in(const Vector& values) const;

  /// The values less what those effects explain, which is (I + F F')^-1 times them.
  Vector remainder(Vector values, const Matrix& effects) const;

  /// The sum of A' (I + F F')^-1 A over the groups, with `weights` that are equal within each.
  Matrix products(const Matrix& columns, const Vector& weights) const;

 private:
  Matrix loadings_;  ///< F
};

/// Takes each group's likeliest effects out of the residuals. Gives what each row must then add to
/// the log density of its noise, for the sum over a group to be the group's.
Vector remove_effects(const Grouping& grouping, double sigma, Eigen::Ref<Vector> residuals);

/// What the M step needs for the effects' covariance. Sums over parts of the rows add up.
struct EffectSums {
  double groups = 0;
  Matrix squares;   ///< of u
  Matrix products;  ///< of the terms times u, whose coefficients are the entries of R
  Vector cross;     ///< of those with the residuals

  EffectSums() = default;
  EffectSums(const Grouping& grouping, double sigma, const Vector& residuals,
             const Vector& weights);

  void add(const EffectSums& other);

  /// The next root, by parameter-expanded EM (Liu, Rubin and Wu, 1998), which unlike plain EM is
  /// quick when a variance is near 0. With no sums, each effect is as large as the noise.
  Matrix root(Index count, double sigma) const;
};

}  // namespace lineclust
