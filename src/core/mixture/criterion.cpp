#include "core/mixture/criterion.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/component_fit.h"

namespace lineclust {
namespace {

// A log noise level that is d from the common one costs kNoisePrior * log(1 + (d / kNoiseWidth)^2).
// That ties similar levels together, and its heavy tail lets a clearly different one go free.
constexpr double kNoisePrior = 2;
constexpr double kNoiseWidth = 0.4;

/// The prior odds against one more flat, which include the price of its noise level.
constexpr double kFlatPenalty = 2.5;
/// The further odds against a blob: a flat whose noise is kBlobAspect or more of its spread. They
/// fall with the square of that ratio.
constexpr double kBlobPenalty = 10, kBlobAspect = 0.6;
/// No model is exact, and what a blob can gain by patching the misfit grows with the sample.
constexpr double kBlobPenaltyPerPoint = 2e-3;

/// BIC's price for one parameter that `mass` points inform.
double parameter_penalty(double mass) { return std::log1p(mass) / 2; }

double common_log_sigma(const Mixture& mixture) {
  double sum = 0, total = 0;
  for (const Component& component : mixture.components) {
    sum += component.weight * std::log(component.sigma);
    total += component.weight;
  }
  return sum / total;
}

/// Its weight, and the sides of the box or the moments of the bell.
double background_penalty(const Background& background, double mass, double p) {
  if (background.weight == 0) return 0;
  return 1 + parameter_penalty(mass) * (1 + (background.is_bell() ? p * (p + 3) / 2 + p : 2 * p));
}

/// The points' precision within a flat, as eigenpairs.
Eigenpairs precision_within(const Sample& sample, const Flat& flat) {
  Eigenpairs within = symmetric_eigen(flat.basis.transpose() * sample.precision * flat.basis);
  within.values = within.values.cwiseMax(1e-30);
  return within;
}

/// The squared Mahalanobis distance from the centre of all the points to a flat.
double remoteness(const Sample& sample, const Flat& flat) {
  const Eigenpairs within = precision_within(sample, flat);
  const Vector pull = sample.precision * flat.centre;
  const Vector along = within.vectors.transpose() * (flat.basis.transpose() * pull);
  return std::max(0.0,
                  flat.centre.dot(pull) - along.cwiseAbs2().cwiseQuotient(within.values).sum());
}

}  // namespace

double bend_penalty(double mass, Index codim) { return 1 + codim * parameter_penalty(mass); }

double flare_penalty(double mass) { return 1 + parameter_penalty(mass); }

double variance_across(const Sample& sample, const Flat& flat) {
  const double log_within = precision_within(sample, flat).values.array().log().sum();
  return std::exp((sample.log_volume + log_within) / (flat.centre.size() - flat.dim()));
}

double flat_penalty(const Sample& sample, const Flat& flat, const Vector& spread, double sigma,
                    double mass) {
  // Each of the (dim + 1) * codim parameters of position could lie anywhere in the spread of all
  // the points, and is known to sigma / sqrt(mass). So a thin flat pays more than BIC would ask,
  // in step with the number of thin flats that chance could fill. The prior thins out, with a heavy
  // tail, for a flat far from the centre.
  const double dim = flat.dim(), codim = flat.centre.size() - dim;
  const double position = (dim + 1) * codim / 2 *
                          (std::log1p(mass * variance_across(sample, flat) / square(sigma)) +
                           std::log1p(std::exp(1.0) * remoteness(sample, flat) / codim));

  // Likewise each end could lie anywhere, so a flat that is short in standard coordinates pays
  // more.
  const Vector length =
      (sample.frame.inverse_metric * flat.basis * spread.asDiagonal()).colwise().norm();
  const double extent = (1 + mass * length.array().square().inverse().max(1)).log().sum();
  const double blob =
      (kBlobPenalty + kBlobPenaltyPerPoint * sample.size()) *
      std::min(1.0, square(standard_aspect(sample.frame, flat, spread, sigma) / kBlobAspect));
  return kFlatPenalty + parameter_penalty(mass) + position + extent + blob;
}

double penalty(const Sample& sample, const Mixture& mixture) {
  const double total = sample.weights.sum();
  double sum = background_penalty(mixture.background, mixture.background.weight * total,
                                  sample.points.cols());
  if (mixture.tails != kNormalTails) sum += parameter_penalty(total);
  const double common = mixture.k() > 0 ? common_log_sigma(mixture) : 0;
  for (const Component& component : mixture.components) {
    const double mass = component.weight * total;
    sum += flat_penalty(sample, component.flat, component.spread(), component.sigma, mass);
    sum += kNoisePrior * std::log1p(square((std::log(component.sigma) - common) / kNoiseWidth));
    for (const Profile& profile : component.profiles) sum += profile.penalty(mass);
    if (component.warp.bend.size() > 0) sum += bend_penalty(mass, component.codim());
    if (component.warp.flare != 0) sum += flare_penalty(mass);
  }
  return sum;
}

void shrink_noise(const Sample& sample, Mixture& mixture) {
  if (mixture.k() < 2 || sample.frame.fixed_sigma > 0) return;
  constexpr int kSteps = 3;
  const double common = common_log_sigma(mixture), total = sample.weights.sum();
  for (Component& component : mixture.components) {
    const double own = std::log(component.sigma);
    const double evidence =
        2 * component.codim() * std::max(component.weight * total - component.dim() - 1, 0.5);
    double level = own;
    for (int step = 0; step < kSteps; ++step) {
      const double pull = 2 * kNoisePrior / (square(kNoiseWidth) + square(level - common));
      level = (evidence * own + pull * common) / (evidence + pull);
    }
    component.sigma = std::exp(level);
    if (level < own) {
      component.sigma = std::max(component.sigma, noise_floor(sample.frame, component));
    }
  }
}

}  // namespace lineclust
