// The hypergraph of triples that an ordinary regression of y on x fits well.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry/residual.h"
#include "core/support/executor.h"

namespace lineclust {

/// The triples of n x 2 points whose root sum of squared vertical residuals is below `bound`, in
/// lexicographic order; or nothing, as soon as there prove to be more than `most`.
std::optional<std::vector<Triple>> vertical_hyperedges(const Points& points, double bound,
                                                       Index most, const Executor& executor);

}  // namespace lineclust
