// The array types that the whole core shares.
#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "core/support/eigen.h"

namespace lineclust {

using Index = Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Counts = Eigen::MatrixXi;
using Labels = Eigen::VectorXi;
using RowList = std::vector<Index>;

/// n x p: one row per point. A view, never a copy, of a column-major matrix.
using Points = Eigen::Ref<const Matrix>;

constexpr double kPi = 3.14159265358979323846;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Added to a denominator, or under a logarithm, that may be 0.
constexpr double kTiny = 1e-300;

/// The value within the bounds. Unlike std::clamp it turns NaN into `low`, so it is safe for
/// indexes.
inline double bounded(double value, double low, double high) {
  return value > low ? (value < high ? value : high) : low;
}

inline double square(double x) { return x * x; }

}  // namespace lineclust
