#include "core/search/faces.h"

#include <cmath>

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// A pool of m points gets this many times sqrt(m) anchors. Chance hides a line of much fewer than
/// sqrt(m) points, so each line that can be seen holds a few of them.
constexpr double kAnchors = 4;
/// Faces of more points than this are too seldom within one flat.
constexpr Index kMostFacePoints = 6;

/// Some rows of the pool that are near each other, and their points.
struct Part {
  RowList rows;
  Matrix points;
};

/// Stretches points to the same spread in every direction, so that equal wedges hold equal shares.
void make_round(Matrix& points) {
  const Eigenpairs axes =
      symmetric_eigen(weighted_moments(points, Vector::Ones(points.rows())).covariance);
  const Vector shrink = (axes.values.cwiseAbs().array() + 1e-6 * axes.values[0] + 1e-300).rsqrt();
  points = points * Matrix(axes.vectors * shrink.asDiagonal());
}

/// The pool, its quarters in space, and so on. The rows are in spatial order.
void add_parts(const Sample& sample, const RowList& rows, Index first, Index end, Index above,
               std::vector<Part>& parts) {
  constexpr Index kLeastRows = 24;
  if (above > 0 && size_of(rows) < kLeastRows) return;
  if (above == 0 || 3 * size_of(rows) < above) {
    parts.push_back({rows, select_rows(sample.points, rows)});
    if (sample.points.cols() == 2) make_round(parts.back().points);
    above = size_of(rows);
  }
  if (sample.frame->regression) return;  // a regression has no ends
  const Index middle = (first + end) / 2;
  const auto cut = std::lower_bound(rows.begin(), rows.end(), middle);
  add_parts(sample, {rows.begin(), cut}, first, middle, above, parts);
  add_parts(sample, {cut, rows.end()}, middle, end, above, parts);
}

/// In the plane, one pass gives the weights of all the pairs that hold the anchor, at every
/// threshold: the points that complete a pair lie in a narrow wedge, and so in neighbouring bins of
/// a histogram of directions. Each wedge is held against those on either side.
Seed sweep_around(const Part& part, Index anchor) {
  constexpr int kMostBins = 4096;
  constexpr int kFewestBins = 64, kFlank = 6;
  const Index m = part.points.rows();
  int bins = kFewestBins;
  while (bins < std::min<Index>(m, kMostBins)) bins *= 2;
  const auto dx = part.points.col(0).array() - part.points(anchor, 0);
  const auto dy = part.points.col(1).array() - part.points(anchor, 1);
  // It rises with the angle of the line, from -1 to 1, and needs no arctangent.
  const Vector turn = dx * dy / (dx.square() + (dx * dy).abs() + 1e-300);
  const Labels bin = ((turn.array() + 1) * (bins / 2.0 - 1e-6)).cast<int>();
  std::vector<int> below(3 * bins + 1, 0);
  for (Index i = 0; i < m; ++i) ++below[bin[i] + 1];
  --below[bin[anchor] + 1];
  for (int b = 0; b < bins; ++b) below[b + 1] += below[b];
  for (int b = bins + 1; b <= 3 * bins; ++b) below[b] = below[b - bins] + below[bins];

  // Among many points a wide wedge would show the shape of the whole cloud, and a line that fills
  // one has been found among fewer.
  Seed seed;
  int best_start = 0, best_width = 0;
  for (int step = 1; step * kFewestBins <= bins && (step == 1 || 2 * step * std::sqrt(m) <= bins);
       step *= 2) {
    const int width = 2 * step, flank = kFlank * step;
    for (int start = bins; start < 2 * bins; start += step) {
      const int count = below[start + width] - below[start];
      const double expected =
          (below[start + width + flank] - below[start - flank] - count + 1.0) / kFlank;
      // Pearson's statistic is at least the Poisson deviance, and needs no logarithm.
      if (count <= expected || square(count - expected) <= 2 * seed.excess * expected) continue;
      const double excess = count * std::log(count / expected) - (count - expected);
      if (excess > seed.excess)
        std::tie(seed.excess, best_start, best_width) = std::tuple(excess, start, width);
    }
  }
  for (Index i = 0; i < m; ++i) {
    if (i == anchor || ((bin[i] - best_start) & (bins - 1)) < best_width)
      seed.rows.push_back(part.rows[i]);
  }
  return seed;
}

