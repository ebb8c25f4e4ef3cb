#include "core/hypergraph/faces.h"

#include <algorithm>
#include <limits>

#include "core/geometry/flat.h"
#include "core/hypergraph/lanes.h"
#include "core/hypergraph/similarity.h"
#include "core/hypergraph/threshold.h"

namespace lineclust {
namespace {

/// For each point, the earlier partner with which it makes the pair of greatest excess. `wider` is
/// W at a greater threshold, or null. It says how crowded each pair's surroundings are, so that a
/// pair stands out for a ridge of points along it, and not for crossing the thick of the cloud.
std::vector<Face> best_pairs(const Counts& similarity, const Counts* wider,
                             const Counts& size_class, double threshold) {
  const Index n = similarity.rows();
  const auto exposure = [&](Index i, Index j) {
    return wider == nullptr ? 1.0 : (*wider)(i, j) + 1.0;
  };
  SizeDiscount discount;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) discount.add(size_class(i, j), similarity(i, j), exposure(i, j));
  }
  discount.settle();
  std::vector<Face> faces;
  for (Index j = 1; j < n; ++j) {
    Face best{{0, j}, threshold, -std::numeric_limits<double>::infinity()};
    for (Index i = 0; i < j; ++i) {
      const double excess = discount.excess(size_class(i, j), similarity(i, j), exposure(i, j));
      if (excess > best.excess) {
        best.excess = excess;
        best.rows[0] = i;
      }
    }
    faces.push_back(std::move(best));
  }
  return faces;
}

}  // namespace

int SizeDiscount::size_class(double squared_size) {
  // The exponent and the first bit of the fraction are a cheap logarithm.
  constexpr int kShift = 51;
  const auto level = [](double x) { return static_cast<int>(bits_of(x) >> kShift); };
  return std::clamp(level(squared_size) - level(1.0) + 3 * kClasses / 4, 0, kClasses - 1);
}

std::vector<Hypergraph> exact_line_hypergraphs(const Points& points,
                                               const std::vector<double>& quantiles, Random& random,
                                               const Executor& executor) {
  const Index n = points.rows();
  // Enough triples that about this many fall below the lowest quantile.
  constexpr double kTriplesBelow = 12;
  const auto triples =
      static_cast<Index>(kTriplesBelow / *std::min_element(quantiles.begin(), quantiles.end()));
  const std::vector<double> residuals =
      sampled_residuals(points, std::max<Index>(triples, 200), random);
  // A smaller threshold would gain nothing here, and would leave the kernel's fast filter in doubt.
  const double least = 1e-6 * residuals[residuals.size() - 1] + 1e-12;

  Counts size_class(n, n);
  Vector squares(n);
  for (Index j = 1; j < n; ++j) {
    squares.setZero();
    for (Index c = 0; c < points.cols(); ++c) {
      squares.head(j).array() += (points.col(c).head(j).array() - points(j, c)).square();
    }
    for (Index i = 0; i < j; ++i) size_class(i, j) = SizeDiscount::size_class(squares[i]);
  }

  std::vector<double> thresholds;
  std::vector<Hypergraph> graphs;
  for (const double quantile : quantiles) {
    thresholds.push_back(
        std::max(residuals[static_cast<std::size_t>(quantile * (residuals.size() - 1))], least));
    graphs.push_back({Counts(n, n), {}});
    tls_similarity(points, thresholds.back(), {graphs.back().similarity.data(), n, n}, executor);
  }
  executor.for_each(static_cast<Index>(graphs.size()), [&](Index g, int) {
    graphs[g].faces = best_pairs(graphs[g].similarity, g == 0 ? nullptr : &graphs[g - 1].similarity,
                                 size_class, thresholds[g]);
  });
  return graphs;
}

std::vector<Hypergraph> build_hypergraphs(const Points& points, Index dim,
                                          const std::vector<double>& quantiles, Random& random,
                                          const Executor& executor) {
  return dim == 1 ? exact_line_hypergraphs(points, quantiles, random, executor)
                  : sampled_flat_hypergraphs(points, dim, quantiles, random, executor);
}

std::vector<Face> heaviest_faces(const Points& points, std::vector<Face> faces, std::size_t count) {
  constexpr double kSameFlat = 2;  // in thresholds
  std::stable_sort(faces.begin(), faces.end(),
                   [](const Face& a, const Face& b) { return a.excess > b.excess; });
  std::vector<Face> chosen;
  std::vector<Vector> distances;
  for (const Face& face : faces) {
    if (chosen.size() == count) break;
    const auto covers = [&](const Vector& distance) {
      return std::all_of(face.rows.begin(), face.rows.end(), [&](Index row) {
        return distance[row] <= square(kSameFlat * face.threshold);
      });
    };
    if (std::any_of(distances.begin(), distances.end(), covers)) continue;
    chosen.push_back(face);
    distances.push_back(flat_through(points, face.rows).squared_distance(points));
  }
  return chosen;
}

}  // namespace lineclust
