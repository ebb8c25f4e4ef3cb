// What a broken line is fitted to, and what the user fixed about it.
#pragma once

#include <optional>

#include "core/model/family.h"

namespace lineclust::breaks {

/// Complete rows of positive weight. `trials` may be empty, and `covariates` have no column.
struct Rows {
  Vector x, response, weights, trials, offset;
  Matrix covariates;  ///< n x q: the terms that keep one coefficient throughout
};

struct Request {
  Family family;
  bool plain = false;            ///< whether the noise is the family's own, with no further trait
  std::optional<bool> outliers;  ///< empty to choose
  bool joined = true;
  bool levels = false;  ///< whether every slope is 0
  Vector slopes;        ///< one for each line, NaN where it is free; or empty
  std::vector<int> k;   ///< the numbers of lines to choose from, ascending
};

}  // namespace lineclust::breaks