/// The best of a few faces that hold the anchor. Near neighbours usually share a flat, and far ones
/// fix it better, so the size of the neighbourhood is itself drawn, evenly on a log scale.
Seed sample_around(const Part& part, Index anchor, Index dim, Random& random) {
  constexpr Index kMostTested = 150;
  const RowList tested = random.subset(part.points.rows(), kMostTested);
  const Matrix points = select_rows(part.points, tested);
  const Vector distance = squared_lengths(points.rowwise() - part.points.row(anchor));
  const RowList by_distance = order_of(distance);
  const Index m = points.rows(), codim = points.cols() - dim;
  const double typical = distance[by_distance[m / 2]] * codim / points.cols();
  const double least = std::min(2.0 * dim, m - 1.0);
  Seed seed;
  for (Index face = 0; face < dim; ++face) {
    const auto reach = static_cast<Index>(least * std::pow((m - 1) / least, random.uniform()));
    RowList corners{by_distance[0]};
    for (const Index rank : random.subset(reach, dim)) corners.push_back(by_distance[rank + 1]);
    const Vector squares = flat_through(points, corners).squared_distance(points);
    const Vector ascending = sorted(squares);
    double threshold = -1;
    for (Index weight = 2; weight + dim < m; weight += 1 + weight / 4) {
      const double width = ascending[weight + dim] + 1e-20;
      const double excess =
          weight * (codim * std::log(typical / width) / 2 + std::log(1.0 * weight / m));
      if (excess > seed.excess) std::tie(seed.excess, threshold) = std::tuple(excess, width);
    }
    if (threshold > 0)
      seed.rows = select(part.rows, select(tested, rows_above(-squares, -threshold * (1 + 1e-9))));
  }
  return seed;
}

}  // namespace

std::vector<Seed> heavy_faces(const Problem& problem, const RowList& pool, Range range,
                              std::size_t least, Random& random) {
  constexpr Index kNearRows = 400;
  const Sample& sample = problem.sample;
  const Index dim = problem.dim();
  if (dim + 1 > kMostFacePoints || size_of(pool) < dim + 3) return {};
  if (range == Range::kFar && size_of(pool) <= kNearRows) return {};
  std::vector<Part> parts;
  add_parts(sample, pool, 0, sample.size(), 0, parts);
  std::vector<std::pair<const Part*, Index>> anchors;
  const bool planar = sample.points.cols() == 2;
  for (const Part& part : parts) {
    if ((size_of(part.rows) > kNearRows) != (range == Range::kFar)) continue;
    const double m = std::min(size_of(part.rows), planar ? sample.size() : 2000);
    for (const Index anchor :
         random.subset(size_of(part.rows),
                       std::lround(kAnchors * std::sqrt(m) * (&part == parts.data() ? 1 : 0.5)))) {
      anchors.emplace_back(&part, anchor);
    }
  }
  std::vector<Seed> seeds(anchors.size());
  const std::uint64_t stream = random.next();
  problem.executor.for_each(static_cast<Index>(anchors.size()), [&](Index a, int) {
    const auto [part, anchor] = anchors[a];
    Random own(Random(stream + a).next());
    seeds[a] = planar ? sweep_around(*part, anchor) : sample_around(*part, anchor, dim, own);
  });
  std::stable_sort(seeds.begin(), seeds.end(),
                   [](const Seed& a, const Seed& b) { return a.excess > b.excess; });

  const double clear = std::log(anchors.size()) + 2;
  std::vector<Seed> kept;
  std::vector<bool> taken(sample.size(), false);
  for (Seed& seed : seeds) {
    if (kept.size() >= least && seed.excess < clear) break;
    const auto old =
        std::count_if(seed.rows.begin(), seed.rows.end(), [&](Index row) { return taken[row]; });
    if (size_of(seed.rows) < dim + 2 || 2 * old > size_of(seed.rows)) continue;
    for (const Index row : seed.rows) taken[row] = true;
    kept.push_back(std::move(seed));
  }
  return kept;
}

}  // namespace lineclust
