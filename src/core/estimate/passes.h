// The passes over all the rows. Each takes linear time, and memory for a few thousand rows.
#pragma once

#include "core/estimate/em.h"
#include "core/model/model.h"

namespace lineclust {

/// Sums are kept by slice and added in order, so they do not depend on the number of threads.
constexpr Index kSlices = 32;

/// Some rows of a table.
struct Chunk {
  Index slice;
  RowList rows;
  Sample sample;
};

/// Chunks of one slice are visited in order, and different slices at the same time. They suit a
/// mixture of so many `components`, with or without `outliers`.
void for_each_chunk(const Table& table, const std::shared_ptr<const Frame>& frame, Index components,
                    bool outliers, const Executor& executor,
                    const std::function<void(const Chunk&)>& visit);

/// What a model makes of a chunk.
struct Posterior {
  std::vector<Share> lines;
  Vector outlier;  ///< the background's probability, with that of the components in no line
  Vector log_intensity;
};

void for_each_posterior(const Table& table, const Model& model, const Executor& executor,
                        const std::function<void(const Chunk&, const Posterior&)>& visit);

/// Writes each row's most probable line, from 1, or 0 for an outlier; and that probability, unless
/// `certainty` is null.
void label(const Table& table, const Model& model, const Executor& executor,
           Eigen::Ref<Labels> labels, double* certainty = nullptr);

/// Writes the n x (k + 1) probabilities into zeros, the outliers last.
void write_posterior(const Table& table, const Model& model, const Executor& executor,
                     Eigen::Ref<Matrix> probability);

/// In the user's units.
double log_likelihood(const Table& table, const Model& model, const Executor& executor);

}  // namespace lineclust
