#include "core/fit.h"

#include "core/estimate/last_fit.h"
#include "core/estimate/last_labels.h"
#include "core/prepare/piles.h"
#include "core/search/idle_columns.h"
#include "core/search/inside.h"
#include "core/textbook/maximum.h"

namespace lineclust {

Fit fit_family(const Table& table, const Options& options, Random random, const Executor& executor,
               const Progress& progress, Eigen::Ref<Labels> labels) {
  const Table drawn = draw_rows(table, kSearchRows, random);
  const Textbook best = most_likely(table, drawn, options, executor, progress);
  return {label_in_order(table, best.frame, best.mixture, options, executor, labels),
          row_range(table.points.cols()),
          best.criterion,
          table.size(),
          best.natural_k,
          false};
}

Fit fit_lines(const Table& table, const Options& options, const Score& score, Random random,
              const Executor& executor, const Progress& progress, Eigen::Ref<Labels> labels) {
  const Setup setup{options, score, executor, lines_inside};

  // Prepare some of the rows, in the columns that matter.
  const Table drawn = distinct_rows(draw_rows(table, kSearchRows, random));
  const Columns columns = choose_columns(setup, drawn);
  const Table all = columns.arrange(table), some = columns.arrange(drawn);
  const Frame frame = make_frame(some, options, columns.idle);

  // Search them for the candidates that the score prefers.
  const Found found = search(setup, all, some, frame, random, progress);
  const SimplerFit simpler = [&](const Options& narrower) {
    const Setup own{narrower, score, executor, lines_inside};
    return choose(own, search(own, all, some, frame, random, progress)).candidate;
  };
  const bool merged = table.size() <= kSearchRows && table.covariates.size() == 0;
  const Table& distinct = merged ? some : all;
  const Table rows = frame.least_squares ? distinct : with_piles_capped(distinct, some);

  // Choose one that the user allows, estimate it from all the rows, and label them.
  const Choice choice = choose(setup, found, simpler);
  progress(table.size(), choice.candidate.k());
  Mixture mixture;
  Model model;
  // Where the data do not show a line that was asked for, many passes may drain it of its rows.
  for (const Index passes : {kMostPasses, Index{1}}) {
    mixture = fit_to_all(rows, found.sample, choice.candidate.mixture(), options, passes, executor);
    model = label_in_order(all, found.sample.frame, mixture, options, executor, labels);
    if (labels.maxCoeff() == model.k()) break;
  }
  const bool outliers = mixture.background.open || model.k() < mixture.size();
  return {std::move(model),    columns.order,    choice.criterion,
          found.sample.size(), choice.natural_k, outliers};
}

}  // namespace lineclust
