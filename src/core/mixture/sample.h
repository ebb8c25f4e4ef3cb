// The points that the search works on.
#pragma once

#include "core/mixture/frame.h"
#include "core/support/random.h"

namespace lineclust {

/// Distinct rows in the user's units, in an order that does not depend on that of the input.
struct DistinctRows {
  Matrix points;
  Vector repeats;
};

/// All the points if there are at most `size`, otherwise a random `size` of them.
DistinctRows draw_rows(const Points& points, Index size, Random& random);

/// The rows by distance from the centre, an order that the columns' signs and order do not change.
DistinctRows outward(const DistinctRows& rows, const Frame& frame);

struct Sample {
  Frame frame;
  Matrix standard;  ///< m x p
  Matrix points;    ///< m x p, in working coordinates
  Vector weights;   ///< m
  /// The inverse and the log determinant of the covariance of all the points, in working
  /// coordinates. They set the prior for where a flat may lie.
  Matrix precision;
  double log_volume = 0;

  Index size() const { return points.rows(); }

  /// The same points under the metric of `other`.
  Sample in_frame(const Frame& other) const;

  /// Some of the points, with new weights and the same prior.
  Sample part(const std::vector<Index>& rows, const Vector& new_weights) const;
};

/// Leaves out stray wild points. The weights follow the repeats, up to a cap, and have mean 1: a
/// repeated row is not new evidence.
Sample make_sample(const DistinctRows& rows, const Frame& frame);

/// The positions of the entries above `least`, and the entries at some positions.
std::vector<Index> rows_above(const Eigen::Ref<const Vector>& values, double least);
Vector select(const Eigen::Ref<const Vector>& values, const std::vector<Index>& rows);

}  // namespace lineclust
