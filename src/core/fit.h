// lineclust(), from points to labels.
#pragma once

#include "core/model/model.h"
#include "core/search/choice.h"

namespace lineclust {

struct Fit {
  Model model;
  RowList columns;  ///< the table's, in the model's order: those set aside as noise come last
  std::vector<CriterionRow> criterion;
  Index searched = 0;  ///< how many distinct rows the criterion is for
  int natural_k = 0;
  bool has_outliers = false;  ///< whether the search chose a background or found clutter
};

/// Writes the labels: lines from 1, and 0 for an outlier.
Fit fit_lines(const Table& table, const Options& options, const Score& score, Random random,
              const Executor& executor, const Progress& progress, Eigen::Ref<Labels> labels);

/// The same for the options' `family`, on a table from with_responses().
Fit fit_family(const Table& table, const Options& options, Random random, const Executor& executor,
               const Progress& progress, Eigen::Ref<Labels> labels);

}  // namespace lineclust
