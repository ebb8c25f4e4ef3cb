#include "core/estimate/passes.h"

#include <cmath>

namespace lineclust {
namespace {

/// Rows handled at once, for each piece and in all: few enough that their work arrays stay in
/// cache, and enough that most of them are far from any one of many pieces.
constexpr Index kChunkRowsPerPiece = 64, kChunkRows = 2048;

/// How far a step of EM moved the pieces, in noise levels, at most.
double largest_move(const Pieces& before, const Pieces& after) {
  double largest = 0;
  for (std::size_t j = 0; j < before.size(); ++j) {
    const Piece &from = *before[j], &to = *after[j];
    if (to.codim() == 0) continue;
    const Vector shift = to.flat.centre - from.flat.centre;
    const double move = std::sqrt(std::abs(shift.dot(to.projector() * shift))) +
                        ((to.flat.basis - from.flat.basis) * to.spread.asDiagonal()).norm() +
                        std::abs(to.blur - from.blur);
    largest = std::max(largest, move / to.blur);
  }
  return largest;
}

double total_mass(const Mixture& mixture) {
  double sum = mixture.outliers;
  for (const AnyPiece& piece : mixture.pieces) sum += piece->mass;
  return sum;
}

/// Takes M steps on the totals of the chunks until the mixture settles.
void iterate(const Table& table, const Model& model, const Frame& frame, Outliers outliers,
             const Executor& executor, const std::function<Totals(const Chunk&)>& totals_in,
             Mixture& mixture) {
  // In standard errors: the steps still to come add up to a small part of one.
  constexpr double kSettled = 0.03;
  // A large table starts near its end, and gets fewer passes.
  const auto passes = std::clamp<Index>(200000 / table.size(), 3, 50);
  // The search caps the weight of a row. In full, one could draw a piece onto itself.
  const bool may_collapse = table.weights.size() > 0 && table.errors.size() == 0 &&
                            (mixture.size() > 1 || outliers != Outliers::kNo);
  const Pieces start = mixture.pieces;
  Mixture before;
  double best = -kInfinity;
  for (Index pass = 0; pass < passes; ++pass) {
    std::vector<Totals> slices(kSlices);
    for_each_chunk(table, model, executor, kSearchDepth,
                   [&](const Chunk& chunk) { slices[chunk.slice].add(totals_in(chunk)); });
    for (Index slice = 1; slice < kSlices; ++slice) slices[0].add(slices[slice]);
    // The step for a flat ignores its ends, and may turn a round piece away from them.
    const double total = slices[0].masses.sum();
    const double log_likelihood = slices[0].log_likelihood - (slices[0].log_likelihood != 0) *
                                                                 total *
                                                                 std::log(total_mass(mixture));
    if (log_likelihood < best - 1 - 1e-3 * total) {
      mixture = std::move(before);
      return;
    }
    best = std::max(best, log_likelihood);
    before = mixture;
    maximise(slices[0], frame, outliers, true, mixture);
    for (int j = 0; j < mixture.size(); ++j) {
      Piece& piece = *mixture.pieces[j];
      if (!frame.regression) pull_noise(mixture, frame, piece);
      if (may_collapse && piece.sigma < start[j]->sigma / 2)
        piece.blur = piece.sigma = start[j]->sigma / 2;
    }
    const double error = std::sqrt(static_cast<double>(mixture.size()) / table.size());
    if (largest_move(before.pieces, mixture.pieces) <
        std::max(kSettled * error, table.size() > 100000 ? 0.02 : 0))
      break;
  }
}

}  // namespace

Membership Chunk::lines(const Model& model) const {
  Membership membership{std::vector<Share>(model.k()), pieces.outlier, {}};
  for (int j = 0; j < model.mixture.size(); ++j) {
    const Share& share = pieces.shares[j];
    if (model.line_of[j] > 0) {
      Share& line = membership.shares[model.line_of[j] - 1];
      line = line.rows.empty() ? share : line + share;
      continue;
    }
    for (Index i = 0; i < size_of(share.rows); ++i)
      membership.outlier[share.rows[i]] += share.probability[i];
  }
  return membership;
}

Sample Chunk::widened(const Table& table, const std::shared_ptr<const Frame>& wide) const {
  return wide->kept() == sample.frame->kept() ? sample : to_sample(table.part(rows), wide, false);
}

void for_each_chunk(const Table& table, const Model& model, const Executor& executor, double depth,
                    const std::function<void(const Chunk&)>& visit) {
  const Index size = std::max(kChunkRows, kChunkRowsPerPiece * model.mixture.size());
  const Index chunks = (table.size() + size - 1) / size, slices = std::min(kSlices, chunks);
  const bool outliers = model.mixture.outliers > 0;
  executor.for_each(slices, [&](Index slice, int) {
    for (Index c = slice * chunks / slices; c < (slice + 1) * chunks / slices; ++c) {
      executor.checkpoint();
      const Index first = table.group_start(c * size), end = table.group_start((c + 1) * size);
      if (first == end) continue;
      Chunk chunk{slice, row_range(end - first, first), {}, {}};
      chunk.sample = to_sample(table.part(chunk.rows), model.frame, outliers);
      if (2 * kChunkRowsPerPiece * model.mixture.size() > kChunkRows && table.group.size() == 0) {
        if (!table.arranged) {
          chunk.rows = select(chunk.rows, spatial_order(chunk.sample.points));
          chunk.sample = to_sample(table.part(chunk.rows), model.frame, outliers);
        }
        chunk.sample.index();
      }
      chunk.pieces = expect(chunk.sample, model.mixture, executor, depth);
      visit(chunk);
    }
  });
}

void polish_pieces(const Table& table, Outliers outliers, const Executor& executor, Model& model) {
  Mixture& mixture = model.mixture;
  if (outliers == Outliers::kNo) mixture.outliers = 0;
  const Frame& frame = *model.frame;
  // Wild rows say nothing about how many outliers there are among the rest.
  const double least = frame.wild_log_density();
  iterate(
      table, model, frame, outliers, executor,
      [&](const Chunk& chunk) {
        Totals totals = totals_of(chunk.sample, mixture.pieces, chunk.pieces);
        totals.masses[mixture.size()] = (chunk.sample.box.array() > least)
                                            .select(chunk.pieces.outlier, 0)
                                            .dot(chunk.sample.draws);
        return totals;
      },
      mixture);
  const double total = total_mass(mixture);
  mixture.outliers /= total;
  for (AnyPiece& piece : mixture.pieces) piece->mass /= total;
}

void polish_lines(const Table& table, const Executor& executor, Model& model) {
  const auto wide = std::make_shared<const Frame>(model.frame->widened());
  Mixture lines{model.lines, 0, model.constraint};
  iterate(
      table, model, *wide, Outliers::kNo, executor,
      [&](const Chunk& chunk) {
        return totals_of(chunk.widened(table, wide), lines.pieces, chunk.lines(model));
      },
      lines);
  model.lines = std::move(lines.pieces);
  model.constraint = lines.constraint;
}

void label(const Table& table, const Model& model, const Executor& executor,
           Eigen::Ref<Labels> labels, double* certainty) {
  for_each_chunk(table, model, executor, kFullDepth, [&](const Chunk& chunk) {
    const Membership lines = chunk.lines(model);
    const Labels owners = lines.owners();
    for (Index i = 0; i < owners.size(); ++i) labels[chunk.rows[i]] = owners[i] + 1;
    if (certainty == nullptr) return;
    for (Index i = 0; i < owners.size(); ++i) certainty[chunk.rows[i]] = lines.outlier[i];
    for (const Share& share : lines.shares) {
      for (Index i = 0; i < size_of(share.rows); ++i) {
        double& best = certainty[chunk.rows[share.rows[i]]];
        best = std::max(best, share.probability[i]);
      }
    }
  });
}

void write_posterior(const Table& table, const Model& model, const Executor& executor,
                     Eigen::Ref<Matrix> probability) {
  for_each_chunk(table, model, executor, kFullDepth, [&](const Chunk& chunk) {
    Membership lines = chunk.lines(model);
    lines.shares.push_back({row_range(size_of(chunk.rows)), lines.outlier});
    for (int j = 0; j <= model.k(); ++j) {
      const Share& share = lines.shares[j];
      for (Index i = 0; i < size_of(share.rows); ++i)
        probability(chunk.rows[share.rows[i]], j) = share.probability[i];
    }
  });
}

double log_likelihood(const Table& table, const Model& model, const Executor& executor) {
  Vector sums = Vector::Zero(kSlices);
  for_each_chunk(table, model, executor, kFullDepth, [&](const Chunk& chunk) {
    const Sample& sample = chunk.sample;
    sums[chunk.slice] += chunk.pieces.log_intensity.dot(sample.draws) -
                         sample.total * model.frame->log_unit() +
                         (sample.rest.size() > 0 ? sample.rest.dot(sample.weights) : 0);
  });
  return sums.sum();
}

}  // namespace lineclust
