// The TLS hypergraph, as a similarity matrix or as a list of edges.
#pragma once

#include <vector>

#include "core/hypergraph/sweep.h"

namespace lineclust {

/// Writes W into `similarity` (n x n, contiguous): W(i, j) counts the hyperedges
/// that hold both i and j.
void tls_similarity(const Points& points, double threshold, Eigen::Map<Counts> similarity,
                    const Executor& executor);

std::int64_t count_hyperedges(const Points& points, double threshold, const Executor& executor);

/// The hyperedges, each ascending, in lexicographic order. `count` is from count_hyperedges().
std::vector<Triple> list_hyperedges(const Points& points, double threshold, std::int64_t count,
                                    const Executor& executor);

}  // namespace lineclust
