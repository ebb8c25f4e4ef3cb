#include "core/support/rows.h"

#include "core/support/elementwise.h"

namespace lineclust {

// A bucket sort. The buckets widen with the distance from the mean, which suits long tails.
RowList order_of(const Eigen::Ref<const Vector>& values) {
  constexpr Index kShortRun = 24;
  const Index n = values.size();
  if (n == 0) return {};
  const double mean = values.mean(), scale = 2 * (values.array() - mean).abs().mean() + kTiny;
  Vector place(n);
  for_lanes(n, [=, x = values.data(), out = place.data()](auto& i) LINECLUST_BODY {
    const auto offset = i(x) - mean;
    const auto at = (1 + offset / (scale + (offset < 0 ? -offset : offset))) * (1.0 * n);
    i(out) = at > 0 ? (at < 2.0 * n - 1 ? at : 2.0 * n - 1) : 0;
  });
  const auto bucket = [&](Index i) { return static_cast<Index>(place[i]); };
  RowList order(n), ends(2 * n + 1, 0);
  Index fullest = 0;
  for (Index i = 0; i < n; ++i) fullest = std::max(fullest, ++ends[bucket(i) + 1]);
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (Index i = 0; i < n; ++i) order[ends[bucket(i)]++] = i;
  for (Index b = 0, first = 0; b < 2 * n && fullest > kShortRun; first = ends[b++]) {
    if (ends[b] - first <= kShortRun) continue;
    std::stable_sort(order.begin() + first, order.begin() + ends[b],
                     [&](Index a, Index c) { return values[a] < values[c]; });
  }
  for (Index i = 1; i < n; ++i) {
    const Index row = order[i];
    Index at = i;
    for (; at > 0 && values[order[at - 1]] > values[row]; --at) order[at] = order[at - 1];
    order[at] = row;
  }
  return order;
}

}  // namespace lineclust
