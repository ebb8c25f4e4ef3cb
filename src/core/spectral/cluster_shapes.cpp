#include "core/spectral/cluster_shapes.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {

std::vector<RowList> cluster_rows(const Labels& labels, int k) {
  std::vector<RowList> rows(k);
  for (Index i = 0; i < labels.size(); ++i) {
    if (labels[i] >= 0) rows[labels[i]].push_back(i);
  }
  return rows;
}

void label_by_nearest_flat(const Points& points, int k, Index dim, Labels& labels,
                           const Executor& executor) {
  RowList open;
  for (Index i = 0; i < labels.size(); ++i) {
    if (labels[i] < 0) open.push_back(i);
  }
  if (open.empty()) return;
  const Matrix strays = select_rows(points, open);
  const std::vector<RowList> clusters = cluster_rows(labels, k);
  Vector least = Vector::Constant(strays.rows(), std::numeric_limits<double>::infinity());
  for (int j = 0; j < k; ++j) {
    executor.checkpoint();
    const Matrix members = select_rows(points, clusters[j]);
    const Vector distance =
        fit_flat(members, Vector::Ones(members.rows()), dim).squared_distance(strays);
    for (Index i = 0; i < strays.rows(); ++i) {
      if (j > 0 && distance[i] >= least[i]) continue;
      least[i] = distance[i];
      labels[open[i]] = j;
    }
  }
}

double coding_length(double size, const Vector& variances, double resolution) {
  return size * ((variances.array() + resolution).log().sum() - 2 * std::log(size));
}

ClusterShapes::ClusterShapes(const Points& points, const Labels& labels, int k)
    : sizes_(k), variances_(points.cols(), k) {
  const std::vector<RowList> clusters = cluster_rows(labels, k);
  for (int j = 0; j < k; ++j) {
    const Matrix members = select_rows(points, clusters[j]);
    sizes_[j] = members.rows();
    const Matrix covariance = weighted_moments(members, Vector::Ones(members.rows())).covariance;
    variances_.col(j) = symmetric_eigen(covariance).values.cwiseMax(0);
  }
}

double ClusterShapes::noise(Index dim) const {
  // A variance this far below the greatest is the eigensolver's rounding.
  constexpr double kRounding = 1e-14;
  double total = 0;
  for (Index j = 0; j < sizes_.size(); ++j) {
    total += sizes_[j] * variances_.col(j).tail(variances_.rows() - dim).mean();
  }
  return std::max({total / sizes_.sum(), kRounding * variances_.maxCoeff(),
                   std::numeric_limits<double>::min()});
}

double ClusterShapes::coding_length(double resolution) const {
  double length = 0;
  for (Index j = 0; j < sizes_.size(); ++j)
    length += lineclust::coding_length(sizes_[j], variances_.col(j), resolution);
  return length;
}

}  // namespace lineclust
