// Thresholds from the order statistics of the triples' residuals.
#pragma once

#include <vector>

#include "core/geometry/residual.h"
#include "core/support/executor.h"
#include "core/support/random.h"

namespace lineclust {

/// Uniform over the unordered triples of n >= 3 points.
Triple random_triple(Index n, Random& random);

/// The residuals of `count` independent random triples, ascending.
std::vector<double> sampled_residuals(const Points& points, Index count, Random& random);

/// The rank-th smallest (from 1) residual of all triples, exactly, in constant memory.
double residual_order_statistic(const Points& points, std::int64_t rank, const Executor& executor);

}  // namespace lineclust
