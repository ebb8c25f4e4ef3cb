#include "core/mixture/component_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/criterion.h"

namespace lineclust {
namespace {

/// Points with less weight than this are left out of a fit, which makes it sparse.
constexpr double kLeastWeight = 1e-3;
/// A flat crosses three or more levels of a rounded column when its sd there is this many steps.
constexpr double kCrossingSteps = 0.7;
/// The largest bend, over the sd along the line: the middle is then off the chord by 5% of it.
constexpr double kMostBend = 0.06;
/// The largest flare: the noise then grows about tenfold from one end to the other.
constexpr double kMostFlare = 0.7;

/// Through fewer points than this, a warp would fit the noise itself.
constexpr double kLeastWarpMass = 10;

struct Members {
  Matrix points;
  Vector weights;
};

Members members_of(const Sample& sample, const Vector& weights) {
  const auto rows = rows_above(weights, kLeastWeight * std::min(1.0, weights.maxCoeff()));
  return {select_rows(sample.points, rows), select(weights, rows)};
}

/// The spacing, along one axis, of the levels of the rounded columns that the axis crosses.
double axis_grain(const Frame& frame, const Vector& axis, double spread) {
  // Any column that noise_floor() may waive must count as crossed here, or a profile could put
  // spikes on its levels. That function sees the profile's sd, which is a little above `spread`.
  constexpr double kMargin = 1.25;
  double grain = frame.least_sigma;
  if (frame.resolution.isZero(0)) return grain;
  const Vector direction = (frame.inverse_metric * axis).cwiseAbs();
  for (Index c = 0; c < axis.size(); ++c) {
    const double step = frame.resolution[c];
    grain = std::max(grain, kMargin * direction[c] * spread > kCrossingSteps * step
                                ? step / direction[c]
                                : step * std::abs(axis.dot(frame.metric.col(c))));
  }
  return grain;
}

/// Turns the axes, within the flat, to the principal ones of the members. Two of like spread, which
/// that leaves open, are set along the sides of a square: there the mean of (u + iv)^4 is negative.
void turn_axes(const Vector& weights, Matrix& along, Matrix& basis) {
  constexpr double kLikeVariance = 1.5;
  constexpr int kSweeps = 2;
  const Moments moments = weighted_moments(along, weights);
  const Eigenpairs axes = symmetric_eigen(moments.covariance);
  Matrix turn = axes.vectors, centred = (along.rowwise() - moments.mean.transpose()) * turn;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (Index b = 1; b < turn.cols(); ++b) {
      for (Index a = 0; a < b; ++a) {
        if (axes.values[a] > kLikeVariance * axes.values[b]) continue;
        const auto u = centred.col(a).array(), v = centred.col(b).array();
        const Vector real = u.square() - v.square(), imaginary = 2 * u * v;
        const double angle = std::atan2(-2 * weights.dot(real.cwiseProduct(imaginary)),
                                        weights.dot(imaginary.cwiseAbs2() - real.cwiseAbs2())) /
                             4;
        for (Matrix* matrix : {&turn, &centred}) {
          const Vector first = matrix->col(a);
          matrix->col(a) = std::cos(angle) * first + std::sin(angle) * matrix->col(b);
          matrix->col(b) = std::cos(angle) * matrix->col(b) - std::sin(angle) * first;
        }
      }
    }
  }
  basis *= turn;
  along *= turn;
}

void fit_spread(const Frame& frame, const Vector& weights, Matrix& along, Component& component) {
  if (component.dim() > 1) turn_axes(weights, along, component.flat.basis);
  const Vector spread = weighted_moments(along, weights).covariance.diagonal().cwiseSqrt();
  component.profiles.clear();
  for (Index a = 0; a < component.dim(); ++a) {
    const double grain = axis_grain(frame, component.flat.basis.col(a), spread[a]);
    component.profiles.push_back(fit_profile(along.col(a), weights, grain, component.sigma));
  }
}

/// Takes a bend out of the residuals if it earns its penalty.
void fit_bend(const Frame& frame, const Vector& s, const Vector& weights, double mass,
              Matrix& residuals, Component& component) {
  const double skew = weights.dot(s.array().cube().matrix()) / weights.sum();
  const Vector shape = s.array() * (s.array() - skew) - 1, weighted = shape.cwiseProduct(weights);
  const double information = weighted.dot(shape);
  const double before = weights.dot(squared_lengths(residuals));
  if (!(information > 0 && before > 0)) return;
  const Vector slope = residuals.transpose() * weighted / information;
  const double limit = kMostBend * component.profiles.front().sd *
                       (frame.inverse_metric * component.flat.basis).norm();
  const Vector bend = slope * (limit / std::max((frame.inverse_metric * slope).norm(), limit));
  const double explained = information * bend.dot(2 * slope - bend) / before;
  const double gain = -mass * component.codim() / 2 * std::log1p(-std::min(explained, 0.999));
  if (gain <= bend_penalty(mass, component.codim())) return;
  component.warp.bend = bend;
  component.warp.skew = skew;
  residuals -= shape * bend.transpose();
}

/// Divides a flare out of the weighted squares if it earns its penalty.
void fit_flare(const Vector& s, const Vector& weights, Vector& squares, Component& component) {
  constexpr int kScoringSteps = 3;
  const double mass = weights.sum(), count = mass * component.codim(), before = squares.sum();
  if (!(before > 0)) return;
  const double mean = weights.dot(s) / mass;
  // With sigma maximised out, the log likelihood has this slope, and curvature near 2 * count.
  const auto step = [&](const Vector& scaled) { return (scaled.dot(s) / scaled.sum() - mean) / 2; };
  if (count * square(step(squares)) <= flare_penalty(mass) / 2) return;
  double flare = 0;
  Vector scaled = squares;
  for (int i = 0; i < kScoringSteps; ++i) {
    flare = std::clamp(flare + step(scaled), -kMostFlare, kMostFlare);
    scaled = squares.array() * (-2 * flare * s.array()).exp();
  }
  if (count * (std::log(before / scaled.sum()) / 2 - flare * mean) <= flare_penalty(mass)) return;
  component.warp.flare = flare;
  squares = scaled;
}

/// Fits all but the flat. `noise_weights` are the members' weights times their tail weights.
void fit_shape(const Frame& frame, const Members& members, const Vector& noise_weights,
               bool may_warp, Component& component) {
  Matrix along = component.flat.along(members.points);
  Matrix residuals = component.flat.residuals(members.points, along);
  fit_spread(frame, members.weights, along, component);
  const double mass = members.weights.sum();
  component.warp = {};
  const Vector s = may_warp ? component.standard_position(along) : Vector();
  if (may_warp) fit_bend(frame, s, noise_weights, mass, residuals, component);
  Vector squares = squared_lengths(residuals).cwiseProduct(noise_weights);
  if (may_warp) fit_flare(s, members.weights, squares, component);
  // The flat passes through dim + 1 points for free.
  const double freedom = component.codim() * std::max(mass - component.dim() - 1, 0.5);
  component.sigma = frame.fixed_sigma > 0 ? frame.fixed_sigma
                                          : std::max(std::sqrt(squares.sum() / freedom),
                                                     noise_floor(frame, component));
}

}  // namespace

