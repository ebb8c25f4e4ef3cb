// Seeds for lines whose direction is known. One point then fixes a line, and seen along that
// direction its rows are a tight clump.
#include <cmath>

#include "core/geometry/flat.h"
#include "core/seeds/faces.h"

namespace lineclust {
namespace {

/// The best ball about the anchor among its `most` nearest rows, by Poisson deviance against the
/// shell around it. No ball is smaller than the `grain`.
Seed clump_around(const Matrix& offsets, Index anchor, Index most, double grain) {
  // The outer radius of the shell, over that of the ball.
  constexpr double kShell = 7;
  const Vector distance = squared_lengths(offsets.rowwise() - offsets.row(anchor)).cwiseSqrt();
  Vector nearest = distance;
  std::nth_element(nearest.data(), nearest.data() + most - 1, nearest.data() + nearest.size());
  nearest = sorted(nearest.head(most));
  const auto within = [&](double radius) {
    return static_cast<double>(std::upper_bound(nearest.data(), nearest.data() + most, radius) -
                               nearest.data());
  };
  Seed seed;
  double best = -1;
  for (Index rank = 2; 2 * rank < most; rank += 1 + rank / 8) {
    const double radius = nearest[rank] + grain;
    const double outer = std::min(kShell * radius, nearest[most - 1]);
    if (outer <= radius) break;
    const double count = within(radius) - 1;
    const double expected =
        (within(outer) - count) / (std::pow(outer / radius, offsets.cols() - 1) - 1);
    const double excess = count * std::log(count / expected) - (count - expected);
    if (count > expected && excess > seed.excess)
      std::tie(seed.excess, best) = std::tuple(excess, radius);
  }
  seed.rows = rows_above(-distance, -best);
  return seed;
}

}  // namespace

std::vector<Seed> directed_faces(const Sample& sample, const RowList& pool, Random& random,
                                 const Executor& executor) {
  // A pool of m rows gets so many times sqrt(m) anchors, each with so many times sqrt(m)
  // neighbours. A line with more rows than those is found in a smaller sample.
  constexpr double kAnchorRate = 8, kNeighbourRate = 16;
  constexpr Index kMostRows = 12000;
  constexpr std::size_t kLeastSeeds = 2;
  const Frame& frame = *sample.frame;
  const RowList rows = select(pool, random.subset(size_of(pool), kMostRows));
  const Index m = size_of(rows);
  Matrix offsets = select_rows(sample.points, rows);
  offsets -= Vector(offsets * frame.direction) * frame.direction.transpose();
  const double grain = frame.least_sigma + frame.resolution.minCoeff() / 2;
  const Index most = std::min<Index>(m, std::lround(kNeighbourRate * std::sqrt(m)));
  const RowList anchors = random.subset(m, std::lround(kAnchorRate * std::sqrt(m)));
  std::vector<Seed> seeds(anchors.size());
  executor.for_each(size_of(anchors), [&](Index a, int) {
    seeds[a] = clump_around(offsets, anchors[a], most, grain);
    seeds[a].rows = select(rows, seeds[a].rows);
  });
  std::stable_sort(seeds.begin(), seeds.end(),
                   [](const Seed& a, const Seed& b) { return a.excess > b.excess; });

  // The best of so many anchors reaches about their logarithm by chance.
  const double clear = std::log(seeds.size());
  std::vector<Seed> kept;
  std::vector<bool> taken(sample.size(), false);
  for (Seed& seed : seeds) {
    if (seed.rows.empty() || (kept.size() >= kLeastSeeds && seed.excess < clear)) break;
    const auto old =
        std::count_if(seed.rows.begin(), seed.rows.end(), [&](Index row) { return taken[row]; });
    if (2 * old > size_of(seed.rows)) continue;
    for (const Index row : seed.rows) taken[row] = true;
    kept.push_back(std::move(seed));
  }
  return kept;
}

}  // namespace lineclust
