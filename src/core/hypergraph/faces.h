// The hypergraph of a small set of points, as a source of flats.
//
// A hyperedge for flats of dimension d is a set of d + 2 points with a small residual. A face is a
// set of d + 1 points, which fix a flat, and its weight is the number of hyperedges that hold it.
// For lines the faces are the pairs and their weights are W, which is exact. For higher flats a
// sample of faces stands in for all.
#pragma once

#include <cmath>
#include <vector>

#include "core/support/executor.h"
#include "core/support/random.h"

namespace lineclust {

struct Face {
  std::vector<Index> rows;
  double threshold = 0;
  double excess = 0;  ///< how far its weight is above that of faces of its size
};

struct Hypergraph {
  Counts similarity;        ///< W
  std::vector<Face> faces;  ///< the candidates for heavy faces
};

/// One hypergraph for each quantile of the residuals, given in descending order. Needs at least dim
/// + 2 points.
std::vector<Hypergraph> build_hypergraphs(const Points& points, Index dim,
                                          const std::vector<double>& quantiles, Random& random,
                                          const Executor& executor);

/// Up to `count` faces by falling excess, none of which lies on the flat of an earlier one.
std::vector<Face> heaviest_faces(const Points& points, std::vector<Face> faces, std::size_t count);

/// The mean weight of faces by size. Small faces are heavy whatever the data, because points that
/// are close together agree with any flat.
class SizeDiscount {
 public:
  /// The class of a face with this squared size; each class spans a factor of about 1.2 in size.
  static int size_class(double squared_size);
  /// A face's expected weight is its `exposure` times the rate of its class.
  void add(int size_class, double weight, double exposure = 1) {
    rate_[size_class] += weight;
    exposure_[size_class] += exposure;
  }
  /// Call once, after the last add().
  void settle() { rate_.array() /= exposure_.array().max(1); }
  /// The signed square of a Poisson deviate, which ranks faces without a root.
  double excess(int size_class, double weight, double exposure = 1) const {
    const double expected = rate_[size_class] * exposure;
    return (weight - expected) * std::abs(weight - expected) / (expected + 1);
  }

 private:
  static constexpr int kClasses = 256;
  Vector rate_ = Vector::Zero(kClasses), exposure_ = rate_;
};

/// The two builders behind build_hypergraphs().
std::vector<Hypergraph> exact_line_hypergraphs(const Points& points,
                                               const std::vector<double>& quantiles, Random& random,
                                               const Executor& executor);
std::vector<Hypergraph> sampled_flat_hypergraphs(const Points& points, Index dim,
                                                 const std::vector<double>& quantiles,
                                                 Random& random, const Executor& executor);

}  // namespace lineclust
