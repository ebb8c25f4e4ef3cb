// Learning the shape of the noise, which the columns' own scales say nothing about.
#pragma once

#include <optional>

#include "core/mixture/proposals.h"

namespace lineclust {

/// A mixture with the metric that it was fitted in.
struct Tuned {
  Sample sample;
  Mixture mixture;
  double metric_penalty = 0;

  double score() const { return mixture.score - metric_penalty; }
};

/// Whether another metric could change the mixture. Thin hyperplanes are the same in any.
bool metric_matters(const Sample& sample, const Mixture& mixture);

/// The mixture refitted in the metric that suits it best.
Tuned tune_metric(const Problem& problem, const Mixture& mixture);

/// A frame that plays down the columns unrelated to any other, if there are some and enough remain.
/// Scaling blows a column of pure noise up to the size of the rest, where it would hide every flat.
std::optional<Frame> quiet_frame(const Sample& sample, Index dim);

}  // namespace lineclust
