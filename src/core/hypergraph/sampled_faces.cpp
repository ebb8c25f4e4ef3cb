// The hypergraph for flats of dimension two and more, from a sample of its faces.
#include <algorithm>
#include <numeric>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"
#include "core/hypergraph/faces.h"

namespace lineclust {
namespace {

/// Faces drawn for each point and each dimension.
constexpr Index kFacesPerPoint = 2;

/// An anchor and `dim` of its neighbours. Uniform faces would lie within one of k flats with
/// probability k^-dim; near neighbours usually share a flat, and far ones fix it better, so the
/// size of the neighbourhood is itself drawn, evenly on a log scale.
std::vector<Index> draw_face(const std::vector<Index>& by_distance, Index dim, Random& random) {
  const auto others = static_cast<double>(by_distance.size() - 1);
  const double least = std::min(2.0 * dim, others);
  const auto reach = static_cast<Index>(least * std::pow(others / least, random.uniform()));
  std::vector<Index> rows{by_distance.front()};
  for (const Index rank : random.subset(reach, dim)) rows.push_back(by_distance[rank + 1]);
  return rows;
}

/// Writes the squared residual of the face with each point, and returns the face's squared size,
/// which is its least spread. A point at distance r from the face's flat, with barycentric
/// coordinates b, gives r^2 / (1 + |b|^2): the least singular value, to first order in r.
double complete_face(const Points& points, const std::vector<Index>& rows,
                     Eigen::Ref<Vector> squares) {
  const Flat flat = flat_through(points, rows);
  const Matrix along = flat.along(points);
  const Matrix corners = select_rows(along, rows);
  const Eigenpairs scatter = symmetric_eigen(corners.transpose() * corners);
  const Vector spread = scatter.values.cwiseMax(1e-30);
  Vector leverage = Vector::Constant(points.rows(), 1 + 1.0 / rows.size());
  for (Index a = 0; a < flat.dim(); ++a) {
    leverage += along.lazyProduct(scatter.vectors.col(a)).cwiseAbs2() / spread[a];
  }
  squares = squared_lengths(flat.residuals(points, along)).cwiseQuotient(leverage);
  // No set has a greater residual than the face's own least spread.
  squares = squares.cwiseMin(spread.minCoeff());
  for (const Index row : rows) squares[row] = std::numeric_limits<double>::infinity();
  return spread.minCoeff();
}

Hypergraph threshold_faces(std::vector<Face> faces, const Matrix& squares,
                           const std::vector<int>& size_class, double threshold) {
  const Index n = squares.rows();
  Counts one_way = Counts::Zero(n, n);
  SizeDiscount discount;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const Labels completes = (squares.col(f).array() <= square(threshold)).cast<int>();
    const int weight = completes.sum();
    for (const Index row : faces[f].rows) {
      one_way.col(row) += completes;
      for (const Index other : faces[f].rows) one_way(other, row) += other < row ? weight : 0;
    }
    faces[f].threshold = threshold;
    faces[f].excess = weight;
    discount.add(size_class[f], weight);
  }
  discount.settle();
  for (std::size_t f = 0; f < faces.size(); ++f) {
    faces[f].excess = discount.excess(size_class[f], faces[f].excess);
  }
  return {one_way + one_way.transpose(), std::move(faces)};
}

}  // namespace

std::vector<Hypergraph> sampled_flat_hypergraphs(const Points& points, Index dim,
                                                 const std::vector<double>& quantiles,
                                                 Random& random, const Executor& executor) {
  const Index n = points.rows(), per_anchor = kFacesPerPoint * dim;
  std::vector<Face> faces(n * per_anchor);
  std::vector<int> size_class(faces.size());
  Matrix squares(n, faces.size());
  const std::uint64_t seed = random.next();
  executor.for_each(n, [&](Index anchor, int) {
    Random own(Random(seed + anchor).next());
    Vector distance = squared_lengths(points.rowwise() - points.row(anchor));
    distance[anchor] = -1;
    std::vector<Index> by_distance(n);
    std::iota(by_distance.begin(), by_distance.end(), 0);
    std::stable_sort(by_distance.begin(), by_distance.end(),
                     [&](Index a, Index b) { return distance[a] < distance[b]; });
    for (Index f = anchor * per_anchor; f < (anchor + 1) * per_anchor; ++f) {
      faces[f].rows = draw_face(by_distance, dim, own);
      size_class[f] =
          SizeDiscount::size_class(complete_face(points, faces[f].rows, squares.col(f)));
    }
  });

  constexpr Index kResidualsSampled = 4000;
  std::vector<double> sample;
  while (static_cast<Index>(sample.size()) < kResidualsSampled) {
    const double value = squares.data()[random.below(squares.size())];
    if (value < std::numeric_limits<double>::infinity()) sample.push_back(value);
  }
  std::sort(sample.begin(), sample.end());
  std::vector<Hypergraph> graphs(quantiles.size());
  executor.for_each(static_cast<Index>(quantiles.size()), [&](Index g, int) {
    const double threshold =
        std::sqrt(sample[static_cast<Index>(quantiles[g] * (sample.size() - 1))]);
    graphs[g] = threshold_faces(faces, squares, size_class, std::max(threshold, 1e-12));
  });
  return graphs;
}

}  // namespace lineclust
