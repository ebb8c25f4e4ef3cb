// Rows in working coordinates.
#pragma once

#include "core/prepare/box_tree.h"
#include "core/prepare/frame.h"

namespace lineclust {

/// A value this many standard deviations out, in a coordinate that is not kept, is wild.
constexpr double kFarDeviation = 10;

/// All that a line needs to know of some rows.
struct Rows {
  Matrix points;  ///< n x kept
  /// n x used known variances in standard units, and for two columns any covariance; or empty.
  Matrix errors;
  Labels group{};      ///< as in a Table
  Matrix responses{};  ///< likewise

  Index size() const { return points.rows(); }
  Rows take(const RowList& rows) const;
};

struct Sample : Rows {
  std::shared_ptr<const Frame> frame;
  Vector weights;
  Labels known;       ///< as in a Table
  Matrix covariates;  ///< a constant, and the standardised ones; empty for none, and in the search
  Vector draws;       ///< each row's part in the masses: its weight, or its share of its group's 1
  Vector box;         ///< the log density of outliers at each row
  Vector rest;        ///< the log density of the coordinates that are not kept; empty for none
  BoxTree tree;
  bool indexed = false;  ///< whether there is a tree

  /// For a part of a sample on which a few lines are refitted: the log intensity of the others at
  /// each row, and the mass of the outliers in other parts.
  Vector others;
  double other_outliers = 0;

  /// The sums of the weights and of the draws, in the whole sample that this may be a part of.
  double total = 0, total_draws = 0;

  /// Some rows, which must be whole groups.
  Sample part(const RowList& rows) const;

  /// The same, as a sample in its own right.
  Sample alone(const RowList& rows) const;

  /// About `size` rows that are spread as all are, likewise.
  Sample thinned(Index size) const;

  /// Builds the tree, unless a row's line can depend on more than where it is.
  void index();
};

/// The rows as they are, for a model with or without `outliers`.
Sample to_sample(const Table& table, std::shared_ptr<const Frame> frame, bool outliers);

/// Distinct rows made ready for a search: in spatial order, without stray wild ones, and with
/// weights of mean 1, since a repeated row is not new evidence.
Sample search_sample(const Table& distinct, const Frame& frame);

}  // namespace lineclust
