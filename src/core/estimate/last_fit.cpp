#include "core/estimate/last_fit.h"

#include "core/estimate/constraint.h"
#include "core/estimate/far_rows.h"
#include "core/geometry/symmetric_eigen.h"
#include "core/model/residuals.h"
#include "core/prepare/rounding.h"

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

/// A column may be rounded on some lines and not on others, whose values then do not repeat.
void mark_unrounded(const Sample& searched, const Executor& executor, Mixture& mixture) {
  constexpr double kLeastMembers = 10, kMostly = 0.9;
  const Frame& frame = *searched.frame;
  const RowList columns = rows_above(frame.resolution - frame.lattice * 2, 0);
  if (columns.empty()) return;
  const Membership membership = expect(searched, mixture, executor);
  for (const Index c : columns) {
    const Vector single = single_values(searched.points.col(c)).cwiseProduct(searched.weights);
    for (int j = 0; j < mixture.size(); ++j) {
      Line& line = mixture.lines[j];
      if (membership.claims[j].part_of(single).sum() >
          std::max(kMostly * line.count, kLeastMembers))
        line.unrounded.push_back(c);
    }
  }
}

/// Sets what the search left open: the background that was asked for, rare and far rows, rounding.
void make_ready(const Table& table, const Sample& searched, const Options& options,
                const Executor& executor, Mixture& mixture) {
  constexpr double kFewOutliers = 0.1;
  admit_rare_rows(searched, executor, mixture);
  if (options.outliers == Outliers::kNo) mixture.background = {0, false};
  if (options.outliers == Outliers::kYes)
    mixture.background = {std::max(mixture.background.mass, kFewOutliers), true};
  const bool tied_rows = table.group.size() > 0 || table.known.size() > 0;
  if ((options.outliers == Outliers::kNo || (tied_rows && searched.size() < table.size())) &&
      !searched.frame->least_squares && table.errors.size() == 0 && searched.frame->effects == 0)
    admit_far_rows(table, searched, executor, mixture);
  mark_unrounded(searched, executor, mixture);
  for (Line& line : mixture.lines) line.wander.held = true;
}

Totals totals_over(const Table& table, const std::shared_ptr<const Frame>& frame,
                   const Mixture& mixture, const Executor& executor) {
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
  return std::move(totals);
}

/// Keeps lines from collapsing, with the noise that they had at the `start`.
void hold_noise(const Table& table, const Frame& frame, const Mixture& start, Mixture& mixture) {
  // The search caps the weight of a row. In full, one could draw a line onto itself.
  const bool may_collapse = table.weights.size() > 0 && table.errors.size() == 0 &&
                            table.weights.maxCoeff() > table.weights.minCoeff() &&
                            !frame.least_squares;
  for (int j = 0; j < mixture.size(); ++j) {
    Line& line = mixture.lines[j];
    if (may_collapse) line.sigma = std::max(line.sigma, start.lines[j].sigma / 2);
    // A line with no row to spare for its noise would dissolve, or collapse.
    if (spare_rows(mixture.constraint, line) < 1 && mixture.size() > 1)
      line.sigma = start.lines[j].sigma;
  }
}

}  // namespace

Mixture fit_to_all(const Table& table, const Sample& searched, Mixture mixture,
                   const Options& options, Index most_passes, const Executor& executor) {
  // A large table starts near its end, and gets few passes.
  constexpr Index kRowsInAllPasses = 200000;
  constexpr double kSettled = 1e-4, kMuchForEach = 0.03;
  Frame exact = *searched.frame;
  exact.exact = true;
  for (Vector* step : {&exact.resolution, &exact.lattice}) step->array() *= exact.tied.array();
  const auto frame = std::make_shared<const Frame>(std::move(exact));
  const Frame wide = frame->widened();
  make_ready(table, searched, options, executor, mixture);
  // The search leaves the covariates out, so the odds start far from their end.
  constexpr Index kLeastPassesForOdds = 30;
  const bool odds = table.covariates.size() > 0;
  if (odds) start_odds(1 + table.covariates.cols(), mixture);
  const Mixture start = mixture;
  Mixture before;
  double last = -kInfinity;
  const Index passes = std::min(
      std::max(kRowsInAllPasses / table.size(), odds ? kLeastPassesForOdds : 2), most_passes);
  for (Index pass = 0; pass < passes && mixture.size() > 0; ++pass) {
    const Totals totals = totals_over(table, frame, mixture, executor);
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
    hold_noise(table, *frame, start, mixture);
    if (std::abs(now - std::exchange(last, now)) < kSettled && table.errors.size() == 0) break;
  }
  if (frame->used() > frame->kept()) lift_lines(table, frame, executor, mixture);
  for (Line& line : mixture.lines) {
    if (!line.clutter && options.max_sigma < kInfinity) limit_noise(line, options.max_sigma, wide);
  }
  return mixture;
}

}  // namespace lineclust