Component start_component(const Sample& sample, const Vector& weights, Index dim) {
  const Members members = members_of(sample, weights);
  Component component;
  component.flat = fit_flat(members.points, members.weights, dim);
  component.weight = weights.sum() / sample.weights.sum();
  component.sigma = sample.frame.least_sigma +
                    std::sqrt(members.weights.dot(component.flat.squared_distance(members.points)) /
                              (members.weights.sum() * component.codim()));
  fit_shape(sample.frame, members, members.weights, false, component);
  return component;
}

void refit_component(const Sample& sample, const Vector& weights, double tails,
                     Component& component) {
  const Members members = members_of(sample, weights);
  const Placement placement = component.place(members.points);
  const Vector noise_weights =
      members.weights.cwiseProduct(component.tail_weights(placement, tails));
  FlatStep step(component.flat);
  step.add(placement.along, placement.residuals, placement.without_flare(noise_weights));
  step.apply(component.flat);
  // Noise held at a floor, or fixed, leaves a warp nothing real to explain.
  const bool may_warp = component.dim() == 1 && sample.frame.fixed_sigma == 0 &&
                        members.weights.sum() > kLeastWarpMass &&
                        component.sigma > 1.2 * noise_floor(sample.frame, component);
  fit_shape(sample.frame, members, noise_weights, may_warp, component);
}

double standard_aspect(const Frame& frame, const Flat& flat, const Vector& spread, double sigma) {
  // The metric keeps volumes, so it thins a flat across by as much as it stretches it along.
  const Vector stretch = (frame.inverse_metric * flat.basis).colwise().norm();
  const double thickness =
      sigma * std::pow(stretch.prod(), 1.0 / (flat.dim() - flat.centre.size()));
  return thickness / spread.cwiseProduct(stretch).minCoeff();
}

double noise_floor(const Frame& frame, const Flat& flat, const Vector& spread) {
  if (frame.resolution.isZero(0)) return frame.least_sigma;
  // Each rounded column adds the part of its step that lies across the flat. But a column whose
  // levels the flat crosses may be exact, like the doses of an experiment: up to dim of those are
  // free, if a finer column moves the points across the flat enough to fill in their steps.
  constexpr double kFillingShare = 0.3;
  const Vector reach = (frame.inverse_metric * flat.basis * spread.asDiagonal()).rowwise().norm();
  const Vector across =
      (frame.metric - flat.basis * (flat.basis.transpose() * frame.metric)).colwise().norm();
  const Vector steps = across.cwiseProduct(frame.resolution);
  std::vector<Index> finest_first(steps.size());
  std::iota(finest_first.begin(), finest_first.end(), 0);
  std::stable_sort(finest_first.begin(), finest_first.end(),
                   [&](Index a, Index b) { return steps[a] < steps[b]; });
  std::vector<double> fillable;
  double variance = 0, filling = 0;
  for (const Index c : finest_first) {
    const bool crossed = reach[c] > kCrossingSteps * frame.resolution[c];
    variance += square(steps[c]);
    if (crossed && filling > kFillingShare * steps[c]) fillable.push_back(square(steps[c]));
    if (crossed) filling = std::max(filling, across[c] * reach[c]);
  }
  const auto free = std::min<Index>(flat.dim(), fillable.size());
  variance = std::max(0.0, variance - std::accumulate(fillable.end() - free, fillable.end(), 0.0));
  // At sigma = step / sqrt(2 pi), the peak density is that of an even spread over one step.
  return std::max(frame.least_sigma, std::sqrt(variance / (2 * kPi * (reach.rows() - flat.dim()))));
}

double noise_floor(const Frame& frame, const Component& component) {
  return noise_floor(frame, component.flat, component.spread());
}

}  // namespace lineclust
