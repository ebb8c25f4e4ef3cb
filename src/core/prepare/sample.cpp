#include "core/prepare/sample.h"

#include <cmath>
#include <set>

#include "core/geometry/flat.h"

namespace lineclust {
namespace {

/// The rows that the search should see. Wild values of a column that are all among a few are codes
/// for a missing value, like 9999. Other wild rows are strays if they are few; more may be a line
/// of their own, far from the rest.
RowList rows_to_search(const Table& table, const Frame& frame) {
  constexpr std::size_t kMostCodes = 3;
  constexpr Index kLeastWildGroup = 5;
  const Matrix standard = frame.to_standard(table.points);
  Vector tame = Vector::Ones(table.size()), not_code = tame;
  for (Index c = frame.regression ? frame.kept() - 1 : 0; c < frame.kept(); ++c) {
    RowList rows;
    std::set<double> values;
    for (Index i = 0; i < table.size(); ++i) {
      if (!frame.is_wild(c, standard(i, c))) continue;
      if (table.known.size() > 0 && table.known[i] > 0) continue;
      rows.push_back(i);
      values.insert(standard(i, c));
    }
    for (const Index i : rows) {
      tame[i] = 0;
      if (values.size() <= kMostCodes) not_code[i] = 0;
    }
  }
  const Vector& kept = not_code.sum() - tame.sum() < kLeastWildGroup ? tame : not_code;
  return rows_above(kept, 2 * kept.sum() > kept.size() ? 0 : -1);
}

/// Sets the density of the coordinates that are not kept. Where there may be `outliers`, a row that
/// is far out in one of them is moved to where only the background reaches.
void add_rest(const Frame& frame, bool outliers, Matrix& standard, Sample& sample) {
  const Index count = frame.rest.size();
  const Matrix deviations = (standard.rightCols(count) * frame.rest.cwiseInverse().asDiagonal())
                                .cwiseAbs()
                                .cwiseMin(kFarDeviation);
  sample.rest = -(squared_lengths(deviations).array() + count * std::log(2 * kPi)) / 2 -
                frame.rest.array().log().sum();
  for (Index c = 0; c < count && outliers; ++c) {
    // A minor principal coordinate still holds a little of the lines.
    const bool idle = c >= frame.used() - frame.kept();
    const double far = frame.rest[c] * (idle ? kFarDeviation : std::pow(kFarDeviation, 3));
    for (Index i = 0; i < standard.rows(); ++i) {
      if (std::abs(standard(i, frame.kept() + c)) >= far) standard(i, 0) = Frame::kFarthest;
    }
  }
}

Matrix to_working(const Matrix& standard, const Matrix& metric) {
  Matrix working = Matrix::Zero(standard.rows(), metric.rows());
  for (Index c = 0; c < metric.cols(); ++c) {
    for (Index r = 0; r < metric.rows(); ++r) {
      if (metric(r, c) != 0) working.col(r) += metric(r, c) * standard.col(c);
    }
  }
  return working;
}

/// Sets the draws and the total from the weights and the groups.
void count_draws(Sample& sample) {
  sample.draws = sample.weights;
  sample.total = sample.weights.sum();
  for_each_run(sample.group, [&](Index first, Index size) {
    sample.draws.segment(first, size).setConstant(1.0 / size);
  });
  sample.total_draws = sample.draws.sum();
}

/// An order of the rows that depends on their working coordinates alone.
RowList arrangement(const Sample& sample) {
  RowList order = row_range(sample.size());
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    Index c = 0;
    while (c + 1 < sample.points.cols() && sample.points(a, c) == sample.points(b, c)) ++c;
    return sample.points(a, c) < sample.points(b, c);
  });
  return select(order, spatial_order(select_rows(sample.points, order)));
}

