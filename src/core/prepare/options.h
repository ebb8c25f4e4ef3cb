// What the user may fix about a fit.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "core/support/types.h"

namespace lineclust {

enum class Outliers { kChoose, kNo, kYes };
enum class Through { kNone, kGiven, kEstimated };

/// Lengths are in the user's units.
struct Options {
  std::vector<int> k;       ///< the numbers of lines to choose from, ascending
  std::vector<int> dims;    ///< one dimension for every line, or one entry per line
  bool regression = false;  ///< the noise is in the last column alone, and the others are given
  Outliers outliers = Outliers::kChoose;
  Vector sigma;                 ///< p noise levels; empty to estimate the noise
  bool relative_noise = false;  ///< whether those hold only up to one factor
  Vector family;                ///< the codes of a Family, for the textbook mixture; empty for none
  Vector resolution;            ///< p rounding steps; empty to estimate them
  Through through = Through::kNone;
  Vector point;  ///< p, for Through::kGiven
  bool parallel = false;
  Vector direction;     ///< p: every flat holds it; empty for none
  Vector shared;        ///< 1 for each term in which regressions are parallel; empty for all
  Vector random;        ///< 1 for each term with a random slope; empty for no random effects
  bool levels = false;  ///< the one predictor only sets the rows apart, and says nothing of them
  double max_sigma = kInfinity, max_gap = kInfinity;
  std::vector<std::string> without;  ///< the starts and moves to leave out, by name

  Index dim() const { return *std::max_element(dims.begin(), dims.end()); }
};

}  // namespace lineclust
