#include "core/mixture/sample.h"

#include <algorithm>
#include <numeric>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// Fewer wild points than this are strays. More may be a flat of their own, far from the rest.
constexpr Index kLeastWildGroup = 10;
/// A row counts at most this many times the median row, so that no one value takes over the fit.
constexpr double kMostRepeats = 5;

Vector inside_box(const Matrix& standard, const Frame& frame) {
  Vector inside = Vector::Ones(standard.rows());
  for (Index c = 0; c < standard.cols(); ++c) {
    const double slack = frame.high[c] - frame.low[c];
    for (Index i = 0; i < standard.rows(); ++i) {
      if (standard(i, c) < frame.low[c] - slack || standard(i, c) > frame.high[c] + slack) {
        inside[i] = 0;
      }
    }
  }
  return inside;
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

Sample make_sample(const DistinctRows& rows, const Frame& frame) {
  Sample sample;
  sample.standard = frame.to_standard(rows.points);
  sample.weights = rows.repeats;
  const std::vector<Index> tame = rows_above(inside_box(sample.standard, frame), 0);
  const Index wild = rows.points.rows() - static_cast<Index>(tame.size());
  if (wild < kLeastWildGroup && 2 * wild < rows.points.rows()) {
    sample.standard = select_rows(sample.standard, tame);
    sample.weights = select(rows.repeats, tame);
  }
  Vector sorted = sample.weights;
  std::sort(sorted.data(), sorted.data() + sorted.size());
  sample.weights = sample.weights.cwiseMin(kMostRepeats * sorted[sorted.size() / 2]);
  sample.weights /= sample.weights.mean();
  return sample.in_frame(frame);
}

Sample Sample::in_frame(const Frame& other) const {
  constexpr double kLeastVariance = 1e-12;  // what a covariance of doubles can resolve
  Sample sample{other, standard, other.to_working(standard), weights, {}, 0};
  const Vector tame = weights.cwiseProduct(inside_box(standard, other)).array() + 1e-100;
  const Eigenpairs pairs = symmetric_eigen(weighted_moments(standard, tame).covariance);
  const Vector variances = pairs.values.cwiseMax(kLeastVariance);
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
