// Random faces: sets of dim + 1 points, each of which one more point may complete to a hyperedge.
#pragma once

#include <vector>

#include "core/geometry/flat.h"
#include "core/support/executor.h"
#include "core/support/random.h"

namespace lineclust {

struct SampledFace {
  RowList rows;  ///< dim + 1 points that span the flat
  Flat flat;     ///< centred on their mean
};

using FaceSample = std::vector<SampledFace>;

/// How the other points of a face are drawn, once its first is.
enum class Reach {
  kAnywhere,
  /// From the first point's nearest neighbours. Near points tend to share a flat and far ones fix
  /// it better, so their number is drawn too, evenly on a log scale.
  kNearby
};

/// Up to `count` faces, from each group of rows in turn. A point that adds no dimension to a face
/// is drawn again, from all the points if need be. A face that still falls short is left out.
FaceSample sample_faces(const Points& points, const std::vector<RowList>& groups, Index dim,
                        Index count, Reach reach, Random& random, const Executor& executor);

/// The residuals of `count` random sets of a face and one other point, ascending. For a pair that
/// is tls_residual(). For a larger face it is the point's distance from the face's flat: such a
/// face is often thin in one direction, and then has a small TLS residual with any point at all.
std::vector<double> sampled_face_residuals(const Points& points, const FaceSample& faces,
                                           Index count, Random& random);

}  // namespace lineclust
