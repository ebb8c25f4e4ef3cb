// Grouping among many correlated columns, where each flat has noise of its own shape.
//
// The distance between two flats in noise levels then says little, since a few directions across
// each hold most of its noise. Groups are compared instead by the cost of coding their points with
// one density each (Ma, Derksen, Hong and Wright), and the hypergraph proposes partitions.
#pragma once

#include <optional>

#include "core/group/group.h"

namespace lineclust {

class ShapeTree {
 public:
  /// The tree of a state's pieces, unless the columns are few or their noise is independent, or the
  /// user has said something that it could not respect.
  static std::optional<ShapeTree> of(const Problem& problem, const State& state);

  int natural_k() const;

  /// The cut with k lines, if it has one. A `rough` one is good enough to show its score.
  std::optional<Cut> cut(int k, bool rough) const;

 private:
  ShapeTree(const Problem& problem, const State& state) : problem_(problem), state_(state) {}

  void grow(Labels labels, int k);
  Labels reassigned(Labels labels, int k) const;
  Cut as_cut(const Labels& labels, int k) const;

  Problem problem_;
  const State& state_;
  RowList rows_;                ///< those in some flat piece
  Matrix points_;               ///< of those rows, in standard coordinates
  Labels pieces_;               ///< likewise
  double noise_ = 0;            ///< the variance across the pieces
  std::vector<Labels> levels_;  ///< the labels with 1, 2, ... groups
};

}  // namespace lineclust
