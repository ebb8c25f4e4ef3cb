#include "core/estimate/membership.h"

#include <cmath>

namespace lineclust {
namespace {

/// The log density of a row under a piece that its known class rules out.
constexpr double kRuledOut = -1e9;

/// Turns the log densities of all the rows under one source into its log intensities, given what is
/// known: the rows of a group come from one source together, and a labelled row from its class.
void condition(const Sample& sample, double mass, int known, Vector& values) {
  for_each_run(sample.group, [&](Index first, Index size) {
    values.segment(first, size)
        .setConstant(values.segment(first, size).dot(sample.weights.segment(first, size)));
  });
  values.array() += std::log(mass);
  for (Index i = 0; i < sample.known.size(); ++i) {
    if (sample.known[i] > 0 && sample.known[i] != known)
      values[i] = std::min(values[i], 0.0) * 1e6 + kRuledOut;
  }
}

/// Log odds against the largest as odds, for the rows where those are not negligible.
Share to_odds(const RowList& rows, const Vector& values, const Vector& largest, double depth) {
  const bool all = values.size() == largest.size();
  const Vector log_odds = all ? Vector(values - largest) : Vector(values - select(largest, rows));
  Share share{rows_above(log_odds, -depth), {}};
  share.probability = select(log_odds, share.rows).array().exp();
  if (!all) share.rows = select(rows, share.rows);
  return share;
}

}  // namespace

Share Share::above(double least) const {
  const RowList kept = rows_above(probability, least);
  return {select(rows, kept), select(probability, kept)};
}

Members Share::members(const Sample& sample) const {
  return {sample.take(rows), probability.cwiseProduct(select(sample.weights, rows))};
}

double Share::count(const Sample& sample) const {
  return rows.empty() ? 0 : probability.dot(select(sample.weights, rows));
}

Share whole_share(Index size) { return {row_range(size), Vector::Ones(size)}; }

Share operator+(const Share& a, const Share& b) {
  Share sum;
  std::set_union(a.rows.begin(), a.rows.end(), b.rows.begin(), b.rows.end(),
                 std::back_inserter(sum.rows));
  sum.probability = Vector::Zero(size_of(sum.rows));
  for (const Share* part : {&a, &b}) {
    for (Index i = 0, at = 0; i < size_of(part->rows); ++i) {
      while (sum.rows[at] != part->rows[i]) ++at;
      sum.probability[at] += part->probability[i];
    }
  }
  return sum;
}

Labels Membership::owners() const {
  Labels owner = Labels::Constant(outlier.size(), -1);
  Vector best = outlier;
  for (std::size_t j = 0; j < shares.size(); ++j) {
    for (Index i = 0; i < size_of(shares[j].rows); ++i) {
      const Index row = shares[j].rows[i];
      if (shares[j].probability[i] > best[row]) owner[row] = static_cast<int>(j);
      best[row] = std::max(best[row], shares[j].probability[i]);
    }
  }
  return owner;
}

RowList rows_in_reach(const Sample& sample, const Piece& piece, double outliers, double depth,
                      double stretch) {
  if (!sample.indexed || outliers == 0) return row_range(sample.size());
  const Frame& frame = *sample.frame;
  const double least = std::log(outliers) - (frame.high - frame.low).array().log().sum() - depth;
  return sample.tree.rows_near(piece.reach(least, stretch));
}

void for_each_piece(const Sample& sample, const Mixture& mixture, const Executor& executor,
                    const Executor::Task& task) {
  // With fewer rows, handing a piece to another thread takes longer than the work.
  constexpr Index kLeastSharedRows = 600;
  if (sample.size() >= kLeastSharedRows) return executor.for_each(mixture.size(), task);
  for (int j = 0; j < mixture.size(); ++j) task(j, 0);
}

Membership expect(const Sample& sample, const Mixture& mixture, const Executor& executor,
                  double depth) {
  std::vector<Intensity> intensities(mixture.size());
  return expect(sample, mixture, executor, depth, intensities);
}

Membership expect(const Sample& sample, const Mixture& mixture, const Executor& executor,
                  double depth, std::vector<Intensity>& intensities) {
  // A piece reaches further as the background fades.
  constexpr double kFaded = 10;
  const Index n = sample.size();
  const int size = mixture.size();
  for_each_piece(sample, mixture, executor, [&](Index j, int) {
    auto& [rows, values, outliers] = intensities[j];
    if (outliers >= 0 && outliers <= kFaded * mixture.outliers) return;
    outliers = mixture.outliers;
    const Piece& piece = *mixture.pieces[j];
    const bool near = size > kFewPieces && sample.indexed;
    if (near) rows = rows_in_reach(sample, piece, outliers, depth);
    values = near && size_of(rows) < n ? piece.log_density(sample.take(rows), *sample.frame)
                                       : piece.log_density(sample, *sample.frame);
    condition(sample, piece.mass, piece.known, values);
  });
  Vector background = sample.box;
  condition(sample, mixture.outliers, 0, background);

  Vector largest = sample.others.size() > 0 ? background.cwiseMax(sample.others) : background;
  for (const auto& [rows, values, outliers] : intensities) {
    if (values.size() == n) {
      largest = largest.cwiseMax(values);
      continue;
    }
    for (Index i = 0; i < values.size(); ++i)
      largest[rows[i]] = std::max(largest[rows[i]], values[i]);
  }
  Membership membership{std::vector<Share>(size), Vector::Zero(n), {}};
  for_each_piece(sample, mixture, executor, [&](Index j, int) {
    membership.shares[j] = to_odds(intensities[j].rows, intensities[j].values, largest, depth);
  });
  const auto add = [](const Share& odds, Vector& total) {
    for (Index i = 0; i < size_of(odds.rows); ++i) total[odds.rows[i]] += odds.probability[i];
  };
  add(to_odds({}, background, largest, depth), membership.outlier);
  Vector sum = membership.outlier;
  if (sample.others.size() > 0) add(to_odds({}, sample.others, largest, depth), sum);
  for (const Share& share : membership.shares) add(share, sum);
  membership.log_intensity = largest.array() + sum.array().log();
  sum = sum.cwiseInverse();
  membership.outlier.array() *= sum.array();
  for (Share& share : membership.shares) {
    for (Index i = 0; i < size_of(share.rows); ++i) share.probability[i] *= sum[share.rows[i]];
  }
  return membership;
}

}  // namespace lineclust
