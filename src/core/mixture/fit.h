// lineclust(), from points to labels.
#pragma once

#include "core/mixture/finish.h"
#include "core/mixture/search.h"

namespace lineclust {

/// The search sees at most this many points. Only the draw of those needs the caller's randomness.
constexpr Index kSearchRows = 12000;

/// The best mixture of one size, on the points of the search.
struct CriterionRow {
  int k;
  double log_likelihood, score;
  bool sound;
};

struct Fit {
  Model model;  ///< its components in order of falling size
  std::vector<CriterionRow> criterion;
  std::vector<Index> idle;     ///< the positions of the model's idle columns among those given
  Index searched = 0;          ///< how many distinct points the criterion is for
  bool has_outliers = false;   ///< whether the search chose a background
  bool structureless = false;  ///< whether is_structureless() overruled the criterion
};

/// The points must be finite. Writes their labels: see label().
Fit fit_flats(const Points& points, const Options& options, Random random, const Executor& executor,
              const Progress& progress, Eigen::Ref<Labels> labels);

}  // namespace lineclust
