// The density: pieces and a background, as the intensity of a Poisson process. Masses need not sum
// to anything, so a few pieces can be refitted while the others stay as they are.
#pragma once

#include "core/model/piece.h"

namespace lineclust {

/// A fit with no outliers keeps a background that expects this many, so that a wild point that the
/// sample missed, or a new one far from every line, has somewhere to go.
constexpr double kTraceOfOutliers = 1e-3;

/// What all the lines share, in working coordinates.
struct Constraint {
  Vector point;             ///< that they pass through; empty for none
  bool free_point = false;  ///< whether it is estimated
  Matrix scatter;           ///< pooled, which gives them one direction; empty for none
  double precision = 0;     ///< the weight of that scatter
};

struct Mixture {
  Pieces pieces;
  double outliers = kTraceOfOutliers;  ///< the mass of the background
  Constraint constraint;
  bool halos = false;  ///< whether the pieces have halos
  double typical_sigma =
      0;  ///< the level towards which similar noise levels are pulled; 0 for none

  // Set by EM, for the sample that it ran on.
  double log_likelihood = 0;
  double score = -kInfinity;  ///< log likelihood less penalty; it approximates the log evidence

  int size() const { return static_cast<int>(pieces.size()); }
  bool has_outliers() const { return outliers > kTraceOfOutliers; }

  /// The same but for its pieces, which it lacks.
  Mixture emptied() const { return {{}, outliers, constraint, halos, typical_sigma}; }
};

/// All that one piece pays in a mixture on this sample.
double piece_penalty(const Piece& piece, const Mixture& mixture, const Sample& sample);

/// What the background pays, for its mass and for the sides of its box.
double background_penalty(const Mixture& mixture, const Sample& sample);

/// Pulls a piece's own estimate of its noise towards the typical level, as the penalty implies.
void pull_noise(const Mixture& mixture, const Frame& frame, Piece& piece);

/// The geometric mean of the pieces' noise levels, or 0 if there are none.
double typical_sigma(const Pieces& pieces);

}  // namespace lineclust
