#include "core/mixture/background.h"

#include <cmath>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// Beyond the box the density falls as (1 + distance / tail)^-2; tail is this share of the side.
constexpr double kTailShare = 0.001;
/// A bell keeps this share of the box, so that no point is too far away for the background.
constexpr double kBoxShare = 0.01;

Vector box_log_density(const Frame& frame, const Matrix& standard) {
  const Vector side = frame.high - frame.low;
  Vector result =
      Vector::Constant(standard.rows(), -(side.array() * (1 + 2 * kTailShare)).log().sum());
  for (Index c = 0; c < standard.cols(); ++c) {
    for (Index i = 0; i < standard.rows(); ++i) {
      const double beyond = std::max(frame.low[c] - standard(i, c), standard(i, c) - frame.high[c]);
      if (beyond > 0) result[i] -= 2 * std::log1p(beyond / (kTailShare * side[c]));
    }
  }
  return result;
}

}  // namespace

Vector Background::log_density(const Frame& frame, const Matrix& standard) const {
  Vector box = box_log_density(frame, standard);
  if (!is_bell()) return box;
  box.array() += std::log(kBoxShare);
  const Vector bell =
      std::log1p(-kBoxShare) + log_determinant - standard.cols() * std::log(2 * kPi) / 2 -
      squared_lengths((standard.rowwise() - mean.transpose()) * whitening).array() / 2;
  return bell.cwiseMax(box).array() + (1 + (-(bell - box).array().abs()).exp()).log();
}

void Background::fit_bell(const Sample& sample, const Vector& weights, Index codim) {
  // The bell must not pass for a flat, so in no direction may it be much thinner than all the
  // points. One thin direction would make it a hyperplane, so beside those it must also be round.
  const double least_variance = codim > 1 ? 0.2 : 0.5;
  const Matrix& metric = sample.frame.metric;
  const Eigenpairs all =
      symmetric_eigen(codim > 1 ? Matrix(metric.transpose() * sample.precision * metric)
                                : Matrix::Identity(metric.rows(), metric.cols()));
  const Vector stretch = all.values.cwiseMax(1e-12).cwiseSqrt();
  const Matrix sphere = all.vectors * stretch.asDiagonal();
  const Moments moments = weighted_moments(sample.standard, weights);
  const Eigenpairs own = symmetric_eigen(sphere.transpose() * moments.covariance * sphere);
  const Vector shrink = own.values.cwiseMax(least_variance).cwiseSqrt().cwiseInverse();
  mean = moments.mean;
  whitening = sphere * own.vectors * shrink.asDiagonal();
  log_determinant = stretch.array().log().sum() + shrink.array().log().sum();
}

}  // namespace lineclust
