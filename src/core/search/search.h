// From rows to pieces: first on a few of the rows, and then on as many as it takes.
#pragma once

#include "core/estimate/metric.h"
#include "core/search/climb.h"

namespace lineclust {

/// The search runs first on this many rows, unless there are few more in all.
constexpr Index kFirstRows = 800;

/// The search always gets as far as this many rows. Only the draw of those from a larger table
/// needs the caller's randomness.
constexpr Index kSearchRows = 12000;

/// `distinct` holds the distinct rows among up to kSearchRows of the table's.
Stage find_pieces(const Table& table, const Table& distinct, const Frame& frame,
                  const Options& options, Random random, const Executor& executor,
                  const Progress& progress);

/// The options' constraint as it starts, in a frame, before anything is estimated.
Constraint first_constraint(const Options& options, const Frame& frame);

}  // namespace lineclust
