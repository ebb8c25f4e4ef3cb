#include "core/prepare/piles.h"

#include <map>

namespace lineclust {

Table with_piles_capped(Table table, const Table& distinct) {
  // A pile weighs over so many times what nine rows in ten do, and over this share of all the rest.
  constexpr double kMostRepeats = 10, kMostShare = 0.05;
  if (table.group.size() > 0) return table;
  const Vector& weights = distinct.weights;
  const double heavy = kMostRepeats * sorted(weights)[(weights.size() - 1) * 9 / 10];
  const double cap =
      std::max(heavy, kMostShare * (weights.array() > heavy).select(0, weights).sum());
  std::multimap<double, Index> piles;  // by their first coordinate
  for (const Index row : rows_above(weights, cap)) piles.emplace(distinct.points(row, 0), row);
  if (piles.empty()) return table;
  if (table.weights.size() == 0) table.weights = Vector::Ones(table.size());
  for (Index i = 0; i < table.size(); ++i) {
    const auto [first, end] = piles.equal_range(table.points(i, 0));
    const auto pile = std::find_if(first, end, [&](const auto& own) {
      return distinct.points.row(own.second) == table.points.row(i);
    });
    if (pile != end) table.weights[i] *= cap / weights[pile->second];
  }
  return table;
}

}  // namespace lineclust
