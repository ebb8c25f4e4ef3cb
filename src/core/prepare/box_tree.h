// A spatial index, so that a line meets only the points near it.
//
// The libraries for neighbours answer queries about a point. A line asks about a tube, and wants
// runs of consecutive rows, so that its arithmetic works on whole columns.
#pragma once

#include <functional>

#include "core/support/rows.h"

namespace lineclust {

/// An order in which each half of the rows, and each half of a half, is compact: a k-d tree's.
RowList spatial_order(const Matrix& points);

/// The box around all the rows, around each half, and so on. It serves for rows in any order, and
/// is quick for those in spatial order.
class BoxTree {
 public:
  /// Says whether a ball with this centre and radius may hold points of interest.
  using Test = std::function<bool(const double* centre, double radius)>;

  BoxTree() = default;
  explicit BoxTree(const Matrix& points);

  /// The rows of the smallest boxes that pass the test, ascending.
  RowList rows_near(const Test& test) const;

 private:
  void bound(const Matrix& points, Index node, Index first, Index end);
  void visit(const Test& test, Index node, Index first, Index end, RowList& rows) const;

  Index size_ = 0;
  Matrix centres_, reaches_;  ///< a column for each node; node i has children 2 i and 2 i + 1
  Vector radii_;
};

}  // namespace lineclust
