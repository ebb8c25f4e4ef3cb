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
constexpr double kFlatPenalty = 3;
/// The further odds against a blob: a flat whose noise is kBlobAspect or more of its spread. They
/// fall with the square of that ratio.
constexpr double kBlobPenalty = 10, kBlobAspect = 0.6;

/// Two equal normal bands less than two sigma apart have a single ridge.
constexpr double kTwinSigmas = 2;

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

/// The mean squared distance from the flat of `other`, over the extent of `component`.
double squared_offset(const Component& component, const Component& other) {
  const Flat& flat = component.flat;
  Matrix vectors(flat.centre.size(), flat.dim() + 1);
  vectors.leftCols(flat.dim()) = flat.basis * component.spread().asDiagonal();
  vectors.col(flat.dim()) = component.middle() - other.flat.centre;
  return (vectors - other.flat.basis * (other.flat.basis.transpose() * vectors)).squaredNorm();
}

}  // namespace

double bend_penalty(double mass, Index codim) { return 1 + codim * parameter_penalty(mass); }

double flare_penalty(double mass) { return 1 + parameter_penalty(mass); }

double variance_across(const Sample& sample, const Flat& flat) {
  const Vector within =
      symmetric_eigen(flat.basis.transpose() * sample.precision * flat.basis).values;
  return std::exp((sample.log_volume + within.cwiseMax(1e-30).array().log().sum()) /
                  (flat.centre.size() - flat.dim()));
}

double flat_penalty(const Sample& sample, const Flat& flat, const Vector& spread, double sigma,
                    double mass) {
  // Each of the (dim + 1) * codim parameters of position could lie anywhere in the spread of all
  // the points, and is known to sigma / sqrt(mass). So a thin flat pays more than BIC would ask,
  // in step with the number of thin flats that chance could fill.
  const double dim = flat.dim(), codim = flat.centre.size() - dim;
  const double position =
      (dim + 1) * codim / 2 * std::log1p(mass * variance_across(sample, flat) / square(sigma));

  // Likewise each end could lie anywhere, so a flat that is short in standard coordinates pays
  // more.
  const Vector length =
      (sample.frame.inverse_metric * flat.basis * spread.asDiagonal()).colwise().norm();
  const double extent = (1 + mass * length.array().square().inverse().max(1)).log().sum();
  const double blob =
      kBlobPenalty *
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

std::optional<std::pair<int, int>> find_twins(const Mixture& mixture) {
  for (int a = 0; a < mixture.k(); ++a) {
    for (int b = 0; b < mixture.k(); ++b) {
      const Component &first = mixture.components[a], &second = mixture.components[b];
      if (a == b || first.dim() != second.dim()) continue;
      const double variance = (square(first.sigma) + square(second.sigma)) / 2;
      // A much thinner flat inside a broad one is a flat of its own unless it runs down the middle.
      const double limit = std::min(variance, 2 * square(std::min(first.sigma, second.sigma)));
      if (squared_offset(first, second) < square(kTwinSigmas) * limit) return std::pair{a, b};
    }
  }
  return std::nullopt;
}

bool is_sound(const Sample& sample, const Mixture& mixture) {
  const double total = sample.weights.sum();
  for (const Component& component : mixture.components) {
    if (component.weight * total < component.dim() + 1.5) return false;
  }
  if (mixture.k() == 1 && mixture.background.is_bell()) {
    // A bell alone is not on offer, since it could be a fat flat. A token flat must not bring it
    // in.
    const double alone =
        sample.weights.dot(mixture.background.log_density(sample.frame, sample.standard));
    if (mixture.score < alone - background_penalty(mixture.background, total, sample.points.cols()))
      return false;
  }
  return !find_twins(mixture);
}

}  // namespace lineclust
