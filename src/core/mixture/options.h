// What the user may fix about a fit.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace lineclust {

enum class Outliers { kChoose, kNo, kYes };

struct Options {
  std::vector<int> k;     ///< the numbers of flats to choose from, ascending
  std::vector<int> dims;  ///< one dimension for every flat, or one entry per flat
  Outliers outliers = Outliers::kChoose;
  Vector sigma;       ///< p noise levels in the user's units; empty to estimate the noise
  Vector resolution;  ///< p rounding steps in the user's units; empty to estimate them
  bool random_proposals = false;  ///< the control in bench/: random faces in place of heavy ones
};

}  // namespace lineclust
