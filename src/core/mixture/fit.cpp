#include "core/mixture/fit.h"

#include <algorithm>
#include <numeric>

#include "core/mixture/dependence.h"
#include "core/mixture/em.h"
#include "core/mixture/metric.h"

namespace lineclust {
namespace {

/// The search runs first on this many points, unless there are few more in all.
constexpr Index kFirstRows = 800;
/// A fit with no outliers keeps a background that expects this many, so that a wild point that the
/// sample missed, or a new one far from every flat, has somewhere to go.
constexpr double kTraceOfOutliers = 1e-3;

/// A finished search, and the points and metric that it ran on.
struct Stage {
  Sample sample;
  Shortlist shortlist;
  double metric_penalty = 0;

  double score() const { return shortlist.chosen.score - metric_penalty; }
};

int largest_dim(const Options& options) {
  return *std::max_element(options.dims.begin(), options.dims.end());
}

class Fitter {
 public:
  Fitter(const Options& options, const Executor& executor, const Progress& progress)
      : options_(options), executor_(executor), progress_(progress) {}

  /// Searches in the given columns or, if none are given, in all.
  Stage search_all(const DistinctRows& rows, const Frame& frame,
                   const std::vector<Index>& columns = {}) {
    const auto sample_of = [&](const DistinctRows& some) {
      const Sample sample = make_sample(some, frame);
      return columns.empty() ? sample : in_columns(sample, columns);
    };
    if (rows.points.rows() <= 3 * kFirstRows / 2) return search_afresh(sample_of(rows));
    const std::vector<Index> some = random_.subset(rows.points.rows(), kFirstRows);
    const Stage first =
        search_afresh(sample_of({select_rows(rows.points, some), select(rows.repeats, some)}));
    return search_from(sample_of(rows).in_frame(first.sample.frame), first.shortlist.by_k,
                       first.metric_penalty);
  }

 private:
  Problem problem(const Sample& sample) const { return {sample, options_, executor_}; }

  Stage search_afresh(const Sample& sample) {
    Stage best = search_from(sample, {}, 0);
    for (const Frame& frame : other_first_frames(sample, largest_dim(options_))) {
      Stage other = search_from(sample.in_frame(frame), {}, 0);
      if (other.score() > best.score()) best = std::move(other);
    }
    return best;
  }

  /// Searches, and searches again for as long as a better metric turns up.
  Stage search_from(const Sample& sample, std::vector<Mixture> starts, double metric_penalty) {
    constexpr int kRounds = 3;
    Stage stage{sample, search(problem(sample), std::move(starts), random_, progress_),
                metric_penalty};
    for (int round = 0; round < kRounds; ++round) {
      const std::optional<Tuned> tuned = better_metric(stage);
      if (!tuned) break;
      std::vector<Mixture> carried{tuned->mixture};
      for (const Mixture& mixture : stage.shortlist.by_k) {
        carried.push_back(carry_over(mixture, stage.sample, tuned->sample));
      }
      stage = {tuned->sample,
               search(problem(tuned->sample), std::move(carried), random_, progress_),
               tuned->metric_penalty};
    }
    return stage;
  }

  /// A wrong metric splits a flat in several, so the metrics of much smaller mixtures are tried
  /// too.
  std::optional<Tuned> better_metric(const Stage& stage) const {
    const Mixture& chosen = stage.shortlist.chosen;
    if (chosen.k() > 0 && !metric_matters(stage.sample, chosen)) return std::nullopt;
    const int best = std::max(chosen.k(), 1);
    std::vector<const Mixture*> tried;
    for (const Mixture& mixture : stage.shortlist.by_k) {
      const int k = mixture.k();
      if (k <= best && (k <= 3 || k == best / 2 || k >= best - 1) &&
          std::binary_search(options_.k.begin(), options_.k.end(), k) &&
          metric_matters(stage.sample, mixture)) {
        tried.push_back(&mixture);
      }
    }
    std::vector<std::optional<Tuned>> results(tried.size());
    executor_.for_each(static_cast<Index>(tried.size()), [&](Index i, int) {
      results[i] = tune_metric(problem(stage.sample), *tried[i]);
    });
    std::optional<Tuned> winner;
    double to_beat = stage.score() + 1 + 1e-3 * stage.sample.size() * stage.sample.points.cols();
    for (std::optional<Tuned>& result : results) {
      if (!result || !result->mixture.sound() || !(result->score() > to_beat)) continue;
      to_beat = result->score();
      winner = std::move(result);
    }
    return winner;
  }

