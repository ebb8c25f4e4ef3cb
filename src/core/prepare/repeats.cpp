#include "core/prepare/repeats.h"

#include "core/geometry/flat.h"

namespace lineclust {
namespace {

/// Whether some rows are enough to show a flat, and are thin about it. Rows that differ in the
/// response alone are no regression.
bool is_small_flat(const Matrix& points, Index dim, bool regression) {
  constexpr double kThin = 0.03;
  const Matrix offsets = points.rowwise() - points.colwise().mean();
  const Matrix steps = points.rowwise() - points.row(0);
  if (points.rows() < 3 * (dim + 1) || (regression && steps.leftCols(dim).isZero(0))) return false;
  const Flat flat = fit_flat(points, Vector::Ones(points.rows()), dim);
  return flat.squared_distance(points).sum() < kThin * offsets.squaredNorm();
}

/// The squared width of the clump around a row: three rows or more, and then a wide moat. It is 0
/// if there is none.
double clump_around(const Matrix& points, Index row, Index dim, bool regression) {
  constexpr double kMoat = 3;
  const Vector squares = squared_lengths(points.rowwise() - points.row(row));
  Vector nearest = squares;
  const Index most = points.rows() / 5;
  std::nth_element(nearest.data(), nearest.data() + most, nearest.data() + nearest.size());
  nearest = sorted(nearest.head(most + 1));
  double widest = square(kMoat), width = 0;
  for (Index i = 2; i < most; ++i) {
    if (nearest[i + 1] > widest * nearest[i] && nearest[i] > 0)
      std::tie(widest, width) = std::tuple(nearest[i + 1] / nearest[i], nearest[i]);
  }
  const RowList own = rows_above(-squares, -2 * width);
  return width > 0 && !is_small_flat(select_rows(points, own), dim, regression) ? width : 0;
}

/// The same for a typical row. It is 0 unless most of a few rows, spread over all, have a clump.
double typical_clump(const Sample& sample, Index dim) {
  constexpr Index kMostRows = 1500, kProbes = 15, kMostMisses = 6;
  RowList rows = row_range(std::min(sample.size(), kMostRows));
  for (Index& row : rows) row = row * sample.size() / size_of(rows);
  const Matrix points = select_rows(sample.points, rows);
  Vector widths(kProbes);
  for (Index probe = 0, misses = 0; probe < kProbes; ++probe) {
    const Index row = (2 * probe + 1) * points.rows() / (2 * kProbes);
    widths[probe] = clump_around(points, row, dim, sample.frame->regression);
    misses += widths[probe] == 0;
    if (misses > kMostMisses) return 0;
  }
  return sorted(widths)[(kProbes + kMostMisses) / 2];
}

/// The rows that are not within a squared `width` of an earlier one of them. They are in spatial
/// order, so only the latest need be looked at.
RowList leaders_of(const Matrix& points, double width) {
  constexpr Index kLatest = 500;
  RowList leaders;
  for (Index i = 0; i < points.rows(); ++i) {
    const auto is_near = [&](Index other) {
      return (points.row(i) - points.row(other)).squaredNorm() <= width;
    };
    const auto latest = leaders.rbegin();
    if (std::none_of(latest, latest + std::min(size_of(leaders), kLatest), is_near))
      leaders.push_back(i);
  }
  return leaders;
}

/// Whether many rows share their value in some column, as where several lines were measured at a
/// few levels. Their clumps may then be the lines' own noise.
bool is_design(const Matrix& points) {
  for (Index c = 0; c < points.cols(); ++c) {
    Vector values = sorted(points.col(c));
    const Index levels = std::unique(values.data(), values.data() + values.size()) - values.data();
    if (3 * levels < 2 * points.rows()) return true;
  }
  return false;
}

}  // namespace

Sample without_repeats(Sample sample, Index dim, Index least) {
  // What the user says of single rows must reach the search.
  if (!sample.indexed || sample.size() < 3 * least) return sample;
  const double width = typical_clump(sample, dim);
  if (width == 0) return sample;
  const RowList leaders = leaders_of(sample.points, 3 * width);
  const bool few = size_of(leaders) < least || 2 * size_of(leaders) > sample.size();
  return few || is_design(select_rows(sample.points, leaders)) ? sample : sample.alone(leaders);
}

}  // namespace lineclust