Sample from_standard(const Table& table, Matrix standard, std::shared_ptr<const Frame> frame,
                     bool outliers) {
  Sample sample;
  sample.box = frame->box_log_density(standard);
  if (frame->rest.size() > 0) add_rest(*frame, outliers, standard, sample);
  sample.points = to_working(standard, frame->metric);
  if (table.errors.size() > 0) {
    const Index used = frame->used();
    sample.errors =
        (table.errors.leftCols(used) * frame->scale.head(used).cwiseInverse().asDiagonal())
            .cwiseMin(Frame::kFarthest)
            .cwiseAbs2();
    if (table.errors.cols() > table.points.cols()) {
      const Vector product = sample.errors.cwiseSqrt().rowwise().prod();
      sample.errors.conservativeResize(table.size(), used + 1);
      sample.errors.col(used) = table.errors.col(used).cwiseProduct(product);
    }
  }
  sample.weights = table.weights.size() > 0 ? table.weights : Vector::Ones(table.size());
  sample.group = table.group;
  sample.responses = table.responses;
  count_draws(sample);
  sample.known = table.known;
  sample.frame = std::move(frame);
  return sample;
}

}  // namespace

Rows Rows::take(const RowList& rows) const {
  return {select_rows(points, rows), select_rows(errors, rows), select(group, rows),
          select_rows(responses, rows)};
}

Sample Sample::part(const RowList& rows) const {
  Sample part;
  static_cast<Rows&>(part) = take(rows);
  part.frame = frame;
  part.weights = select(weights, rows);
  part.known = select(known, rows);
  part.draws = select(draws, rows);
  part.box = select(box, rows);
  part.total = total;
  part.total_draws = total_draws;
  return part;
}

Sample Sample::alone(const RowList& rows) const {
  Sample few = part(rows);
  few.rest = select(rest, rows);
  count_draws(few);
  few.index();
  return few;
}

Sample Sample::thinned(Index size) const {
  if (this->size() <= size) return *this;
  // One row from each short run of neighbours.
  Random random(0);
  RowList rows;
  if (group.size() > 0) rows = thin_groups(group, size, random);
  for (Index i = 0; i < size && group.size() == 0; ++i)
    rows.push_back(static_cast<Index>((i + random.uniform()) * this->size() / size));
  add_rare_rows(points, rows);
  add_known_rows(known, rows);
  Sample few = alone(rows);
  // Gaps widen as the rows thin out.
  Frame own = *frame;
  own.max_gap *= total / few.total;
  few.frame = std::make_shared<const Frame>(std::move(own));
  return few;
}

void Sample::index() {
  indexed = group.size() == 0 && known.size() == 0 && errors.size() == 0 && covariates.size() == 0;
  if (indexed) tree = BoxTree(points);
}

Sample to_sample(const Table& table, std::shared_ptr<const Frame> frame, bool outliers) {
  Matrix standard = frame->to_standard(table.points);
  Sample sample = from_standard(table, std::move(standard), std::move(frame), outliers);
  sample.covariates = standard_covariates(table, *sample.frame);
  return sample;
}

Sample search_sample(const Table& distinct, const Frame& frame) {
  // A row counts at most this many times the median row, so that no one value takes over the fit.
  constexpr double kMostRepeats = 5;
  const Table table = distinct.part(rows_to_search(distinct, frame));
  const Matrix standard = frame.to_standard(table.points).unaryExpr(&snapped);
  Sample sample = from_standard(table, standard, std::make_shared<const Frame>(frame), false);
  sample.weights = sample.weights.cwiseMin(kMostRepeats * sorted(sample.weights)[table.size() / 2]);
  sample.weights = (sample.weights / sample.weights.mean()).unaryExpr(&snapped).array() + kTiny;
  if (table.group.size() == 0) {
    const RowList order = arrangement(sample);
    Vector rest = select(sample.rest, order);
    sample = sample.part(order);
    sample.rest = std::move(rest);
  }
  count_draws(sample);
  sample.index();
  return sample;
}

}  // namespace lineclust
