#include "core/hypergraph/face_sample.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/geometry/residual.h"

namespace lineclust {
namespace {

/// Draws for one point of a face, from its pool and then as many again from all the points.
constexpr int kDraws = 100;

Index pick(const RowList& rows, Random& random) {
  return rows[random.below(static_cast<Index>(rows.size()))];
}

/// The point less its projection on the flat through `origin`.
template <typename Basis>
Vector offset_from(const Vector& origin, const Basis& basis, const Points& points, Index row) {
  Vector offset = points.row(row).transpose() - origin;
  for (Index a = 0; a < basis.cols(); ++a) offset -= basis.col(a).dot(offset) * basis.col(a);
  return offset;
}

RowList neighbours(const Points& points, const RowList& group, Index first, Index dim,
                   Random& random) {
  const auto size = static_cast<Index>(group.size());
  std::vector<std::pair<double, Index>> by_distance(size);
  for (Index c = 0; c < points.cols(); ++c) {
    for (Index i = 0; i < size; ++i) {
      by_distance[i].first += square(points(group[i], c) - points(first, c));
    }
  }
  for (Index i = 0; i < size; ++i) by_distance[i].second = group[i];
  const double least = std::min(2 * dim + 1, size);
  const auto count = static_cast<Index>(least * std::pow(size / least, random.uniform()));
  std::nth_element(by_distance.begin(), by_distance.begin() + (count - 1), by_distance.end());
  RowList near(count);
  for (Index i = 0; i < count; ++i) near[i] = by_distance[i].second;
  std::sort(near.begin(), near.end());  // nth_element()'s order differs between libraries
  return near;
}

/// Grows a face from its first point. The result is short if the points drawn span too little.
RowList grow_face(const Points& points, Index first, const RowList& pool, Index dim,
                  double rounding, Random& random) {
  // An axis from near points is less exact than they are, which far ones magnify.
  constexpr double kLeastSine = 1e-10;
  const Vector origin = points.row(first);
  Matrix basis(points.cols(), dim);
  RowList rows{first};
  for (Index axes = 0, draws = 0; axes < dim && draws < Index{2} * kDraws; ++draws) {
    const Index row = draws < kDraws ? pick(pool, random) : random.below(points.rows());
    const Vector offset = offset_from(origin, basis.leftCols(axes), points, row);
    const double distance = (points.row(row) - points.row(first)).norm();
    if (offset.norm() <= rounding + kLeastSine * distance) continue;
    basis.col(axes++) = offset.normalized();
    rows.push_back(row);
    draws = 0;
  }
  return rows;
}

}  // namespace

FaceSample sample_faces(const Points& points, const std::vector<RowList>& groups, Index dim,
                        Index count, Reach reach, Random& random, const Executor& executor) {
  const double rounding = rounding_residual(points);
  const std::uint64_t seed = random.next();
  FaceSample faces(count);
  executor.for_each(count, [&](Index f, int) {
    Random own(Random(seed + f).next());
    const RowList& group = groups[f % groups.size()];
    const Index first = pick(group, own);
    RowList near;
    if (reach == Reach::kNearby) near = neighbours(points, group, first, dim, own);
    const RowList rows = grow_face(points, first, near.empty() ? group : near, dim, rounding, own);
    if (static_cast<Index>(rows.size()) > dim) faces[f] = {rows, flat_through(points, rows)};
  });
  const auto is_short = [](const SampledFace& face) { return face.rows.empty(); };
  faces.erase(std::remove_if(faces.begin(), faces.end(), is_short), faces.end());
  return faces;
}

std::vector<double> sampled_face_residuals(const Points& points, const FaceSample& faces,
                                           Index count, Random& random) {
  std::vector<double> residuals;
  while (static_cast<Index>(residuals.size()) < count) {
    const auto& [rows, flat] = faces[random.below(static_cast<Index>(faces.size()))];
    const Index row = random.below(points.rows());
    if (std::find(rows.begin(), rows.end(), row) != rows.end()) continue;
    const Triple triple{static_cast<int>(rows[0]), static_cast<int>(rows[1]),
                        static_cast<int>(row)};
    residuals.push_back(flat.dim() == 1 ? tls_residual(points, triple)
                                        : offset_from(flat.centre, flat.basis, points, row).norm());
  }
  std::sort(residuals.begin(), residuals.end());
  return residuals;
}

}  // namespace lineclust
