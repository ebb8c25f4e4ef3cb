#include "core/geometry/residual.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lineclust {
namespace {

/// Sixth powers of lengths between this and its inverse stay within a double's range.
constexpr double kSafeLength = 1e30;

double longest_difference(const Points& points, int a, int b) {
  double longest = 0;
  for (Index c = 0; c < points.cols(); ++c) {
    longest = std::max(longest, std::abs(points(a, c) - points(b, c)));
  }
  return longest;
}

/// A power of two that brings `length` into the safe range.
double safe_factor(double length) {
  if (length < kSafeLength && length > 1 / kSafeLength) return 1;
  return std::ldexp(1.0, std::min(-std::ilogb(length), 1000));
}

}  // namespace

double tls_residual(const Points& points, Triple triple) {
  auto& [i, j, k] = triple;
  if (i > j) std::swap(i, j);
  if (j > k) std::swap(j, k);
  if (i > j) std::swap(i, j);

  // Measure from the closest pair, so that a distant third point cannot round their gap away.
  const double ij = longest_difference(points, i, j), ik = longest_difference(points, i, k),
               jk = longest_difference(points, j, k);
  const double shortest = std::min({ij, ik, jk});
  if (shortest == 0) return 0;
  if (ij != shortest) std::swap(ik == shortest ? j : i, k);
  const double near_factor = safe_factor(shortest),
               far_factor = safe_factor(std::max({ij, ik, jk}));
  const auto near = [&](Index c) {
    return (points(triple[1], c) - points(triple[0], c)) * near_factor;
  };
  const auto far = [&](Index c) {
    return (points(triple[2], c) - points(triple[0], c)) * far_factor;
  };

  double bb = 0, bc = 0, cc = 0;
  for (Index c = 0; c < points.cols(); ++c) {
    bb += near(c) * near(c);
    bc += near(c) * far(c);
    cc += far(c) * far(c);
  }
  double area_squared = 0;  // of the parallelogram on b and c
  if (points.cols() == 2) {
    area_squared = square(near(0) * far(1) - near(1) * far(0));
  } else {
    for (Index c = 0; c < points.cols(); ++c) area_squared += square(bb * far(c) - bc * near(c));
    area_squared /= bb;
  }

  // The scatter matrix has the eigenvalues of the Gram matrix of b / sqrt(2), (2c - b) / sqrt(6).
  // The small one is determinant over large one: a difference would lose it below 1e-8.
  const double ratio = far_factor / near_factor;
  bb *= ratio * ratio;
  bc *= ratio;
  const double first = bb / 2, second = (4 * (cc - bc) + bb) / 6;
  const double large =
      (first + second) / 2 + std::sqrt(square(first - second) / 4 + square(2 * bc - bb) / 12);
  return std::sqrt(area_squared / (3 * large)) / near_factor;
}

double rounding_residual(const Points& points) {
  // A coordinate may carry the error of a few operations. The median keeps one wild point from
  // setting the floor for all, and the factor covers points several times as far out.
  constexpr double kRoundings = 32;
  Vector size = points.cwiseAbs().rowwise().maxCoeff();
  double* middle = size.data() + size.size() / 2;
  std::nth_element(size.data(), middle, size.data() + size.size());
  return kRoundings * std::numeric_limits<double>::epsilon() * *middle *
         std::sqrt(static_cast<double>(points.cols()));
}

}  // namespace lineclust
