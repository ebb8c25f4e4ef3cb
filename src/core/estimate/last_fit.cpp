#include "core/estimate/last_fit.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// Regresses the coordinates that are not kept on each line's positions.
void lift_lines(const Table& table, const std::shared_ptr<const Frame>& frame,
                const Executor& executor, Mixture& mixture) {
  const Index kept = frame->kept(), rest = frame->used() - kept;
  std::vector<std::vector<Matrix>> slices(kSlices, std::vector<Matrix>(mixture.size()));
  const auto add = [](const Matrix& part, Matrix& sum) {
    if (part.size() > 0) sum = sum.size() > 0 ? Matrix(sum + part) : part;
  };
  for_each_chunk(table, frame, mixture.size(), true, executor, [&](const Chunk& chunk) {
    const Matrix others = frame->to_standard(table.part(chunk.rows).points).middleCols(kept, rest);
    const Membership membership = expect(chunk.sample, mixture, executor);
    for (int j = 0; j < mixture.size(); ++j) {
      const Line& line = mixture.lines[j];
      const Share share = membership.claims[j].above(kFaintMember);
      Matrix all = Matrix::Ones(size_of(share.rows), 1 + line.dim() + rest);
      all.middleCols(1, line.dim()) =
          line.project(select_rows(chunk.sample.points, share.rows)).leftCols(line.dim());
      all.rightCols(rest) = select_rows(others, share.rows);
      const Matrix weighted =
          share.weights(chunk.sample).asDiagonal() * all.leftCols(1 + line.dim());
      add(Matrix(all.transpose()) * weighted, slices[chunk.slice][j]);
    }
  });
  for (int j = 0; j < mixture.size(); ++j) {
    Matrix& sum = slices[0][j];
    for (Index slice = 1; slice < kSlices; ++slice) add(slices[slice][j], sum);
    mixture.lines[j].lift = Matrix(sum.bottomRows(rest)) * pseudo_inverse(sum.topRows(sum.cols()));
  }
}

/// Confines each line to the fullest stretch of its rows that has no long gap. Says whether any had
/// another.
bool close_gaps(const Table& table, const Frame& frame, const Labels& labels, Model& model) {
  std::vector<RowList> rows(model.k() + 1);
  for (Index i = 0; i < labels.size(); ++i) rows[labels[i]].push_back(i);
  bool any = false;
  for (int j = 0; j < model.k(); ++j) {
    Line& line = dynamic_cast<Line&>(*model.lines[j]);
    if (rows[j + 1].empty() || line.known > 0) continue;
    const Sample own = to_sample(table.part(rows[j + 1]), model.frame, false);
    const Positions positions(line.project(own.points).col(0), own.weights);
    const Interval kept = line.stretch_without_gap(positions, frame);
    if (kept[0] <= positions.at[0] && positions.at.maxCoeff() <= kept[1]) continue;
    Interval& window = line.profiles[0].window;
    const Interval narrowed{std::max(window[0], kept[0]), std::min(window[1], kept[1])};
    if (narrowed[0] > narrowed[1] || narrowed == window) continue;
    window = narrowed;
    any = true;
  }
  return any;
}

}  // namespace

