// Columns that have nothing to do with the flats. Each would cost every flat parameters of its own,
// and many together hide the flats, so the model may treat them as one normal noise for all points.
#pragma once

#include <optional>

#include "core/mixture/mixture.h"

namespace lineclust {

/// The positions of the columns that may carry flats, and of the rest. Both ascend.
struct ColumnSplit {
  std::vector<Index> used, idle;
};

/// Sets apart the columns related to no other, if there are any and the rest could hold a flat.
std::optional<ColumnSplit> split_columns(const Sample& sample, Index dim);

/// The same rows in some of the columns, with the identity as the metric.
Sample in_columns(const Sample& sample, const std::vector<Index>& columns);

/// Whether a mixture could be flats along an idle column, seen end on: those look like blobs.
bool may_be_end_on(const Sample& sample, const Mixture& mixture);

/// The normal laws of the idle columns, in the user's units.
struct IdleColumns {
  /// A point this many standard deviations out in an idle column is an outlier.
  static constexpr double kFar = 10;
  Vector centre, scale;

  Index size() const { return centre.size(); }

  /// n x size(): how many standard deviations out each value is, up to kFar.
  Matrix deviations(const Points& values) const;

  /// The log density of one row for each row of deviations(), in the user's units.
  Vector log_density(const Matrix& deviations) const;
};

/// The idle columns of a sample, and what they add to a score in standard coordinates.
struct IdleFit {
  IdleColumns columns;
  double log_likelihood, penalty;
};

IdleFit fit_idle(const Sample& sample, const std::vector<Index>& idle);

/// A copy of the points with the used columns first.
Matrix used_first(const Points& points, const ColumnSplit& split);

}  // namespace lineclust
