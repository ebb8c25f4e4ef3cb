#include "core/prepare/dependence.h"

#include <cmath>

namespace lineclust {
namespace {

/// Mid-ranks, scaled to (0, 1).
Vector ranks_of(const Eigen::Ref<const Vector>& values) {
  const Index n = values.size();
  const RowList order = order_of(values);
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
  const double correlation = std::abs(x.dot(y)) / (x.norm() * y.norm() + kTiny);
  return std::atanh(std::min(correlation, std::nextafter(1.0, 0.0))) *
         std::sqrt(std::max(a.size() - 3.0, 1.0));
}

/// Pearson's test on a grid of ranks as a normal deviate, by Wilson and Hilferty's cube root.
double grid_deviate(const Vector& a, const Vector& b) {
  constexpr double kCellRows = 6, kMostBins = 8;
  const double bins = std::clamp(std::floor(std::sqrt(a.size() / kCellRows)), 2.0, kMostBins);
  Matrix counts = Matrix::Zero(static_cast<Index>(bins), static_cast<Index>(bins));
  for (Index i = 0; i < a.size(); ++i) {
    counts(static_cast<Index>(a[i] * bins), static_cast<Index>(b[i] * bins)) += 1;
  }
  const Vector rows = counts.rowwise().sum(), columns = counts.colwise().sum();
  const Matrix expected = rows * columns.transpose() / counts.sum();
  const double statistic =
      ((counts - expected).array().square() / expected.array().max(kTiny)).sum();
  const double freedom = ((rows.array() > 0).count() - 1) * ((columns.array() > 0).count() - 1);
  if (freedom == 0) return 0;
  const double variance = 2 / (9 * freedom);
  return (std::cbrt(statistic / freedom) - 1 + variance) / std::sqrt(variance);
}

/// For each column, whether rank tests find it related to some other.
std::vector<bool> related_columns(const Points& points) {
  const Index p = points.cols();
  // Columns that carry lines pass by far, and a column of noise that slipped in would spoil it all.
  // So the limit is one deviate above that for a false alarm in 200, however many pairs are tested.
  constexpr double kSquaredDeviate = 9.5;
  const double limit = 1 + std::sqrt(kSquaredDeviate + 2 * std::log(p * (p - 1) / 2.0));
  std::vector<Vector> ranks;
  for (Index c = 0; c < p; ++c) ranks.push_back(ranks_of(points.col(c)));
  std::vector<bool> related(p, false);
  for (Index a = 0; a < p; ++a) {
    for (Index b = 0; b < a; ++b) {
      if (related[a] && related[b]) continue;
      if (trend_deviate(ranks[a], ranks[b]) > limit || grid_deviate(ranks[a], ranks[b]) > limit) {
        related[a] = related[b] = true;
      }
    }
  }
  return related;
}

}  // namespace

RowList related_first(const Table& distinct, Index dim, Index& idle) {
  const Index p = distinct.points.cols();
  const std::vector<bool> related = related_columns(distinct.points);
  RowList columns = row_range(p);
  idle = columns.end() -
         std::stable_partition(columns.begin(), columns.end(), [&](Index c) { return related[c]; });
  // Columns that tell few of the rows apart, such as two of 0 and 1, lie exactly on many lines.
  const RowList used(columns.begin(), columns.end() - idle);
  if (idle == 0 || p - idle <= dim ||
      2 * distinct_rows(distinct.with_columns(used)).size() <= distinct.size()) {
    idle = 0;
  }
  return columns;
}

}  // namespace lineclust
