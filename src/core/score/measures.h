// What the score knows of a line, of a pair of neighbouring lines, and of the background.
#pragma once

#include <optional>

#include "core/estimate/em.h"

namespace lineclust {

/// A price is the sum of the `amounts`, each at a rate that the `measures` set.
struct Terms {
  Vector measures, amounts;
};

/// The numbers of measures and of amounts.
using TermSizes = std::array<Index, 2>;
constexpr TermSizes kLineTerms{40, 7}, kPairTerms{47, 4}, kBackgroundTerms{6, 3};

/// What a pair needs to know of each of its lines.
struct Footprint {
  Sums sums;               ///< of its members, as they count in least squares
  Vector from, to;         ///< the ends of its first axis
  double reach = 0;        ///< its whole length
  double straight = 0;     ///< the noise about a plain flat through those members
  double flatness = 0;     ///< of that noise: see Line::flatness()
  double log_volume = 0;   ///< of their covariance
  double doubt = 0;        ///< the share of them that others could claim
  double peakedness = 0;   ///< of their residuals: log(3) if normal, and 0 if on two values
  double roughness = 0;    ///< the log of 1 less the correlation of neighbours' residuals
  double valley = 0;       ///< along it
  double level = 0;        ///< near 1 if they keep to one level of a rounded column
  double rows_a_draw = 1;  ///< the size of its groups
};

/// The line is in a mixture under this `constraint`, and has made this `claim` on the sample.
Terms measure_line(const Line& line, const Claim& claim, const Vector& outlier,
                   const Sample& sample, const Constraint& constraint, Footprint& footprint);

struct Pair {
  Terms terms;
  double thickening = 0;  ///< the log of the factor by which one line for both would be thicker
  double distance = 0;    ///< between them, in noise levels
};

/// Nothing, unless they are within about their lengths of each other and could be taken for one.
std::optional<Pair> measure_pair(const Line& a, const Footprint& of_a, const Line& b,
                                 const Footprint& of_b, const Sample& sample);

Terms measure_background(const Background& background, const Sample& sample);

}  // namespace lineclust
