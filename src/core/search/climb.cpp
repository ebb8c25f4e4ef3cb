#include "core/search/climb.h"

#include "core/search/births.h"
#include "core/search/prune.h"
#include "core/search/splits.h"

namespace lineclust {
namespace {

/// The same pieces with other ways to treat the points that stray from them.
std::vector<Mixture> variations(const Problem& problem, const State& state) {
  const Mixture& mixture = state.mixture;
  std::vector<Mixture> starts;
  if (state.size() == 0) return starts;
  constexpr Index kRowsForTails = 50;
  // Among few points, long tails cannot be told from a few outliers.
  if (problem.sample.size() >= kRowsForTails && !problem.frame().regression &&
      problem.frame().fixed_sigma == 0 && problem.options.max_sigma == kInfinity) {
    starts.push_back(mixture);
    switch_halos(starts.back());
  }
  if (problem.options.outliers == Outliers::kChoose &&
      mixture.outliers < problem.sample.total / 2) {
    starts.push_back(mixture);
    starts.back().outliers = kTraceOfOutliers;
    if (!mixture.has_outliers()) open_background(problem, starts.back());
  }
  return starts;
}

/// What to try, in order: every move that gains; those and the near misses, since bands that fill
/// the box gain only together; and the best few alone.
std::vector<std::vector<const Move*>> batches_of(const std::vector<Move>& moves) {
  constexpr std::size_t kAlone = 2;
  std::vector<const Move*> gaining, near;
  for (const Move& move : moves) {
    if (move.gain > 0) gaining.push_back(&move);
    if (move.gain > -move.price / 2) near.push_back(&move);
  }
  std::vector<std::vector<const Move*>> batches;
  if (gaining.size() > 1) batches.push_back(gaining);
  if (near.size() > std::max<std::size_t>(gaining.size(), 1)) batches.push_back(near);
  for (std::size_t m = 0; m < std::min(kAlone, near.size()); ++m) batches.push_back({near[m]});
  return batches;
}

}  // namespace

bool looks_right(const Sample& sample, const State& state) {
  constexpr double kFewOutliers = 0.02, kLikeNoise = 2;
  const Mixture& mixture = state.mixture;
  return mixture.outliers < kFewOutliers * sample.total &&
         std::all_of(mixture.pieces.begin(), mixture.pieces.end(), [&](const AnyPiece& piece) {
           return piece->aspect(*sample.frame) < kThin / 2 &&
                  piece->blur < kLikeNoise * mixture.typical_sigma;
         });
}

bool is_crowded(const Sample& sample, const Mixture& mixture) {
  // Among fewer rows for each piece, as many again may have been too small to see.
  constexpr Index kRowsPerPiece = 200, kAlwaysRoom = 16;
  return mixture.size() > std::max(kAlwaysRoom, sample.size() / kRowsPerPiece);
}

State climb(const Problem& problem, Mixture start, bool hopeful, bool last, Random& random,
            const Progress& progress) {
  // A guard against endless small gains; an ordinary search takes a few rounds.
  const int most_rounds = last ? 50 : 12;
  constexpr int kIterations = 25;
  const double tolerance = tolerance_for(problem.sample);
  Failures failures;
  State state =
      prune(problem, refine(problem, std::move(start), {kIterations, tolerance}), failures);
  // Takes the mixture if it is better, and says whether by enough for another round.
  const auto offer = [&](Mixture mixture, double slack) {
    // So many pieces are only a sign that more rows are needed.
    const bool crowded = !last && is_crowded(problem.sample, mixture);
    State next = refine(problem, std::move(mixture),
                        {crowded ? 2 : kIterations, tolerance, state.score() - slack});
    if (!crowded && next.score() > state.score() - slack)
      next = prune(problem, std::move(next), failures);
    const double gain = next.score() - state.score();
    return std::pair{std::move(next), gain};
  };
  for (int round = 0; round < most_rounds && (last || !is_crowded(problem.sample, state.mixture));
       ++round) {
    progress(problem.sample.size(), state.size());
    std::vector<Move> moves = births(problem, state, Outlook::kSober, random);
    for (Move& move : splits(problem, state, false, failures)) moves.push_back(std::move(move));
    sort_by_gain(moves);
    const double clear = 10 * tolerance + 1;
    bool advanced = false;
    for (const auto& batch : batches_of(moves)) {
      double slack = 0;
      for (const Move* move : batch) slack += move->price;
      auto [next, gain] = offer(with_moves(state, batch), slack);
      advanced = gain > clear || (gain > 0 && next.size() != state.size());
      if (advanced) {
        state = std::move(next);
        break;
      }
    }
    if (advanced) continue;
    for (Mixture& mixture : variations(problem, state)) {
      auto [next, gain] = offer(std::move(mixture), 0);
      advanced = advanced || gain > clear;
      if (gain > 0) state = std::move(next);
    }
    if (advanced) continue;
    if (!hopeful) break;
    moves = births(problem, state, Outlook::kHopeful, random);
    sort_by_gain(moves);
    std::vector<const Move*> batch;
    for (const Move& move : moves) {
      if (move.gain > 0) batch.push_back(&move);
    }
    if (batch.size() < 2) break;
    auto [next, gain] = offer(with_moves(state, batch), batch.size() * batch[0]->price / 2);
    if (!(gain > clear)) break;
    state = std::move(next);
  }
  return state;
}

}  // namespace lineclust
