#include "core/mixture/dependence.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/mixture/criterion.h"
#include "core/mixture/soundness.h"

namespace lineclust {
namespace {

/// Mid-ranks, scaled to (0, 1).
Vector ranks_of(const Eigen::Ref<const Vector>& values) {
  const Index n = values.size();
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return values[a] < values[b]; });
  Vector ranks(n);
  for (Index first = 0, end = 0; first < n; first = end) {
    while (end < n && values[order[end]] == values[order[first]]) ++end;
    for (Index i = first; i < end; ++i) ranks[order[i]] = (first + end) / (2.0 * n);
  }
  return ranks;
}

/// Spearman's correlation as a normal deviate, by Fisher's transformation.
double trend_deviate(const Vector& a, const Vector& b) {
  const Vector x = a.array() - 0.5, y = b.array() - 0.5;
  const double correlation = std::abs(x.dot(y)) / (x.norm() * y.norm() + 1e-300);
  return std::atanh(std::min(correlation, 1 - 1e-9)) * std::sqrt(std::max(a.size() - 3.0, 1.0));
}

/// Pearson's test on a grid of ranks as a normal deviate, by Wilson and Hilferty's cube root.
double grid_deviate(const Vector& a, const Vector& b, const Vector& weights) {
  const double bins = std::clamp(std::floor(std::sqrt(a.size() / 6.0)), 2.0, 8.0);
  Matrix counts = Matrix::Zero(static_cast<Index>(bins), static_cast<Index>(bins));
  for (Index i = 0; i < a.size(); ++i) {
    counts(static_cast<Index>(a[i] * bins), static_cast<Index>(b[i] * bins)) += weights[i];
  }
  const Vector rows = counts.rowwise().sum(), columns = counts.colwise().sum();
  const Matrix expected = rows * columns.transpose() / counts.sum();
  const double statistic =
      ((counts - expected).array().square() / expected.array().max(1e-9)).sum();
  const double freedom = ((rows.array() > 0).count() - 1) * ((columns.array() > 0).count() - 1);
  if (freedom == 0) return 0;
  const double variance = 2 / (9 * freedom);
  return (std::cbrt(statistic / freedom) - 1 + variance) / std::sqrt(variance);
}

/// Whether the points are spread clearly more evenly than a bell along every axis of a component.
/// A line along a column has no other mark that survives a change of units.
bool is_even_band(const Sample& sample, const Component& component, const Vector& weights) {
  // A bell's kurtosis is 3, with standard error sqrt(24 / n).
  const double limit = std::min(2.3, 3 - 1.3 * std::sqrt(24 / weights.sum()));
  return component.kurtosis(sample.points, weights).maxCoeff() <= limit;
}

bool any_related(const Sample& sample) {
  const std::vector<bool> related = related_columns(sample, 0);
  return std::find(related.begin(), related.end(), true) != related.end();
}

/// The score of a model in which the columns are independent, each with a profile of its own.
double independent_score(const Sample& sample) {
  const double total = sample.weights.sum();
  Vector log_density = Vector::Zero(sample.size());
  double penalty = 0;
  for (Index c = 0; c < sample.standard.cols(); ++c) {
    const double grain = std::max(sample.frame.resolution[c], sample.frame.least_sigma);
    const Profile profile = fit_profile(sample.standard.col(c), sample.weights, grain, grain);
    profile.add_log_density(sample.standard.col(c), log_density);
    penalty += profile.penalty(total) + std::log1p(total);
  }
  return log_density.dot(sample.weights) - penalty;
}

/// Whether component j is a flat on its own evidence, which a test of all the points can miss. It
/// must keep its points to itself, as the tiles of a cloud do not, and be thin, tilted, or large
/// and quite apart.
bool stands_out(const Sample& sample, const Mixture& mixture, const Matrix& probability, int j,
                bool beats_independence) {
  constexpr double kThinShare = 0.15;  // of the spread of all the points across the flat
  constexpr double kModeratePurity = 0.7, kHighPurity = 0.92, kFullPurity = 0.98;
  const Component& component = mixture.components[j];
  if (square(component.sigma / kThinShare) < variance_across(sample, component.flat)) {
    return purity(probability, j) > (beats_independence ? kModeratePurity : kHighPurity);
  }
  // A fat flat must hold its points against the background too.
  const auto own = probability.col(j);
  const double share = own.squaredNorm() / own.sum();
  if (mixture.k() > 1 && share > kFullPurity && component.weight > 0.1) return true;
  const std::vector<Index> rows = rows_above(own, 0.5);
  return share > kHighPurity && rows.size() > 3 &&
         any_related(sample.part(rows, select(sample.weights, rows)));
}

}  // namespace

std::vector<bool> related_columns(const Sample& sample, double margin) {
  const Index p = sample.standard.cols();
  // About one false alarm in 200, however many pairs are tested.
  const double limit = margin + std::sqrt(9.5 + 2 * std::log(p * (p - 1) / 2.0));
  std::vector<Vector> ranks;
  for (Index c = 0; c < p; ++c) ranks.push_back(ranks_of(sample.standard.col(c)));
  std::vector<bool> related(p, false);
  for (Index a = 0; a < p; ++a) {
    for (Index b = 0; b < a; ++b) {
      if (related[a] && related[b]) continue;
      if (trend_deviate(ranks[a], ranks[b]) > limit ||
          grid_deviate(ranks[a], ranks[b], sample.weights) > limit) {
        related[a] = related[b] = true;
      }
    }
  }
  return related;
}

bool is_structureless(const Sample& sample, const Mixture& mixture) {
  const Matrix probability = posterior(mixture, sample).probability;
  if (any_related(sample)) return false;
  const bool beats_independence = mixture.score > independent_score(sample);
  bool all_bands = true;
  for (int j = 0; j < mixture.k(); ++j) {
    if (stands_out(sample, mixture, probability, j, beats_independence)) return false;
    // The outliers count too, or any bell would be even once its tails were cut off.
    const Component& component = mixture.components[j];
    const Vector share = probability.col(j) + probability.col(mixture.k()) / mixture.k();
    all_bands = all_bands && is_even_band(sample, component, share.cwiseProduct(sample.weights));
  }
  return !all_bands;
}

}  // namespace lineclust