  const Options& options_;
  const Executor& executor_;
  const Progress& progress_;
  /// A fixed stream on sorted rows: the same points give the same fit, whatever their order.
  Random random_{0};
};

/// Takes the search's result, unless it has only tiled a structureless cloud.
Fit choose(const Stage& stage, const Options& options) {
  Fit fit{{stage.sample.frame, stage.shortlist.chosen, {}}, {}, {}, stage.sample.size()};
  const double units = stage.sample.weights.sum() * stage.sample.frame.scale.array().log().sum();
  for (const Mixture& mixture : stage.shortlist.by_k) {
    fit.criterion.push_back(
        {mixture.k(), mixture.log_likelihood - units, mixture.score - units, mixture.sound()});
  }
  fit.structureless = options.k.front() == 0 && options.sigma.size() == 0 &&
                      is_structureless(stage.sample, fit.model.mixture);
  if (fit.structureless) fit.model.mixture = stage.shortlist.by_k.front();
  fit.has_outliers = fit.model.mixture.background.weight > 0;
  return fit;
}

void label_by_falling_size(const Points& points, const Executor& executor, Model& model,
                           Eigen::Ref<Labels> labels) {
  std::vector<Component>& components = model.mixture.components;
  std::stable_sort(components.begin(), components.end(),
                   [](const Component& a, const Component& b) { return a.weight > b.weight; });
  label(points, model, executor, labels);
  std::vector<Index> sizes(components.size() + 1), order(components.size());
  for (Index i = 0; i < labels.size(); ++i) ++sizes[labels[i]];
  if (std::is_sorted(sizes.begin() + 1, sizes.end(), std::greater<>())) return;
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return sizes[a + 1] > sizes[b + 1]; });
  const std::vector<Component> unsorted = components;
  for (std::size_t j = 0; j < order.size(); ++j) components[j] = unsorted[order[j]];
  label(points, model, executor, labels);  // afresh, so that predict() breaks ties the same way
}

/// Adds the idle columns to a fit of the others.
void add_idle(const ColumnSplit& split, const IdleFit& idle, double rows, Fit& fit) {
  fit.idle = split.idle;
  fit.model.idle = idle.columns;
  const double log_likelihood = idle.log_likelihood - rows * idle.columns.scale.array().log().sum();
  for (CriterionRow& row : fit.criterion) {
    row.log_likelihood += log_likelihood;
    row.score += log_likelihood - idle.penalty;
  }
}

}  // namespace

Fit fit_flats(const Points& points, const Options& options, Random random, const Executor& executor,
              const Progress& progress, Eigen::Ref<Labels> labels) {
  const auto finish = [&](const Points& all, const Sample& sample, Fit fit) {
    Mixture& mixture = fit.model.mixture;
    progress(all.rows(), mixture.k());
    mixture.background.weight = std::max(mixture.background.weight, kTraceOfOutliers / all.rows());
    if (all.rows() > kSearchRows) polish(all, executor, fit.model);
    snap_to_exact(sample, mixture);
    if (options.outliers == Outliers::kNo) mixture.background = {};
    mixture.normalise_weights();
    label_by_falling_size(all, executor, fit.model, labels);
    return fit;
  };
  const DistinctRows drawn = draw_rows(points, kSearchRows, random);
  const Frame frame = make_frame(drawn.points, options);
  const DistinctRows rows = outward(drawn, frame);
  const Stage wide = Fitter(options, executor, progress).search_all(rows, frame);

  if (const auto split = split_columns(wide.sample, largest_dim(options))) {
    const Stage narrow = Fitter(options, executor, progress).search_all(rows, frame, split->used);
    const Mixture& mixture = narrow.shortlist.chosen;
    const IdleFit idle = fit_idle(wide.sample, split->idle);
    if (mixture.k() > 0 && !may_be_end_on(narrow.sample, mixture) &&
        narrow.score() + idle.log_likelihood - idle.penalty > wide.score()) {
      Fit fit = choose(narrow, options);
      add_idle(*split, idle, wide.sample.weights.sum(), fit);
      return finish(used_first(points, *split), narrow.sample, std::move(fit));
    }
  }
  return finish(points, wide.sample, choose(wide, options));
}

}  // namespace lineclust
