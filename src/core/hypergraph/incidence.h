// Which points complete which sampled faces to a hyperedge, as a matrix of bits.
#pragma once

#include <cstdint>
#include <vector>

#include "core/hypergraph/face_sample.h"
#include "core/support/executor.h"

namespace lineclust {

/// A, points x faces: A(i, f) is 1 if point i and face f have a residual of at most the threshold,
/// by the measure of sampled_face_residuals(). No result depends on threads or instruction set.
class Incidence {
 public:
  Incidence(const Points& points, const FaceSample& faces, double threshold,
            const Executor& executor);

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }

  /// A v.
  Vector times(const Vector& by_face, const Executor& executor) const;

  /// A' v.
  Vector transpose_times(const Vector& by_point, const Executor& executor) const;

 private:
  Index rows_, cols_;
  Index words_;                      ///< per point
  std::vector<std::uint64_t> bits_;  ///< A(i, 64 w + b) is bit b of element w * rows_ + i
};

}  // namespace lineclust
