#include "core/geometry/flat.h"

#include <utility>
#include <vector>

#include "core/geometry/symmetric_eigen.h"
#include "core/support/elementwise.h"

// These work a column at a time: with two or three columns that is several times as fast as a
// general matrix product, and it needs no centred copy of the points.

namespace lineclust {
namespace {

/// The covariance about the mean, if most entries repeat one value of their column, as those of a
/// factor do. Says whether they did. The weights sum to 1.
bool add_sparse_covariance(const Points& points, const Vector& weights, Moments& moments) {
  constexpr Index kSparse = 8;
  const Index n = points.rows(), p = points.cols();
  if (n < 3) return false;
  Vector usual(p);
  RowList last(n, -1), before, columns;
  std::vector<double> offsets;
  for (Index c = 0; c < p; ++c) {
    const double* values = points.col(c).data();
    usual[c] = values[0] == values[n / 2] ? values[0] : values[n - 1];
    for (Index i = 0; i < n; ++i) {
      if (values[i] == usual[c]) continue;
      before.push_back(std::exchange(last[i], static_cast<Index>(columns.size())));
      columns.push_back(c);
      offsets.push_back(values[i] - usual[c]);
    }
    if (static_cast<Index>(columns.size()) * kSparse > n * p) return false;
  }
  Matrix& products = moments.covariance.setZero();
  for (Index i = 0; i < n; ++i) {
    for (Index a = last[i]; a >= 0; a = before[a]) {
      for (Index b = a; b >= 0; b = before[b])
        products(columns[a], columns[b]) += weights[i] * offsets[a] * offsets[b];
    }
  }
  const Vector shift = moments.mean - usual;
  for (Index a = 0; a < p; ++a) {
    for (Index b = 0; b <= a; ++b) products(b, a) = products(a, b) -= shift[a] * shift[b];
  }
  return true;
}

}  // namespace

void orthonormalise(Matrix& basis) {
  for (Index a = 0; a < basis.cols(); ++a) {
    auto axis = basis.col(a);
    const auto keeps_length = [&] {
      const double before = axis.norm();
      for (int pass = 0; pass < 2; ++pass) {
        for (Index b = 0; b < a; ++b) axis -= basis.col(b).dot(axis) * basis.col(b);
      }
      return axis.norm() > 1e-10 * before;
    };
    for (Index c = 0; !keeps_length() && c < basis.rows(); ++c)
      axis = Vector::Unit(basis.rows(), c);
    axis.normalize();
  }
}

Matrix mapped_about(const Vector& centre, const Points& points, const Matrix& map, Matrix spare) {
  const Index n = points.rows(), p = points.cols();
  Matrix at = std::move(spare);
  at.resize(n, map.cols());
  // Two columns at a time, and then any that is left.
  for (Index a = 0; a < map.cols(); ++a) {
    for (Index c = 0; c < p; c += 2) {
      const Index d = std::min(c + 1, p - 1);
      const double *x = points.col(c).data(), *y = points.col(d).data();
      const double u = map(c, a), v = d > c ? map(d, a) : 0, x0 = centre[c], y0 = centre[d];
      for_lanes(n, [=, sum = at.col(a).data()](auto& i) LINECLUST_BODY {
        const auto part = u * (i(x) - x0) + v * (i(y) - y0);
        i(sum) = c == 0 ? part : i(sum) + part;
      });
    }
  }
  return at;
}

Matrix Flat::along(const Points& points) const { return mapped_about(centre, points, basis); }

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
  const Matrix coordinates = along(points);
  const Index n = points.rows(), p = points.cols(), stride = points.outerStride(), axes = dim();
  const double *x = points.data(), *at = coordinates.data(), *middle = centre.data();
  Vector squares(n);
  for_lanes(n, [=, axis = basis.data(), out = squares.data()](auto& i) LINECLUST_BODY {
    decltype(+i(x)) sum{};
    for (Index c = 0; c < p; ++c) {
      auto rest = i(x + c * stride) - middle[c];
      for (Index a = 0; a < axes; ++a) rest -= axis[a * p + c] * i(at + a * n);
      sum += rest * rest;
    }
    i(out) = sum;
  });
  return squares;
}

Vector squared_lengths(const Matrix& rows) {
  Vector squares = rows.col(0).cwiseAbs2();
  for (Index c = 1; c < rows.cols(); ++c) squares += rows.col(c).cwiseAbs2();
  return squares;
}

Moments weighted_moments(const Points& points, const Vector& weights) {
  constexpr Index kFewColumns = 6;
  const Index p = points.cols();
  const double total = weights.sum();
  Moments moments{Vector(p), Matrix(p, p)};
  Vector& mean = moments.mean;
  if (p > kFewColumns) {
    mean = points.transpose() * weights / total;
    if (add_sparse_covariance(points, weights / total, moments)) return moments;
    const Matrix centred =
        (weights / total).cwiseSqrt().asDiagonal() * (points.rowwise() - mean.transpose());
    moments.covariance = Matrix(centred.transpose()) * centred;
    return moments;
  }
  // Two columns at a time. An odd one goes twice.
  const double* w = weights.data();
  for (Index c = 0; c < p; c += 2) {
    const Index d = std::min(c + 1, p - 1);
    const double *x = points.col(c).data(), *y = points.col(d).data();
    const auto first = for_lanes<2>(points.rows(), [=](auto& i) LINECLUST_BODY {
      i.sums[0] += i(w) * i(x);
      i.sums[1] += i(w) * i(y);
    });
    const double x0 = mean[c] = first[0] / total, y0 = mean[d] = first[1] / total;
    for (Index a = 0; a <= c; a += 2) {
      const Index b = std::min(a + 1, p - 1);
      const double *u = points.col(a).data(), *v = points.col(b).data(), u0 = mean[a], v0 = mean[b];
      const auto second = for_lanes<4>(points.rows(), [=](auto& i) LINECLUST_BODY {
        const auto dx = i(w) * (i(x) - x0), dy = i(w) * (i(y) - y0), du = i(u) - u0, dv = i(v) - v0;
        i.sums[0] += dx * du;
        i.sums[1] += dx * dv;
        i.sums[2] += dy * du;
        i.sums[3] += dy * dv;
      });
      for (Index s = 0; s < 4; ++s) {
        const Index row = s < 2 ? c : d, column = s % 2 == 0 ? a : b;
        moments.covariance(row, column) = moments.covariance(column, row) = second[s] / total;
      }
    }
  }
  return moments;
}

Flat fit_flat(const Points& points, const Vector& weights, Index dim) {
  Moments moments = weighted_moments(points, weights);
  return {std::move(moments.mean), symmetric_eigen(moments.covariance).vectors.leftCols(dim)};
}

Flat flat_through(const Points& points, const RowList& rows) {
  const Matrix corners = select_rows(points, rows);
  const Index dim = corners.rows() - 1;
  Flat flat{corners.colwise().mean(),
            (corners.bottomRows(dim).rowwise() - corners.row(0)).transpose()};
  orthonormalise(flat.basis);
  return flat;
}

Matrix select_rows(const Points& points, const RowList& rows) {
  Matrix selected(points.cols() > 0 ? static_cast<Index>(rows.size()) : 0, points.cols());
  for (Index c = 0; c < points.cols(); ++c) {
    for (Index i = 0; i < selected.rows(); ++i) selected(i, c) = points(rows[i], c);
  }
  return selected;
}

}  // namespace lineclust
