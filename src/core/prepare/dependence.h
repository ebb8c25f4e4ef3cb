// Which columns have anything to do with the others.
#pragma once

#include "core/prepare/table.h"

namespace lineclust {

/// The columns, with those that are related to no other last. Each of those would cost every line
/// parameters, and many together hide the lines. Sets `idle` to their number, or to 0 if the
/// others could not hold flats of dimension `dim`.
RowList related_first(const Table& distinct, Index dim, Index& idle);

}  // namespace lineclust
