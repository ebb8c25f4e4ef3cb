#include "core/hypergraph/threshold.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/hypergraph/similarity.h"
#include "core/support/lanes.h"

namespace lineclust {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// A closed range of residuals.
struct Bracket {
  double low = kInfinity, high = 0;
};

struct Bin {
  std::int64_t count = 0;
  Bracket range;

  void add(std::int64_t more, const Bracket& within) {
    count += more;
    range = {std::min(range.low, within.low), std::max(range.high, within.high)};
  }
};

/// A range that very likely holds the quantile. It decides the time taken, never the result.
Bracket likely_bracket(const Points& points, std::int64_t rank, const Executor& executor) {
  constexpr double kStandardErrors = 4;
  const double n = points.rows(), triples = n * (n - 1) * (n - 2) / 6;
  const double size = std::clamp(std::pow(triples, 0.55), 100.0, 1e6);
  Random random(0);
  const std::vector<double> sample = sampled_residuals(points, static_cast<Index>(size), random);
  // One exact count, at the sample's estimate, says how many places along the sample to move.
  // Only the sampling error of that short move is left.
  const Index guess = std::min<Index>(size * rank / triples, sample.size() - 1);
  const double move = size * (rank - count_hyperedges(points, sample[guess], executor)) / triples;
  const double centre = std::clamp(guess + move, 0.0, size - 1);
  const double reach = kStandardErrors * std::sqrt(std::abs(move) + 1) + 2;
  const auto first = static_cast<Index>(centre - reach), last = static_cast<Index>(centre + reach);
  return {first <= 0 ? 0 : sample[first],
          last >= static_cast<Index>(sample.size()) ? kInfinity : sample[last]};
}

/// One sweep: bins the residuals within `bracket`, and returns the bin that holds the rank.
Bracket narrow(const Points& points, std::int64_t rank, Bracket bracket, const Executor& executor) {
  constexpr std::uint64_t kBins = 1U << 13U;
  // Bins are even in the bit patterns, which are ordered like the values: each sweep fixes 13 bits.
  const std::uint64_t origin = bits_of(bracket.low);
  const std::uint64_t width = (bits_of(bracket.high) - origin) / kBins + 1;
  std::vector<std::vector<Bin>> bins(executor.threads(), std::vector<Bin>(kBins));
  Sweep sweep;
  sweep.lower = bracket.low;
  sweep.upper = bracket.high;
  sweep.judge = [&](const Triple&, double residual, int worker) {
    if (residual >= bracket.low && residual <= bracket.high) {
      bins[worker][(bits_of(residual) - origin) / width].add(1, {residual, residual});
    }
    return residual < bracket.low;
  };
  std::int64_t below = sweep_triples(points, sweep, executor);
  if (below >= rank) return {0, std::nextafter(bracket.low, 0.0)};
  for (std::uint64_t b = 0; b < kBins; ++b) {
    Bin bin;
    for (const auto& part : bins) bin.add(part[b].count, part[b].range);
    below += bin.count;
    if (below >= rank) return bin.range;
  }
  return {std::nextafter(bracket.high, kInfinity), kInfinity};
}

}  // namespace

Triple random_triple(Index n, Random& random) {
  const auto i = static_cast<int>(random.below(n));
  auto j = static_cast<int>(random.below(n - 1));
  auto k = static_cast<int>(random.below(n - 2));
  if (j >= i) ++j;
  if (k >= std::min(i, j)) ++k;
  if (k >= std::max(i, j)) ++k;
  return {i, j, k};
}

std::vector<double> sampled_residuals(const Points& points, Index count, Random& random) {
  std::vector<double> residuals(count);
  for (double& residual : residuals) {
    residual = tls_residual(points, random_triple(points.rows(), random));
  }
  std::sort(residuals.begin(), residuals.end());
  return residuals;
}

double residual_order_statistic(const Points& points, std::int64_t rank, const Executor& executor) {
  Bracket bracket = likely_bracket(points, rank, executor);
  do {
    bracket = narrow(points, rank, bracket, executor);
  } while (bracket.low < bracket.high);
  return bracket.low;
}

}  // namespace lineclust
