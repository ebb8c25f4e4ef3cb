#include "core/search/inside.h"

#include "core/search/search.h"

namespace lineclust {

std::vector<Line> lines_inside(const Problem& problem, const Share& share) {
  const Sample& sample = problem.sample;
  const Index dim = problem.dim();
  const RowList rows = select(share.rows, rows_above(share.probability, 1.0 / 3));
  if (size_of(rows) < 4 * (dim + 2)) return {};
  const Line whole = new_line(sample, {rows, Vector::Ones(size_of(rows))}, dim, Form::kEllipse);
  Matrix map(whole.map.rows(), whole.map.rows());
  map << whole.readout(), whole.across();
  const Matrix points = select_rows(sample.points, rows) * map;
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
