// An order and signs for the columns that depend on the points alone.
#pragma once

#include "core/support/types.h"

namespace lineclust {

/// A permutation matrix with signs, for centred and scaled columns. The product with it is the same
/// whatever signs the columns came with and, if it may `reorder` them, whatever their order.
Matrix orientation_of(const Matrix& standard, bool reorder);

}  // namespace lineclust
