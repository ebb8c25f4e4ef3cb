#include "core/baselines/clique_averaging.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace lineclust {
namespace {

/// The largest move of any weight in the last step; a little above the rounding of a row sum.
constexpr double kWeightTolerance = 1e-12;
/// Each step cuts the error by 0.8 or better, so about 130 suffice at worst.
constexpr int kMostSteps = 10000;
constexpr std::size_t kEdgesPerCheckpoint = 4096;

/// Adds the two triangles of a matrix whose diagonal is zero.
void symmetrise(Matrix& sums) {
  for (Index j = 0; j < sums.cols(); ++j) {
    for (Index i = 0; i < j; ++i) sums(i, j) = sums(j, i) = sums(i, j) + sums(j, i);
  }
}

}  // namespace

Matrix pair_sums_of_edges(const std::vector<Triple>& edges, const Eigen::Ref<const Vector>& weights,
                          Index n, const Executor& executor) {
  Matrix sums = Matrix::Zero(n, n);
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (e % kEdgesPerCheckpoint == 0) executor.checkpoint();
    const auto [a, b, c] = edges[e];
    const double weight = weights(static_cast<Index>(e));
    sums(b, a) += weight;
    sums(c, a) += weight;
    sums(c, b) += weight;
  }
  symmetrise(sums);
  return sums;
}

// For one first point a, task b writes only column b. The sums for a's own pairs are then taken in
// a fixed order, so no bit depends on the threads.
Matrix pair_sums_of_affinities(const Points& points, double scale, const Executor& executor) {
  const auto n = static_cast<int>(points.rows());
  Matrix sums = Matrix::Zero(n, n);
  Matrix affinity = Matrix::Zero(n, n);  // of (a, b, c) at (c, b)
  for (int a = 0; a + 2 < n; ++a) {
    const int later = n - a - 1;
    executor.for_each(later, [&](Index task, int) {
      const int b = a + 1 + static_cast<int>(task);
      for (int c = b + 1; c < n; ++c) {
        affinity(c, b) = std::exp(-square(tls_residual(points, {a, b, c}) / scale));
        sums(c, b) += affinity(c, b);
      }
    });
    for (int b = a + 1; b < n; ++b) {
      const auto with_b = affinity.col(b).tail(n - b - 1);
      sums(b, a) += with_b.sum();
      sums.col(a).tail(n - b - 1) += with_b;
    }
  }
  symmetrise(sums);
  return sums;
}

// With D the incidence matrix of triples and pairs, (D'D w)_uv = (n - 4) w_uv + r_u + r_v for the
// row sums r. Its eigenvalues are n - 4, 2 n - 6 and 3 n - 6, so the condition number tends to 3,
// and projected gradient descent with the best fixed step about halves the error each time.
Matrix average_cliques(const Matrix& pair_sums, const Executor& executor) {
  const Index n = pair_sums.rows();
  const double own = n - 4.0;
  const double step = 2 / (3 * n - 6 + std::max(own, 1.0));
  Matrix weights = Matrix::Zero(n, n);
  for (int iteration = 0; iteration < kMostSteps; ++iteration) {
    const Vector totals = weights.colwise().sum();
    double largest_move = 0;
    for (Index v = 0; v < n; ++v) {
      executor.checkpoint();
      for (Index u = 0; u < n; ++u) {
        if (u == v) continue;
        const double gradient = own * weights(u, v) + (totals(u) + totals(v)) - 3 * pair_sums(u, v);
        const double moved = std::clamp(weights(u, v) - step * gradient, 0.0, 1.0);
        largest_move = std::max(largest_move, std::abs(moved - weights(u, v)));
        weights(u, v) = moved;
      }
    }
    if (largest_move <= kWeightTolerance) return weights;
  }
  throw std::runtime_error("the bounded least squares did not converge");
}

}  // namespace lineclust
