// The passes over all the points. Each takes linear time, and memory for a few thousand rows.
#pragma once

#include "core/mixture/idle_columns.h"
#include "core/support/executor.h"

namespace lineclust {

/// All that is needed to label a point, whose columns are those of the frame and then the idle.
struct Model {
  Frame frame;
  Mixture mixture;
  IdleColumns idle;
};

/// A few steps of EM for the flats, their noise and their weights. Profiles and warps stay.
void polish(const Points& points, const Executor& executor, Model& model);

/// Puts a flat exactly through its points where they have no noise but sit on a lattice, whose
/// rounding floor would otherwise pass for noise, and let the neighbours of a crossing pull on it.
void snap_to_exact(const Sample& sample, Mixture& mixture);

/// Writes each point's most probable component, from 1, or 0 for the background.
void label(const Points& points, const Model& model, const Executor& executor,
           Eigen::Ref<Labels> labels);

/// Writes the n x (k + 1) probabilities, the background last.
void write_posterior(const Points& points, const Model& model, const Executor& executor,
                     Eigen::Ref<Matrix> probability);

/// In the user's units.
double log_likelihood(const Points& points, const Model& model, const Executor& executor);

}  // namespace lineclust
