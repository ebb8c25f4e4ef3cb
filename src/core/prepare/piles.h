// Piles of equal rows, such as the readings of an idle sensor. Each is one value that was met many
// times, and in full it would outweigh all the rest.
#pragma once

#include "core/prepare/table.h"

namespace lineclust {

/// The table with less weight on the rows of each pile that shows among some `distinct` ones.
Table with_piles_capped(Table table, const Table& distinct);

}  // namespace lineclust
