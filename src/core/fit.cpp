#include "core/fit.h"

#include "core/estimate/last_fit.h"
#include "core/estimate/last_labels.h"
#include "core/search/idle_columns.h"

namespace lineclust {

Fit fit_lines(const Table& table, const Options& options, const Score& score, Random random,
              const Executor& executor, const Progress& progress, Eigen::Ref<Labels> labels) {
  // Prepare some of the rows, in the columns that matter.
  const Table drawn = distinct_rows(draw_rows(table, kSearchRows, random));
  const Columns columns = choose_columns(drawn, options, score, executor);
  const Table all = columns.arrange(table), some = columns.arrange(drawn);
  const Frame frame = make_frame(some, options, columns.idle);

  // Search them for the candidates that the score prefers, and choose one that the user allows.
  Found found = search(all, some, frame, options, score, random, executor, progress);
  const Choice choice = choose(found, options, score, executor, [&](const Options& simpler) {
    Found own = search(all, some, frame, simpler, score, random, executor, progress);
    return choose(own, simpler, score, executor).candidate;
  });

  // Estimate from all the rows, and label them.
  progress(table.size(), choice.candidate.k());
  const bool merged = table.size() <= kSearchRows && table.covariates.size() == 0;
  const Mixture mixture =
      fit_to_all(merged ? some : all, found.sample, choice.candidate.mixture(), options, executor);
  Model model = label_in_order(all, found.sample.frame, mixture, options, executor, labels);

  const bool outliers = mixture.background.open || model.k() < mixture.size();
  return {std::move(model),    columns.order,    choice.criterion,
          found.sample.size(), choice.natural_k, outliers};
}

}  // namespace lineclust
