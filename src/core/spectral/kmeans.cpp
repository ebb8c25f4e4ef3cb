#include "core/spectral/kmeans.h"

#include <limits>

namespace lineclust {
namespace {

constexpr int kMaxIterations = 100;

// Points and centres are columns here, so that each is contiguous.

/// Arthur and Vassilvitskii's seeding: each centre is drawn in proportion to squared distance.
Matrix seed_centres(const Matrix& points, int k, Random& random) {
  const Index n = points.cols();
  Matrix centres(points.rows(), k);
  Vector distance = Vector::Constant(n, std::numeric_limits<double>::infinity());
  Index chosen = random.below(n);
  for (int c = 0; c < k; ++c) {
    centres.col(c) = points.col(chosen);
    for (Index i = 0; i < n; ++i) {
      distance[i] = std::min(distance[i], (points.col(i) - centres.col(c)).squaredNorm());
    }
    double remaining = random.uniform() * distance.sum();
    for (chosen = 0; chosen < n - 1 && remaining > distance[chosen]; ++chosen) {
      remaining -= distance[chosen];
    }
  }
  return centres;
}

/// Gives each empty cluster the point that is furthest from its centre.
void fill_empty(Labels& labels, Labels& sizes, Vector& distance) {
  for (int c = 0; c < sizes.size(); ++c) {
    if (sizes[c] > 0) continue;
    Index furthest = -1;
    for (Index i = 0; i < labels.size(); ++i) {
      if (sizes[labels[i]] > 1 && (furthest < 0 || distance[i] > distance[furthest])) furthest = i;
    }
    --sizes[labels[furthest]];
    labels[furthest] = c;
    sizes[c] = 1;
    distance[furthest] = 0;
  }
}

/// Returns the within-cluster sum of squares.
double lloyd(const Matrix& points, Matrix centres, Labels& labels, const Executor& executor) {
  Vector distance(points.cols());
  labels.setConstant(points.cols(), -1);
  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    executor.checkpoint();
    const Labels before = labels;
    Labels sizes = Labels::Zero(centres.cols());
    for (Index i = 0; i < points.cols(); ++i) {
      distance[i] =
          (centres.colwise() - points.col(i)).colwise().squaredNorm().minCoeff(&labels[i]);
      ++sizes[labels[i]];
    }
    fill_empty(labels, sizes, distance);
    if (labels == before) break;
    centres.setZero();
    for (Index i = 0; i < points.cols(); ++i) {
      centres.col(labels[i]) += points.col(i) / sizes[labels[i]];
    }
  }
  return distance.sum();
}

}  // namespace

Labels kmeans(const Points& rows, int k, int restarts, Random& random, const Executor& executor) {
  const Matrix points = rows.transpose();
  Labels best, labels;
  double best_cost = 0;
  for (int restart = 0; restart < restarts; ++restart) {
    const double cost = lloyd(points, seed_centres(points, k, random), labels, executor);
    if (restart == 0 || cost < best_cost) {
      best_cost = cost;
      best = labels;
    }
  }
  return best;
}

}  // namespace lineclust
