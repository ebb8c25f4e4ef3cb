// k-means on the rows of a matrix.
#pragma once

#include "core/support/executor.h"
#include "core/support/random.h"

namespace lineclust {

/// Labels 0 .. k - 1, each used, for k <= rows: the best of `restarts` runs of Lloyd's method from
/// k-means++ seeds. The result is a local optimum.
Labels kmeans(const Points& rows, int k, int restarts, Random& random, const Executor& executor);

}  // namespace lineclust
