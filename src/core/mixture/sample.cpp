#include "core/mixture/sample.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// Fewer wild points than this are strays. More may be a flat of their own, far from the rest.
constexpr Index kLeastWildGroup = 5;
/// Wild values of a column that are all among this many are codes for a missing value, like 9999.
constexpr std::size_t kMostCodes = 3;
/// A row counts at most this many times the median row, so that no one value takes over the fit.
constexpr double kMostRepeats = 5;

bool is_wild(const Frame& frame, Index column, double value) {
  const double slack = frame.high[column] - frame.low[column];
  return value < frame.low[column] - slack || value > frame.high[column] + slack;
}

/// 1 for each row with no wild value. With `codes_only`, only codes count as wild.
Vector tame_rows(const Matrix& standard, const Frame& frame, bool codes_only) {
  Vector tame = Vector::Ones(standard.rows());
  for (Index c = 0; c < standard.cols(); ++c) {
    std::vector<Index> rows;
    std::set<double> values;
    for (Index i = 0; i < standard.rows(); ++i) {
      if (!is_wild(frame, c, standard(i, c))) continue;
      rows.push_back(i);
      values.insert(standard(i, c));
    }
    if (codes_only && values.size() > kMostCodes) continue;
    for (const Index i : rows) tame[i] = 0;
  }
  return tame;
}

/// The rows that the search should see: not the codes, and not the other wild ones if they are few.
std::vector<Index> rows_to_search(const Matrix& standard, const Frame& frame) {
  const Vector tame = tame_rows(standard, frame, false),
               not_code = tame_rows(standard, frame, true);
  const Vector& kept = not_code.sum() - tame.sum() < kLeastWildGroup ? tame : not_code;
  return rows_above(kept, 2 * kept.sum() > kept.size() ? 0 : -1);
}

}  // namespace

std::vector<Index> rows_above(const Eigen::Ref<const Vector>& values, double least) {
  std::vector<Index> rows(values.size());
  std::size_t count = 0;
  for (Index i = 0; i < values.size(); ++i) {
    rows[count] = i;
    count += values[i] > least;  // no branch: which rows pass is unpredictable
  }
  rows.resize(count);
  return rows;
}

Vector select(const Eigen::Ref<const Vector>& values, const std::vector<Index>& rows) {
  Vector selected(rows.size());
  for (Index i = 0; i < selected.size(); ++i) selected[i] = values[rows[i]];
  return selected;
}

DistinctRows draw_rows(const Points& points, Index size, Random& random) {
  const Matrix drawn = points.rows() <= size
                           ? Matrix(points)
                           : select_rows(points, random.subset(points.rows(), size));
  std::vector<Index> order(drawn.rows());
  std::iota(order.begin(), order.end(), 0);
  const auto before = [&](Index a, Index b) {
    for (Index c = 0; c < drawn.cols(); ++c) {
      if (drawn(a, c) != drawn(b, c)) return drawn(a, c) < drawn(b, c);
    }
    return false;
  };
  std::sort(order.begin(), order.end(), before);

  std::vector<Index> distinct;
  Vector repeats = Vector::Zero(drawn.rows());
  for (const Index row : order) {
    if (distinct.empty() || before(distinct.back(), row)) distinct.push_back(row);
    ++repeats[distinct.size() - 1];
  }
  return {select_rows(drawn, distinct), repeats.head(distinct.size())};
}

DistinctRows outward(const DistinctRows& rows, const Frame& frame) {
  // In single precision, rows that tie but for rounding keep the order that they have.
  const Eigen::VectorXf distance =
      squared_lengths(frame.to_standard(rows.points)).cwiseSqrt().cast<float>();
  std::vector<Index> order(distance.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return distance[a] < distance[b]; });
  return {select_rows(rows.points, order), select(rows.repeats, order)};
}

Sample make_sample(const DistinctRows& rows, const Frame& frame) {
  Sample sample;
  const Matrix standard = frame.to_standard(rows.points);
  const std::vector<Index> kept = rows_to_search(standard, frame);
  sample.standard = select_rows(standard, kept);
  sample.weights = select(rows.repeats, kept);
  Vector sorted = sample.weights;
  std::sort(sorted.data(), sorted.data() + sorted.size());
  sample.weights = sample.weights.cwiseMin(kMostRepeats * sorted[sorted.size() / 2]);
  sample.weights /= sample.weights.mean();
  return sample.in_frame(frame);
}

Sample Sample::in_frame(const Frame& other) const {
  constexpr double kLeastVariance = 1e-12;  // what a covariance of doubles can resolve
  Sample sample{other, standard, other.to_working(standard), weights, {}, 0};
  const Vector tame = weights.cwiseProduct(tame_rows(standard, other, false)).array() + 1e-100;
  const Eigenpairs pairs = symmetric_eigen(weighted_moments(standard, tame).covariance);
  // With few rows for the columns, the small eigenvalues fall short or vanish: lift them towards a
  // typical one.
  const Index n = standard.rows(), p = standard.cols(), rank = std::clamp<Index>(n - 1, 1, p);
  const double lift = pairs.values[rank / 2] * std::min(1.0, static_cast<double>(p) / n);
  const Vector variances = (pairs.values.array() + lift).max(kLeastVariance);
  const Matrix axes = other.inverse_metric.transpose() * pairs.vectors;
  sample.precision = axes * variances.cwiseInverse().asDiagonal() * axes.transpose();
  sample.log_volume = variances.array().log().sum();
  return sample;
}

Sample Sample::part(const std::vector<Index>& rows, const Vector& new_weights) const {
  return {frame,     select_rows(standard, rows), select_rows(points, rows), new_weights, precision,
          log_volume};
}

}  // namespace lineclust