Mixture fit_to_all(const Table& table, const Sample& searched, Mixture mixture,
                   const Options& options, const Executor& executor) {
  // A large table starts near its end, and gets few passes.
  constexpr Index kRowsInAllPasses = 200000, kMostPasses = 100;
  constexpr double kSettled = 1e-4, kMuchForEach = 0.03;
  Frame exact = *searched.frame;
  exact.resolution.array() *= exact.tied.array();
  const auto frame = std::make_shared<const Frame>(std::move(exact));
  const Frame wide = frame->widened();
  if (options.outliers == Outliers::kNo) mixture.background = {0, false};
  // The search caps the weight of a row. In full, one could draw a line onto itself.
  const bool may_collapse = table.weights.size() > 0 && table.errors.size() == 0 &&
                            table.weights.maxCoeff() > table.weights.minCoeff() &&
                            !frame->least_squares;
  // The search leaves the covariates out, so the odds start far from their end.
  constexpr Index kLeastPassesForOdds = 30;
  const bool odds = table.covariates.size() > 0;
  if (odds) start_odds(1 + table.covariates.cols(), mixture);
  const Mixture start = mixture;
  Mixture before;
  double last = -kInfinity;
  const Index passes = std::clamp<Index>(kRowsInAllPasses / table.size(),
                                         odds ? kLeastPassesForOdds : 2, kMostPasses);
  for (Index pass = 0; pass < passes && mixture.size() > 0; ++pass) {
    std::vector<Totals> slices(kSlices);
    const auto add = [&](const Chunk& chunk) {
      Membership membership = expect(chunk.sample, mixture, executor);
      // Wild rows say nothing about how many outliers there are among the rest.
      membership.outlier =
          (chunk.sample.box.array() > frame->wild_log_density()).select(membership.outlier, 0);
      slices[chunk.slice].add(totals_of(chunk.sample, mixture, membership, executor));
    };
    for_each_chunk(table, frame, mixture.size(), mixture.background.mass > 0, executor, add);
    Totals& totals = slices[0];
    for (Index slice = 1; slice < kSlices; ++slice) totals.add(slices[slice]);
    // The step for a flat ignores its ends and its growth, and may turn it away from them. The
    // first also brings in all the rows and imposes any constraint, so it may lose more.
    const double now = log_likelihood_of(totals.log_intensity, mixture);
    const double slack = mixture.constraint.any() ? kInfinity : kMuchForEach * totals.masses.sum();
    if (now < last - 1 - (pass == 1 ? slack : 0)) {
      mixture = std::move(before);
      break;
    }
    before = mixture;
    maximise(totals, *frame, true, mixture);
    for (int j = 0; j < mixture.size(); ++j) {
      Line& line = mixture.lines[j];
      if (may_collapse) line.sigma = std::max(line.sigma, start.lines[j].sigma / 2);
      // A curve is held as a departure from the flat, so it would leave its points if the flat
      // turned under it. A line with no row to spare for its noise would dissolve.
      const bool frail = line.count < line.anchors + 1 && mixture.size() > 1;
      if (line.wander.any() || (frail && !mixture.constraint.any())) line.return_to(start.lines[j]);
    }
    if (std::abs(now - std::exchange(last, now)) < kSettled && table.errors.size() == 0) break;
  }
  if (frame->used() > frame->kept()) lift_lines(table, frame, executor, mixture);
  for (Line& line : mixture.lines) {
    if (!line.clutter && options.max_sigma < kInfinity) line.limit_noise(options.max_sigma, wide);
  }
  return mixture;
}

Model label_in_order(const Table& table, const std::shared_ptr<const Frame>& frame,
                     const Mixture& mixture, const Executor& executor, Eigen::Ref<Labels> labels) {
  Model model = to_model(mixture, frame);
  do {
    label(table, model, executor, labels);
  } while (frame->max_gap < kInfinity && close_gaps(table, *frame, labels, model));

  Vector rank = Vector::Zero(model.k() + 1);
  for (Index i = 0; i < labels.size(); ++i) --rank[labels[i]];
  for (int j = 0; j < model.k(); ++j) {
    if (const int known = model.lines[j]->known; known > 0)
      rank[j + 1] = static_cast<double>(known - model.k() - labels.size() - 1);
  }
  const RowList order = order_of(rank.tail(model.k()));
  Labels renumbered = Labels::Zero(model.k() + 1);
  for (int j = 0; j < model.k(); ++j) renumbered[order[j] + 1] = j + 1;
  for (Index i = 0; i < labels.size(); ++i) labels[i] = renumbered[labels[i]];

  Components ordered = model.lines = select(model.lines, order);
  for (Index j = 0; j < model.line_of.size(); ++j) {
    if (model.line_of[j] == 0) ordered.push_back(model.components[j]);
  }
  for (int j = 0; j < model.line_of.size(); ++j) model.line_of[j] = j < model.k() ? j + 1 : 0;
  model.components = std::move(ordered);
  return model;
}

}  // namespace lineclust
