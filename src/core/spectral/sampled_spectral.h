// Spectral clustering of a sample of the hypergraph, for flats of any dimension, in linear time.
//
// Every point is tested against a few faces, and the incidence matrix A takes the place of W. As in
// Chen and Lerman's spectral curvature clustering, the faces are drawn again within the clusters
// found, and several thresholds are tried. That search sees a subset of the points; all of them
// then meet the faces and the threshold that won.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry/symmetric_eigen.h"
#include "core/support/executor.h"
#include "core/support/random.h"

namespace lineclust {

struct SampledOptions {
  Index faces = 0;  ///< how many to draw in a round, at least k; 0 for 100 k
  /// With neither of these, the threshold is searched for.
  std::optional<double> threshold;
  std::optional<double> quantile;  ///< of the residuals of dim + 2 random points
  int restarts = 10;               ///< of k-means
};

struct SampledPartition {
  Labels labels;  ///< 0 .. k - 1, each used
  /// The k leading eigenpairs of N N', where N is A with its rows and columns normalised.
  Eigenpairs embedding;
  std::vector<RowList> faces;  ///< the dim + 1 rows behind each column of A
  double threshold = 0;
  Index unplaced = 0;  ///< points in no hyperedge, which take the label of the nearest flat
};

/// For finite points, 1 <= dim < p, dim + 2 <= n and 1 <= k <= n. Throws std::runtime_error if the
/// points do not span `dim` dimensions, or if the eigensolver fails.
SampledPartition sampled_spectral(const Points& points, int k, Index dim, Random& random,
                                  const Executor& executor, const SampledOptions& options = {});

}  // namespace lineclust
