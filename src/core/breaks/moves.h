// Proposals of other breaks, each judged by one least squares problem. They decide nothing.
#pragma once

#include "core/breaks/fitter.h"

namespace lineclust::breaks {

/// The best way to add a break to each line, or to take one from each three; the best first.
std::vector<Change> additions(const Chain& chain);
std::vector<Change> removals(const LeastSquares& problem, const Curve& curve);

/// The breaks after the first `most` changes that gain at least `least` and share no line.
Breaks changed(const Breaks& breaks, const std::vector<Change>& changes, Index most, double least);

/// Breaks near these cuts, with enough sites on every line. There must be sites enough in all.
Breaks spaced_breaks(RowList cuts, const LeastSquares& problem);
Breaks even_breaks(Index lines, const LeastSquares& problem);

/// Starts from many short lines, and merges them while that costs little. Unlike
/// adding breaks one by one, this finds features that no single break improves on.
Breaks merged_from_grid(const Fitter& fitter, const LeastSquares& problem);

/// The best of so many descents from disturbed breaks.
Curve shaken(const Fitter& fitter, const LeastSquares& problem, const Curve& curve, Index trials);

}  // namespace lineclust::breaks
