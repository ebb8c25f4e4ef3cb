// From weighted triples to weighted pairs: clique expansion, and Agarwal et al.'s clique averaging.
#pragma once

#include <vector>

#include "core/geometry/residual.h"
#include "core/support/executor.h"

namespace lineclust {

/// n x n, symmetric, zero diagonal: each pair's sum of the weights of the edges that hold it.
Matrix pair_sums_of_edges(const std::vector<Triple>& edges, const Eigen::Ref<const Vector>& weights,
                          Index n, const Executor& executor);

/// The same over all triples of points, each with the weight exp(-(residual / scale)^2).
Matrix pair_sums_of_affinities(const Points& points, double scale, const Executor& executor);

/// The pair weights in [0, 1] whose mean over each triple is nearest, in least squares over all
/// triples, to that triple's weight. The problem depends on the triples only through `pair_sums`.
Matrix average_cliques(const Matrix& pair_sums, const Executor& executor);

}  // namespace lineclust
