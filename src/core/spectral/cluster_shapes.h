// How flat the clusters of a partition are, so that two partitions can be compared.
#pragma once

#include <vector>

#include "core/geometry/flat.h"
#include "core/support/executor.h"

namespace lineclust {

/// The rows that hold each label from 0 to k - 1. A negative label is in no cluster.
std::vector<RowList> cluster_rows(const Labels& labels, int k);

/// Gives each point with a negative label that of the nearest flat. No cluster may be empty.
void label_by_nearest_flat(const Points& points, int k, Index dim, Labels& labels,
                           const Executor& executor);

/// One cluster's term in ClusterShapes::coding_length(), from its principal variances.
double coding_length(double size, const Vector& variances, double resolution);

/// The size of each cluster, and its variances along its principal axes.
class ClusterShapes {
 public:
  ClusterShapes() = default;
  ClusterShapes(const Points& points, const Labels& labels, int k);

  /// The mean squared distance of a point from its cluster's flat, per direction across it.
  double noise(Index dim) const;

  /// The cost of coding the points to within a variance e, with a Gaussian for each cluster: the
  /// sum of n_j (log det(S_j + e I) - 2 log n_j), after Ma, Derksen, Hong and Wright. The sum of
  /// squared distances would sooner split one rough flat than part two smooth ones.
  double coding_length(double resolution) const;

 private:
  Vector sizes_;      ///< k
  Matrix variances_;  ///< p x k, each column descending
};

}  // namespace lineclust
