// Lists of rows, and the entries that they pick.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/support/types.h"

namespace lineclust {

inline Index size_of(const RowList& rows) { return static_cast<Index>(rows.size()); }

/// first .. first + count - 1.
inline RowList row_range(Index count, Index first = 0) {
  RowList rows(count);
  std::iota(rows.begin(), rows.end(), first);
  return rows;
}

/// The positions of the entries above `least`.
inline RowList rows_above(const Eigen::Ref<const Vector>& values, double least) {
  RowList rows(values.size());
  std::size_t count = 0;
  for (Index i = 0; i < values.size(); ++i) {
    rows[count] = i;
    count += values[i] > least;  // no branch: which rows pass is unpredictable
  }
  rows.resize(count);
  return rows;
}

/// The entries at some positions. An empty vector stands for a default, and stays empty.
template <typename Values>
Values select(const Values& values, const RowList& rows) {
  Values selected(values.size() > 0 ? rows.size() : 0);
  for (Index i = 0; i < static_cast<Index>(selected.size()); ++i) selected[i] = values[rows[i]];
  return selected;
}

/// Calls visit(first, size) for each run of equal labels.
template <typename Visit>
void for_each_run(const Labels& labels, const Visit& visit) {
  for (Index first = 0, end = 0; first < labels.size(); first = end) {
    while (end < labels.size() && labels[end] == labels[first]) ++end;
    visit(first, end - first);
  }
}

/// The positions of the values in ascending order, ties as they stand.
RowList order_of(const Eigen::Ref<const Vector>& values);

inline Vector sorted(Vector values) {
  std::sort(values.data(), values.data() + values.size());
  return values;
}

}  // namespace lineclust
