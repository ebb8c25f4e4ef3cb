// What a mixture pays for its parameters.
//
// The penalty approximates minus the log of prior over posterior volume, so that the score
// approximates the log marginal likelihood. Its units are those of the log likelihood.
#pragma once

#include "core/mixture/mixture.h"

namespace lineclust {

/// `mass` is a component's expected number of points.
double bend_penalty(double mass, Index codim);
double flare_penalty(double mass);

/// The variance of all the points across a flat: the geometric mean over those directions.
double variance_across(const Sample& sample, const Flat& flat);

/// For a flat's position, weight, noise level and extent. `spread` is its sd along each axis.
double flat_penalty(const Sample& sample, const Flat& flat, const Vector& spread, double sigma,
                    double mass);

double penalty(const Sample& sample, const Mixture& mixture);

/// Pulls each component's own estimate of sigma towards the common level, as the penalty implies.
void shrink_noise(const Sample& sample, Mixture& mixture);

}  // namespace lineclust
