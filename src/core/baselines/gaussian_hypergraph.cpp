#include "core/baselines/gaussian_hypergraph.h"

#include <algorithm>
#include <cmath>

namespace lineclust {
namespace {

/// The residuals of three points are orthogonal to 1 and to x, which leaves them one direction:
/// (x_c - x_b, x_a - x_c, x_b - x_a). The arguments are b and c, less a.
double vertical_residual(double bx, double by, double cx, double cy) {
  const double width = std::max(std::abs(bx), std::abs(cx));
  // With one x there is no slope to fit, and the regression is the mean of y.
  if (width == 0) return std::hypot(by, cy, by - cy) / std::sqrt(3.0);
  bx /= width;
  cx /= width;
  return std::abs(bx * cy - cx * by) / std::sqrt(square(bx) + square(cx) + square(bx - cx));
}

}  // namespace

std::optional<std::vector<Triple>> vertical_hyperedges(const Points& points, double bound,
                                                       Index most, const Executor& executor) {
  const auto n = static_cast<int>(points.rows());
  std::vector<std::vector<Triple>> by_first(n);
  std::atomic<Index> count{0};
  executor.for_each(n, [&](Index first, int) {
    const auto a = static_cast<int>(first);
    std::vector<Triple>& found = by_first[a];
    for (int b = a + 1; b < n && count <= most; ++b) {
      executor.checkpoint();
      const double bx = points(b, 0) - points(a, 0);
      const double by = points(b, 1) - points(a, 1);
      const std::size_t before = found.size();
      for (int c = b + 1; c < n; ++c) {
        const double cx = points(c, 0) - points(a, 0);
        const double cy = points(c, 1) - points(a, 1);
        if (vertical_residual(bx, by, cx, cy) < bound) found.push_back({a, b, c});
      }
      count += static_cast<Index>(found.size() - before);
    }
  });
  if (count > most) return std::nullopt;

  std::vector<Triple> edges;
  edges.reserve(count);
  for (std::vector<Triple>& found : by_first) {
    edges.insert(edges.end(), found.begin(), found.end());
    found = std::vector<Triple>();
  }
  return edges;
}

}  // namespace lineclust
