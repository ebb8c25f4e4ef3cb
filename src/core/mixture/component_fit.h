// Fitting one component to weighted points: the M step.
#pragma once

#include "core/mixture/component.h"
#include "core/mixture/sample.h"

namespace lineclust {

/// The weights of a component's points. A trace of every point keeps one with no members defined.
inline Vector member_weights(const Sample& sample, const Vector& probability) {
  return (probability.array() + 1e-9) * sample.weights.array();
}

/// A component for points of the sample with these weights, whose sum must be positive.
Component start_component(const Sample& sample, const Vector& weights, Index dim);

/// One step of EM. It leaves `sigma` at this component's own estimate, and `weight` as it was.
void refit_component(const Sample& sample, const Vector& weights, double tails,
                     Component& component);

/// Noise over the spread along the shortest axis, in standard coordinates: no metric can flatter
/// it.
double standard_aspect(const Frame& frame, const Flat& flat, const Vector& spread, double sigma);

/// The least noise level that the rounding of the data can resolve across a flat whose points
/// have these standard deviations along its axes.
double noise_floor(const Frame& frame, const Flat& flat, const Vector& spread);
double noise_floor(const Frame& frame, const Component& component);

}  // namespace lineclust
