#include "core/seeds/faces.h"

#include <cmath>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"
#include "core/support/elementwise.h"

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
  const Vector shrink = (axes.values.cwiseAbs().array() + 1e-6 * axes.values[0] + kTiny).rsqrt();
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
  if (end - first < 2) return;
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
  const double *x = part.points.col(0).data(), *y = part.points.col(1).data();
  Vector turn(m);
  for_lanes(m, [=, x0 = x[anchor], y0 = y[anchor], out = turn.data()](auto& i) LINECLUST_BODY {
    // The ratio rises with the angle of the line, from -1 to 1, and needs no arctangent.
    const auto dx = i(x) - x0, both = dx * (i(y) - y0);
    i(out) = (both / (dx * dx + (both < 0 ? -both : both) + kTiny) + 1) * (bins / 2.0 - 1e-6);
  });
  const Labels bin = turn.cast<int>();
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
          (below[start + width + flank] - below[start - flank] - count + 1) * (1.0 / kFlank);
      // Pearson's statistic is at least the Poisson deviance, and needs no logarithm.
      if ((count - expected) * std::abs(count - expected) <= 2 * seed.excess * expected) continue;
      const double excess = count * std::log(count / expected) - (count - expected);
      if (excess > seed.excess)
        std::tie(seed.excess, best_start, best_width) = std::tuple(excess, start, width);
    }
  }
  seed.rows.reserve(below[best_start + best_width] - below[best_start] + 1);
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
    const Vector ascending = select(squares, order_of(squares));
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

std::vector<Seed> faces_in(const std::vector<const Part*>& parts, Index dim, Random& random,
                           const Executor& executor) {
  // Beyond the plane each anchor tests a few rows alone, so more of them find no fainter flat.
  constexpr Index kMostAnchoredRows = 2000;
  std::vector<std::pair<const Part*, Index>> anchors;
  for (const Part* part : parts) {
    const Index size = size_of(part->rows);
    const double m = part->points.cols() == 2 ? size : std::min(size, kMostAnchoredRows);
    for (const Index anchor :
         random.subset(size, std::lround(kAnchors * std::sqrt(m) * (part == parts[0] ? 1 : 0.5))))
      anchors.emplace_back(part, anchor);
  }
  std::vector<Seed> seeds(anchors.size());
  const std::uint64_t stream = random.next();
  executor.for_each(static_cast<Index>(anchors.size()), [&](Index a, int) {
    const auto [part, anchor] = anchors[a];
    Random own(Random(stream + a).next());
    seeds[a] = part->points.cols() == 2 ? sweep_around(*part, anchor)
                                        : sample_around(*part, anchor, dim, own);
  });
  std::stable_sort(seeds.begin(), seeds.end(),
                   [](const Seed& a, const Seed& b) { return a.excess > b.excess; });
  return seeds;
}

std::vector<const Part*> parts_by_size(const std::vector<Part>& parts, bool large) {
  constexpr Index kNearRows = 400;
  std::vector<const Part*> chosen;
  for (const Part& part : parts) {
    if ((size_of(part.rows) > kNearRows) == large) chosen.push_back(&part);
  }
  return chosen;
}

}  // namespace

// Faces are sought within small parts of the pool first. The large ones take longer, and show what
// is too faint for the others.
std::vector<Seed> heavy_faces(const Sample& sample, Index dim, const RowList& pool, Random& random,
                              const Executor& executor) {
  constexpr std::size_t kLeastSeeds = 2;
  if (dim + 1 > kMostFacePoints || size_of(pool) < dim + 3) return {};
  if (dim == 1 && sample.frame->direction.size() > 0)
    return directed_faces(sample, pool, random, executor);
  std::vector<Part> parts;
  add_parts(sample, pool, 0, sample.size(), 0, parts);
  std::vector<Seed> kept;
  std::vector<bool> taken(sample.size(), false);
  Index explained = 0;
  for (const bool far : {false, true}) {
    if (4 * explained > size_of(pool)) break;
    std::vector<Seed> seeds = faces_in(parts_by_size(parts, far), dim, random, executor);
    const double clear = std::log(seeds.size()) + 2;
    const std::size_t least = kept.size() + kLeastSeeds;
    for (Seed& seed : seeds) {
      if (kept.size() >= least && seed.excess < clear) break;
      const auto old =
          std::count_if(seed.rows.begin(), seed.rows.end(), [&](Index row) { return taken[row]; });
      if (size_of(seed.rows) < dim + 2 || 2 * old > size_of(seed.rows)) continue;
      for (const Index row : seed.rows) taken[row] = true;
      explained += seed.excess < clear ? 0 : size_of(seed.rows) - old;
      seed.faint = far;
      kept.push_back(std::move(seed));
    }
  }
  return kept;
}

}  // namespace lineclust
