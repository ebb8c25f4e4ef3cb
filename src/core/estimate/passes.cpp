#include "core/estimate/passes.h"

namespace lineclust {
namespace {

/// Moves the chance that a row is a gross error of this line from its claim to the outliers. Rows
/// whose line is known, or shared with others, stay.
void shed_gross(const Model& model, const Component& component, const Sample& sample, Claim& claim,
                Vector& outlier) {
  const auto* line = dynamic_cast<const Line*>(&component);
  if (line == nullptr || model.gross == 0 || sample.group.size() > 0) return;
  // A curve that the bend follows only roughly has no gross errors for that.
  const Vector distances = line->squared_distances(claim.placement, line->wander.variance);
  const double limit = square(model.gross) * line->codim();
  for (const Index i : rows_above(distances, limit / 4)) {
    const Index row = claim.all ? i : claim.rows[i];
    if (sample.known.size() > 0 && sample.known[row] > 0) continue;
    // From one in a hundred at three quarters of the limit, through a half at the limit.
    const double lost = claim.probability[i] / (1 + square(square(square(limit / distances[i]))));
    claim.probability[i] -= lost;
    outlier[row] += lost;
  }
}

}  // namespace

void for_each_chunk(const Table& table, const std::shared_ptr<const Frame>& frame, Index components,
                    bool outliers, const Executor& executor,
                    const std::function<void(const Chunk&)>& visit) {
  // Rows handled at once, for each line and in all: few enough that their work arrays stay in
  // cache, and enough that most of them are far from any one of many lines.
  constexpr Index kRowsPerLine = 64, kChunkRows = 2048;
  const Index size = std::max(kChunkRows, kRowsPerLine * components);
  const Index chunks = (table.size() + size - 1) / size, slices = std::min(kSlices, chunks);
  executor.for_each(slices, [&](Index slice, int) {
    for (Index c = slice * chunks / slices; c < (slice + 1) * chunks / slices; ++c) {
      executor.checkpoint();
      const Index first = table.group_start(c * size), end = table.group_start((c + 1) * size);
      if (first == end) continue;
      Chunk chunk{slice, row_range(end - first, first), {}};
      chunk.sample = to_sample(table.part(chunk.rows), frame, outliers);
      if (size > kChunkRows && table.group.size() == 0) {
        chunk.rows = select(chunk.rows, spatial_order(chunk.sample.points));
        chunk.sample = to_sample(table.part(chunk.rows), frame, outliers);
        chunk.sample.index();
      }
      visit(chunk);
    }
  });
}

void for_each_posterior(const Table& table, const Model& model, const Executor& executor,
                        const std::function<void(const Chunk&, const Posterior&)>& visit) {
  const std::vector<const Component*> components = pointers_to(model.components);
  const Index size = model.line_of.size();
  for_each_chunk(table, model.frame, size, model.background > 0, executor, [&](const Chunk& chunk) {
    Membership membership = expect(chunk.sample, components, model.background, executor);
    Posterior posterior{std::vector<Share>(model.k()), std::move(membership.outlier),
                        std::move(membership.log_intensity)};
    for (Index j = 0; j < size; ++j) {
      shed_gross(model, *components[j], chunk.sample, membership.claims[j], posterior.outlier);
      Share share = membership.claims[j].above(square(std::numeric_limits<float>::epsilon()));
      if (model.line_of[j] > 0) {
        Share& line = posterior.lines[model.line_of[j] - 1];
        line = line.rows.empty() ? std::move(share) : line + share;
        continue;
      }
      for (Index i = 0; i < size_of(share.rows); ++i)
        posterior.outlier[share.rows[i]] += share.probability[i];
    }
    visit(chunk, posterior);
  });
}

void label(const Table& table, const Model& model, const Executor& executor,
           Eigen::Ref<Labels> labels, double* certainty) {
  for_each_posterior(table, model, executor, [&](const Chunk& chunk, const Posterior& posterior) {
    Vector best = posterior.outlier;
    Labels owner = Labels::Zero(best.size());
    for (int j = 0; j < model.k(); ++j) {
      const Share& share = posterior.lines[j];
      for (Index i = 0; i < size_of(share.rows); ++i) {
        const Index row = share.rows[i];
        owner[row] += (share.probability[i] > best[row]) * (j + 1 - owner[row]);
        best[row] = std::max(best[row], share.probability[i]);
      }
    }
    for (Index i = 0; i < owner.size(); ++i) {
      labels[chunk.rows[i]] = owner[i];
      if (certainty != nullptr) certainty[chunk.rows[i]] = best[i];
    }
  });
}

void write_posterior(const Table& table, const Model& model, const Executor& executor,
                     Eigen::Ref<Matrix> probability) {
  for_each_posterior(table, model, executor, [&](const Chunk& chunk, const Posterior& posterior) {
    const Share outliers{row_range(size_of(chunk.rows)), posterior.outlier};
    for (int j = 0; j <= model.k(); ++j) {
      const Share& share = j < model.k() ? posterior.lines[j] : outliers;
      for (Index i = 0; i < size_of(share.rows); ++i)
        probability(chunk.rows[share.rows[i]], j) = share.probability[i];
    }
  });
}

double log_likelihood(const Table& table, const Model& model, const Executor& executor) {
  Vector sums = Vector::Zero(kSlices);
  for_each_posterior(table, model, executor, [&](const Chunk& chunk, const Posterior& posterior) {
    const Sample& sample = chunk.sample;
    sums[chunk.slice] += posterior.log_intensity.dot(sample.draws) -
                         sample.total * model.frame->log_unit() +
                         (sample.rest.size() > 0 ? sample.rest.dot(sample.weights) : 0);
  });
  return sums.sum();
}

}  // namespace lineclust
