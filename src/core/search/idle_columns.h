// Columns that are unrelated to every other are set aside as noise, if the score is better for it.
#pragma once

#include "core/search/search.h"

namespace lineclust {

struct Columns {
  RowList order;   ///< of the table's columns, with those that are set aside last
  Index idle = 0;  ///< how many those are

  Table arrange(const Table& table) const;
};

Columns choose_columns(const Setup& setup, const Table& distinct);

}  // namespace lineclust
