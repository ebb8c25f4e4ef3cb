// One pass over all triples of points: the hot path under W, the edge list and the quantile.
#pragma once

#include <cstdint>
#include <functional>

#include "core/geometry/residual.h"
#include "core/support/executor.h"

namespace lineclust {

/// A vector filter sorts the triples in three. Those whose residual is surely at most `lower` are
/// counted. Those surely above `upper` are skipped. The rest go to `judge`, with the residual from
/// tls_residual(), so no result depends on the filter's rounding or on the instruction set.
struct Sweep {
  double lower = 0;  ///< 0 sends every triple up to `upper` to the judge
  double upper = 0;
  /// Says whether to count a triple, given in ascending order. Called from several threads.
  std::function<bool(const Triple&, double residual, int worker)> judge;
  /// n x n, column-major, or null. Each counted triple adds 1 to its pairs, below the diagonal.
  int* pair_counts = nullptr;
};

/// Returns the number of triples counted.
std::int64_t sweep_triples(const Points& points, const Sweep& sweep, const Executor& executor);

}  // namespace lineclust
