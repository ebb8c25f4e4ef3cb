#include "core/geometry/flat.h"

#include "core/geometry/symmetric_eigen.h"

// These work a column at a time: with two or three columns that is several times as fast as a
// general matrix product, and it needs no centred copy of the points.

namespace lineclust {

Matrix Flat::along(const Points& points) const {
  Matrix coordinates = Matrix::Zero(points.rows(), dim());
  for (Index a = 0; a < dim(); ++a) {
    for (Index c = 0; c < points.cols(); ++c) {
      coordinates.col(a).array() += basis(c, a) * (points.col(c).array() - centre[c]);
    }
  }
  return coordinates;
}

Matrix Flat::residuals(const Points& points, const Matrix& coordinates) const {
  Matrix rest(points.rows(), points.cols());
  for (Index c = 0; c < points.cols(); ++c) {
    rest.col(c).array() =
        (points.col(c).array() - centre[c]) - basis(c, 0) * coordinates.col(0).array();
    for (Index a = 1; a < dim(); ++a) rest.col(c) -= basis(c, a) * coordinates.col(a);
  }
  return rest;
}

Vector Flat::squared_distance(const Points& points) const {
  const Matrix rest = residuals(points, along(points));
  Vector distance = rest.col(0).cwiseAbs2();
  for (Index c = 1; c < rest.cols(); ++c) distance += rest.col(c).cwiseAbs2();
  return distance;
}

Moments weighted_moments(const Points& points, const Vector& weights) {
  const Index p = points.cols();
  const double total = weights.sum();
  Moments moments{Vector(p), Matrix(p, p)};
  Vector& mean = moments.mean;
  for (Index c = 0; c < p; ++c) {
    mean[c] = points.col(c).dot(weights) / total;
    for (Index b = 0; b <= c; ++b) {
      moments.covariance(c, b) = moments.covariance(b, c) =
          (weights.array() * (points.col(c).array() - mean[c]) * (points.col(b).array() - mean[b]))
              .sum() /
          total;
    }
  }
  return moments;
}

Flat fit_flat(const Points& points, const Vector& weights, Index dim) {
  Moments moments = weighted_moments(points, weights);
  return {std::move(moments.mean), symmetric_eigen(moments.covariance).vectors.leftCols(dim)};
}

Matrix select_rows(const Points& points, const std::vector<Index>& rows) {
  Matrix selected(static_cast<Index>(rows.size()), points.cols());
  for (Index c = 0; c < points.cols(); ++c) {
    for (Index i = 0; i < selected.rows(); ++i) selected(i, c) = points(rows[i], c);
  }
  return selected;
}

}  // namespace lineclust
