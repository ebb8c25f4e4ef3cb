// What the points of two groups say about how their flats lie to each other.
#pragma once

#include <optional>

#include "core/group/group.h"

namespace lineclust {

/// The points of two groups, those of the first on top, and where they lie relative to each line.
class Pair {
 public:
  Pair(const Problem& problem, const Mixture& mixture, const Group& a, const Group& b);

  const Piece& both() const { return **union_; }

  /// How far apart the two flats are over their points, in noise levels. It is what the residuals
  /// of triples drawn across the groups exceed those of triples within by.
  double separation() const;

  /// Whether one group has more of the points where the two run side by side.
  bool outnumbers(int side) const;

  /// The share of one group's points around which the other has more, at the scale of the other's
  /// noise.
  double buried(int side) const;

  /// Whether the two bands, as normal ones, make one ridge even where they are furthest apart:
  /// beyond `far_share` of their points. There they must be within `widest` noise levels.
  bool one_ridge(double far_share, double widest) const;

  /// Whether one flat explains the residuals as well as the two do, with noise that is skewed or
  /// that is even, as rounding makes it. Among few points either looks like two lines.
  bool other_noise_explains() const;

  /// The share of one group's points that lie between the ends of the other, whichever is more.
  double overlap() const;

  /// Whether the points run on from one group to the other, with no gap along the line or across.
  bool touches() const;

  /// How many pairs, among so many groups, would line up as well as these by chance.
  double chance(int rivals) const;

 private:
  Vector own(const Vector& values, int side) const;

  /// The variance of the mean residuals of the user's groups, as a share of that of single rows.
  double between_subjects(int side) const;

  Vector side_by_side() const;

  /// 1 for each point that lies between the ends of one group, along the line through both.
  Vector within(int side) const;

  const Frame& frame_;
  std::array<const Group*, 2> groups_;
  Rows rows_;
  Labels subjects_;  ///< the user's groups of rows; empty for none
  Vector weights_;
  Index first_ = 0;  ///< how many of the rows are the first group's
  std::array<Placement, 2> placements_;
  std::array<Vector, 2> variances_;
  Vector noise_;  ///< at each point, the larger variance
  double resolution_ = 0;
  std::optional<AnyPiece> union_;
  Placement common_;  ///< relative to the flat that suits both, each point weighted by its noise
};

}  // namespace lineclust
