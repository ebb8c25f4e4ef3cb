#include "core/mixture/component.h"

#include <algorithm>
#include <cmath>

namespace lineclust {
namespace {

/// log Gamma(x) for x a multiple of one half. std::lgamma writes to a global, so threads avoid it.
double log_gamma_of_half(double x) {
  double sum = 0;
  while (x > 1.25) sum += std::log(--x);
  return x < 0.75 ? sum + std::log(kPi) / 2 : sum;
}

}  // namespace

Vector Placement::without_flare(const Vector& weights) const {
  if (log_flare.size() == 0) return weights;
  return weights.array() * (-2 * log_flare.array()).exp();
}

Vector Component::middle() const {
  Vector point = flat.centre;
  for (Index a = 0; a < dim(); ++a) point += profiles[a].mean * flat.basis.col(a);
  return point;
}

Vector Component::spread() const {
  Vector sd(dim());
  for (Index a = 0; a < dim(); ++a) sd[a] = profiles[a].sd;
  return sd;
}

Vector Component::kurtosis(const Points& points, const Vector& weights) const {
  const Matrix along = flat.along(points);
  Vector result(dim());
  for (Index a = 0; a < dim(); ++a) {
    const Vector squares = (along.col(a).array() - profiles[a].mean).square();
    result[a] = weights.sum() * weights.dot(squares.cwiseAbs2()) / square(weights.dot(squares));
  }
  return result;
}

Vector Component::standard_position(const Matrix& along) const {
  constexpr double kReach = 2.5;
  const Profile& profile = profiles.front();
  return ((along.col(0).array() - profile.mean) * (1 / profile.sd)).min(kReach).max(-kReach);
}

Placement Component::place(const Points& points) const {
  Placement placement;
  placement.along = flat.along(points);
  Matrix& residuals = placement.residuals;
  residuals = flat.residuals(points, placement.along);
  const bool warped = warp.bend.size() > 0 || warp.flare != 0;
  const Vector s = warped ? standard_position(placement.along) : Vector();
  for (Index c = 0; c < warp.bend.size(); ++c) {
    residuals.col(c).array() -= warp.bend[c] * (s.array() * (s.array() - warp.skew) - 1);
  }
  placement.squares = squared_lengths(residuals);
  if (warp.flare != 0) {
    placement.log_flare = warp.flare * s;
    placement.squares.array() *= (-2 * placement.log_flare.array()).exp();
  }
  return placement;
}

Vector Component::log_density(const Placement& placement, double tails) const {
  const double q = codim(), variance = square(sigma);
  const auto squares = placement.squares.array();
  Vector result;
  if (tails == kNormalTails) {
    result = std::log(weight) - q / 2 * std::log(2 * kPi * variance) - squares * (0.5 / variance);
  } else {
    const double constant = log_gamma_of_half((tails + q) / 2) - log_gamma_of_half(tails / 2) -
                            q / 2 * std::log(tails * kPi * variance);
    result = std::log(weight) + constant -
             (tails + q) / 2 * (1 + squares * (1 / (tails * variance))).log();
  }
  if (warp.flare != 0) result -= q * placement.log_flare;
  for (Index a = 0; a < dim(); ++a) profiles[a].add_log_density(placement.along.col(a), result);
  return result;
}

Vector Component::tail_weights(const Placement& placement, double tails) const {
  if (tails == kNormalTails) return Vector::Ones(placement.squares.size());
  return (tails + codim()) / (tails + placement.squares.array() * (1 / square(sigma)));
}

}  // namespace lineclust
