// How the points of a line are spread along one of its axes.
#pragma once

#include "core/model/component.h"

namespace lineclust {

/// Positions in ascending order, with their weights.
struct Positions {
  RowList order;  ///< where each came from
  Vector at, weights;
  Vector before;  ///< the sum of the weights before each, and then of all
  double total = 0, mean = 0, sd = 0;

  Positions(const Eigen::Ref<const Vector>& unsorted, const Vector& unsorted_weights);

  /// The first and last that are more than faint members.
  std::array<Index, 2> firm_ends() const;

  /// Where runs of about equal weight start, and then the number of positions.
  RowList cells(Index count) const;
};

/// A density on the real line: a normal one, or steps with a tail at each end. One step is an even
/// spread, and more follow a gap, a pile or a long tail.
struct Profile {
  /// A tail falls as (1 + distance / scale) to this power, like Student's t on 4 degrees.
  static constexpr double kTailPower = 5;

  double mean = 0, sd = 1;
  std::vector<double> knots;        ///< ascending; empty for a normal density
  std::vector<double> log_heights;  ///< at the first tail's start, of each step, and at the last's
  Interval tails{1, 1};             ///< their scales
  Interval window{-kInfinity, kInfinity};  ///< no point beyond it belongs to the line
  double gain = 0;  ///< in log likelihood over the normal density; it is not saved

  void add_log_density(const Eigen::Ref<const Vector>& positions, Vector& total) const;
  double draw(Random& random) const;
  int parameters() const;

  /// The price of all but its mean and spread, for `count` points.
  double penalty(double count) const;

  void archive(Archive& archive);
};

/// The profile with the best penalised likelihood. Nothing in it is finer than `grain`.
Profile fit_profile(const Positions& positions, double grain);

/// The log of the factor by which the smoothed histogram grows when its valleys are filled.
double valley_depth(const Eigen::Ref<const Vector>& values, const Vector& weights, Interval range,
                    double sd, double least_bandwidth);

/// The same between the firm ends.
double valley_depth(const Positions& positions, double least_bandwidth);

}  // namespace lineclust
