// The textbook mixture of regressions: the maximum of the likelihood for each k, and BIC among
// them.
//
// The candidates are the search's starts and moves. Each k also starts from the best with one line
// fewer, with parallel lines and without covariates, so that a fuller model never fits worse.
// The best then trades rows between its lines.
#pragma once

#include "core/search/choice.h"

namespace lineclust {

struct Textbook {
  Mixture mixture;
  std::shared_ptr<const Frame> frame;
  int natural_k = 0;  ///< that of the least BIC, up to the largest k that the user allows
  std::vector<CriterionRow> criterion;
};

/// `drawn` are some of the table's rows.
Textbook most_likely(const Table& table, const Table& drawn, const Options& options,
                     const Executor& executor, const Progress& progress);

}  // namespace lineclust
