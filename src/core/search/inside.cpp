#include "core/search/inside.h"

#include "core/search/looks.h"
#include "core/search/search.h"

namespace lineclust {
namespace {

/// The map to positions along a line, and to those of its residuals that are flat-topped, or most
/// nearly so. Any other is mere noise, and once stretched would hide the rest.
Matrix telling_axes(const Line& line, const Matrix& points) {
  const Vector kurtosis = kurtoses(line.project(points).rightCols(line.codim()));
  const double most = std::max(kurtosis.minCoeff(), kFlatKurtosis);
  Matrix map(line.map.rows(), line.dim() + (kurtosis.array() <= most).count());
  map.leftCols(line.dim()) = line.readout();
  for (Index c = 0, at = line.dim(); c < line.codim(); ++c) {
    if (kurtosis[c] <= most) map.col(at++) = line.map.col(line.axes() + c);
  }
  return map;
}

}  // namespace

std::vector<Line> lines_inside(const Problem& problem, const Share& share) {
  const Sample& sample = problem.sample;
  const Index dim = problem.dim();
  const RowList rows = select(share.rows, rows_above(share.probability, 1.0 / 3));
  if (size_of(rows) < 4 * (dim + 2)) return {};
  const Line whole = new_line(sample, in_full(rows), dim, Form::kEllipse);
  const Matrix own_points = select_rows(sample.points, rows), map = telling_axes(whole, own_points);
  const Matrix points = own_points * map;
  const Table table{{points.data(), points.rows(), points.cols()},
                    select(sample.weights, rows),
                    {},
                    select(sample.group, rows),
                    {},
                    {}};

  // Only the labels are wanted. The trial of the move then holds them to all that the user stated.
  Options options;
  options.k = problem.options.k;
  options.dims = {static_cast<int>(dim)};
  options.regression = problem.options.regression;
  options.random = problem.options.random;
  options.resolution =
      Vector(map.cwiseAbs2().transpose() * sample.frame->resolution.cwiseAbs2()).cwiseSqrt();
  options.without = problem.options.without;
  Random random(0);
  const Table some = distinct_rows(draw_rows(table, kSearchRows, random));
  const Found found = search({options, problem.score, problem.executor}, some, some,
                             make_frame(some, options, 0), random);

  const Mixture mixture = found.ledger.cheapest().mixture();
  const Membership membership =
      expect(to_sample(table, found.sample.frame, false), mixture, problem.executor);
  std::vector<Line> lines;
  for (const Claim& claim : membership.claims) {
    const Share own = claim.above(0.5);
    if (size_of(own.rows) > dim + 1)
      lines.push_back(
          new_line(sample, {select(rows, own.rows), own.probability}, dim, Form::kShaped));
  }
  return lines;
}

}  // namespace lineclust
