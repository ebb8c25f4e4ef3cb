#include "core/hypergraph/similarity.h"

#include <algorithm>
#include <atomic>

namespace lineclust {
namespace {

Sweep hyperedge_sweep(double threshold) {
  Sweep sweep;
  sweep.lower = sweep.upper = threshold;
  sweep.judge = [threshold](const Triple&, double residual, int) { return residual <= threshold; };
  return sweep;
}

/// Copies the lower triangle to the upper, in tiles that fit the cache.
void mirror(Eigen::Map<Counts>& matrix, const Executor& executor) {
  constexpr Index kTile = 64;
  const Index n = matrix.rows();
  executor.for_each((n + kTile - 1) / kTile, [&](Index tile, int) {
    const Index end = std::min(n, (tile + 1) * kTile);
    for (Index first = 0; first < end; first += kTile) {
      for (Index j = tile * kTile; j < end; ++j) {
        for (Index i = first; i < std::min(first + kTile, j); ++i) matrix(i, j) = matrix(j, i);
      }
    }
  });
}

}  // namespace

void tls_similarity(const Points& points, double threshold, Eigen::Map<Counts> similarity,
                    const Executor& executor) {
  // The first touch of fresh memory is slow enough to be worth sharing between the threads.
  constexpr Index kColumns = 64;
  const Index n = similarity.cols();
  executor.for_each((n + kColumns - 1) / kColumns, [&](Index part, int) {
    similarity.middleCols(part * kColumns, std::min(kColumns, n - part * kColumns)).setZero();
  });
  Sweep sweep = hyperedge_sweep(threshold);
  sweep.pair_counts = similarity.data();
  sweep_triples(points, sweep, executor);
  mirror(similarity, executor);
}

std::int64_t count_hyperedges(const Points& points, double threshold, const Executor& executor) {
  return sweep_triples(points, hyperedge_sweep(threshold), executor);
}

std::vector<Triple> list_hyperedges(const Points& points, double threshold, std::int64_t count,
                                    const Executor& executor) {
  std::vector<Triple> edges(count);
  std::atomic<std::size_t> next{0};
  Sweep sweep;
  sweep.upper = threshold;
  sweep.judge = [&](const Triple& triple, double residual, int) {
    if (residual <= threshold) edges.at(next++) = triple;
    return false;
  };
  sweep_triples(points, sweep, executor);

  // The sort can take many seconds, so it must be open to an interrupt too.
  constexpr std::uint32_t kComparisonsPerCheckpoint = 1U << 20U;
  std::uint32_t comparisons = 0;
  std::sort(edges.begin(), edges.end(), [&](const Triple& a, const Triple& b) {
    if (++comparisons % kComparisonsPerCheckpoint == 0) executor.checkpoint();
    return a < b;
  });
  return edges;
}

}  // namespace lineclust
