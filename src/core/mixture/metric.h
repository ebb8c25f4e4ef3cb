// Learning the shape of the noise, which the columns' own scales say nothing about.
#pragma once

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

/// Other metrics worth a search of their own. Scaling blows a column that is mostly noise up to the
/// size of the rest, where it can hide every flat and leave tune_metric() nothing to start from.
std::vector<Frame> other_first_frames(const Sample& sample, Index dim);

}  // namespace lineclust
