#include "core/mixture/idle_columns.h"

#include <algorithm>
#include <cmath>

#include "core/mixture/component_fit.h"
#include "core/mixture/dependence.h"

namespace lineclust {
namespace {

Matrix select_columns(const Points& points, const std::vector<Index>& columns) {
  Matrix selected(points.rows(), columns.size());
  for (Index c = 0; c < selected.cols(); ++c) selected.col(c) = points.col(columns[c]);
  return selected;
}

/// Columns that tell few of the rows apart, such as two of 0 and 1, lie exactly on many flats.
bool keeps_rows_apart(const Sample& sample, const std::vector<Index>& columns) {
  Random unused(0);
  const DistinctRows rows =
      draw_rows(select_columns(sample.standard, columns), sample.size(), unused);
  return 2 * rows.points.rows() > sample.size();
}

}  // namespace

std::optional<ColumnSplit> split_columns(const Sample& sample, Index dim) {
  // Columns that carry flats pass by far.
  constexpr double kMargin = 1;
  if (sample.points.cols() == dim + 1 || sample.frame.fixed_sigma > 0) return std::nullopt;
  const std::vector<bool> related = related_columns(sample, kMargin);
  ColumnSplit split;
  for (Index c = 0; c < sample.points.cols(); ++c) {
    (related[c] ? split.used : split.idle).push_back(c);
  }
  if (split.idle.empty() || static_cast<Index>(split.used.size()) <= dim ||
      !keeps_rows_apart(sample, split.used)) {
    return std::nullopt;
  }
  return split;
}

Sample in_columns(const Sample& sample, const std::vector<Index>& columns) {
  Frame frame = sample.frame;
  for (Vector* field : {&frame.centre, &frame.scale, &frame.resolution, &frame.low, &frame.high}) {
    *field = select(*field, columns);
  }
  frame.metric = frame.inverse_metric = Matrix::Identity(frame.centre.size(), frame.centre.size());
  return Sample{{}, select_columns(sample.standard, columns), {}, sample.weights, {}, 0}.in_frame(
      frame);
}

bool may_be_end_on(const Sample& sample, const Mixture& mixture) {
  constexpr double kBlobAspect = 0.4;
  return std::any_of(mixture.components.begin(), mixture.components.end(), [&](const Component& c) {
    return standard_aspect(sample.frame, c.flat, c.spread(), c.sigma) > kBlobAspect;
  });
}

Matrix IdleColumns::deviations(const Points& values) const {
  Matrix result(values.rows(), size());
  for (Index c = 0; c < size(); ++c) {
    result.col(c) = ((values.col(c).array() - centre[c]) / scale[c]).abs().min(kFar);
  }
  return result;
}

Vector IdleColumns::log_density(const Matrix& deviations) const {
  return -(squared_lengths(deviations).array() + size() * std::log(2 * kPi)) / 2 -
         scale.array().log().sum();
}

IdleFit fit_idle(const Sample& sample, const std::vector<Index>& idle) {
  const Index count = static_cast<Index>(idle.size());
  const double total = sample.weights.sum();
  const IdleColumns standard{Vector::Zero(count), Vector::Ones(count)};
  return {{select(sample.frame.centre, idle), select(sample.frame.scale, idle)},
          standard.log_density(standard.deviations(select_columns(sample.standard, idle)))
              .dot(sample.weights),
          count * std::log1p(total)};
}

Matrix used_first(const Points& points, const ColumnSplit& split) {
  std::vector<Index> order = split.used;
  order.insert(order.end(), split.idle.begin(), split.idle.end());
  return select_columns(points, order);
}

}  // namespace lineclust
