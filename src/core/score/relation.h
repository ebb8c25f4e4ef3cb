// How two neighbouring lines lie to each other.
#pragma once

#include <optional>

#include "core/score/footprint.h"

namespace lineclust {

/// Two lines are unrelated if one line for both would be e to this power times as thick.
constexpr double kUnrelated = 3.5;

/// One line of a pair, and the other's members as seen from it.
struct Side {
  const Line& line;
  const Footprint& own;
  double squares = 0;  ///< their mean squared residual
  double offset = 0;   ///< the squared residual of their mean
  double along = 0;    ///< the share of the way from one mean to the other that is along the line
  double end = 0;      ///< how near to one of its ends it comes closest to the other, from 0 to 1
};

struct Relation {
  Side large, small;
  double count = 0;       ///< of the members of both
  double share = 0;       ///< the smaller's part of that
  double thickening = 0;  ///< the log of the factor by which one flat for both is thicker
  double distance = 0;    ///< the shortest between them
  double reach = 0;       ///< the sum of their lengths
  double noise = 0;       ///< of a difference between their points
  double squared_sine = 0;
  double apart = 0;       ///< the distance between their means, over their spreads that way
  double separation = 0;  ///< its square, in the metric of their mean covariance
  double unlikeness = 0;  ///< of their covariances, as in Bhattacharyya's distance
};

/// Nothing, unless they are within about their lengths of each other and could be taken for one.
std::optional<Relation> relation_of(const Line& a, const Footprint& of_a, const Line& b,
                                    const Footprint& of_b, const Frame& frame);

}  // namespace lineclust
