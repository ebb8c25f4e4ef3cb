#include "core/search/climb.h"

#include "core/search/looks.h"
#include "core/search/moves.h"

namespace lineclust {
namespace {

/// Whether a change in the number of lines leads to the goal's, or keeps it.
bool is_on_way(const Goal& goal, int k, int change) {
  const int wanted = goal.wanted(k);
  if (wanted == 0) return goal.is_free() || change == 0;
  return change * wanted > 0 && std::abs(change) <= std::abs(wanted);
}

/// The moves of a stage that may serve the goal.
Moves moves_for(const Round& round, const Goal& goal, Stage stage, Random& random) {
  const State& state = round.state;
  const int k = state.k(), wanted = goal.wanted(k);
  const bool any_clutter = k < static_cast<int>(state.lines.size());
  Moves moves;
  for (Move& move : propose(round, stage, random)) {
    // Lines may turn into clutter, and back.
    const auto change = static_cast<int>(move.added.size() - move.removed.size());
    if (!is_on_way(goal, k, change) && !(change == 0 && (wanted < 0 || any_clutter))) continue;
    if (wanted == 0 && is_many(state.lines.size())) move.most_loss = 2 * kNearMiss;
    moves.push_back(std::move(move));
  }
  return moves;
}

/// The outcomes that serve the goal, best first.
Outcomes eligible_of(const std::vector<Outcome>& outcomes, const Goal& goal, int k) {
  Outcomes eligible;
  for (const Outcome& outcome : outcomes) {
    if (is_on_way(goal, k, outcome.k - k)) eligible.push_back(&outcome);
  }
  const auto faults = [&](const Outcome* outcome) {
    return std::pair(outcome->hollow && !goal.is_free(), !goal.admits(outcome->log_likelihood));
  };
  std::stable_sort(eligible.begin(), eligible.end(),
                   [&](const Outcome* a, const Outcome* b) { return faults(a) < faults(b); });
  return eligible;
}

/// Marks the fresh lines as examined, but for those with an outcome that was only crowded out.
void mark_examined(const std::vector<bool>& fresh, const Outcomes& gainful, State& state) {
  std::vector<double> examined(fresh.size());
  for (std::size_t j = 0; j < fresh.size(); ++j)
    examined[j] = fresh[j] ? state.lines[j]->line.count : state.lines[j]->examined;
  for (const Outcome* outcome : gainful) {
    for (const int j : outcome->replaced) examined[j] = 0;
  }
  for (std::size_t j = 0; j < fresh.size(); ++j) {
    if (examined[j] == state.lines[j]->examined) continue;
    auto own = std::make_shared<Priced>(*state.lines[j]);
    own->examined = examined[j];
    state.lines[j] = std::move(own);
  }
}

/// The states to choose the next from. One has all of the `batch`, or the better part of it if its
/// outcomes spoil each other. A trial leaves the other lines as they are and so falls short, so
/// where a state is quick to settle the few best outcomes are settled each alone.
std::vector<State> successors(const Problem& problem, const State& state, const Outcomes& eligible,
                              Outcomes batch, bool keep_k) {
  constexpr int kSteps = 3;
  constexpr std::size_t kFinalists = 3;
  constexpr double kNearMissPerRow = 0.1;
  const std::size_t most = is_many(state.lines.size()) ? 0 : kFinalists;
  const double bar = keep_k && !batch.empty() ? eligible[0]->cost : state.cost;
  std::vector<Outcomes> batches;
  if (batch.size() > (most > 0)) batches.push_back(batch);
  for (std::size_t i = 0; i < std::min(eligible.size(), most); ++i) {
    if (eligible[i]->cost - bar < kNearMiss + kNearMissPerRow * size_of(eligible[i]->claimed))
      batches.push_back({eligible[i]});
  }
  std::vector<State> states(batches.size());
  problem.executor.for_each(static_cast<Index>(states.size()), [&](Index i, int) {
    states[i] = advance(problem, state, batches[i], kSteps, keep_k);
  });
  while (most == 0 && !keep_k && batch.size() > 1 && states.back().cost >= state.cost) {
    batch.resize((batch.size() + 3) / 4);
    states.push_back(advance(problem, state, batch, kSteps));
  }
  return states;
}

/// Tries the moves of one stage, and takes the best state that they lead to, if it is better.
bool step(const Problem& problem, const Goal& goal, Stage stage, Random& random, Ledger& ledger,
          State& state) {
  const int k = state.k(), wanted = goal.wanted(k);
  Round round{problem, state, {}, wanted > 0};
  for (const auto& own : state.lines)
    round.fresh.push_back(stage == Stage::kEachRound && (wanted != 0 || is_fresh(*own)));
  const std::vector<Outcome> outcomes =
      ledger.try_all(problem, state, moves_for(round, goal, stage, random));
  const Outcomes eligible = eligible_of(outcomes, goal, k);
  Outcomes gainful;
  std::copy_if(eligible.begin(), eligible.end(), std::back_inserter(gainful),
               [&](const Outcome* own) {
                 return wanted != 0 ||
                        (own->cost < state.cost - kLeastGain && goal.admits(own->log_likelihood));
               });
  mark_examined(round.fresh, gainful, state);
  const Outcomes batch = goal.is_free() ? compatible(problem, state, gainful)
                                        : compatible(problem, state, gainful, std::abs(wanted));

  std::vector<State> states = successors(problem, state, eligible, batch, !goal.is_free());
  State* next = nullptr;
  auto bar = goal.rank(state);
  std::get<3>(bar) -= kLeastGain;
  for (State& other : states) {
    ledger.offer(problem, other);
    ledger.work += other.work;
    if (const auto rank = goal.rank(other); rank < bar)
      std::tie(bar, next) = std::tuple(rank, &other);
  }
  if (next == nullptr) return false;
  const bool born = std::any_of(gainful.begin(), gainful.end(),
                                [](const Outcome* outcome) { return outcome->replaced.empty(); });
  next->strays_searched =
      !born && next->background.mass < state.background.mass + problem.dim() + 2;
  state = std::move(*next);
  return true;
}

}  // namespace

int Goal::faults(const State& state) const {
  int count = state.held() < least_held;
  for (std::size_t j = 0; j < state.shares.size(); ++j)
    count += is_hollow(state.lines[j]->line, state.shares[j]);
  return count;
}

std::tuple<int, int, bool, double> Goal::rank(const State& state) const {
  return {std::abs(wanted(state.k())), is_free() ? 0 : faults(state), !admits(state.log_likelihood),
          state.cost};
}

State climb(const Problem& problem, State state, const Goal& goal, Random& random, Ledger& ledger) {
  ledger.offer(problem, state);
  const auto gains = [&](Stage stage) { return step(problem, goal, stage, random, ledger, state); };
  for (int round = 0; round < kMostRounds; ++round) {
    if (goal.is_free() && ledger.is_summit(state)) return state;
    const bool arrived = goal.wanted(state.k()) == 0;
    if (arrived && ledger.is_spent(problem.sample)) break;
    if (gains(Stage::kEachRound) || (arrived && gains(Stage::kStalled))) continue;
    const bool best = goal.is_free() && state.cost < ledger.cheapest().cost + kLeastGain;
    if (!best || !gains(Stage::kBest)) break;
  }
  if (goal.is_free()) ledger.offer_summit(state);
  return state;
}

Outcomes compatible(const Problem& problem, const State& state, const Outcomes& outcomes,
                    int most) {
  std::vector<bool> gone(state.lines.size(), false), taken(problem.sample.size(), false);
  Outcomes chosen;
  const int k = state.k();
  for (const Outcome* outcome : outcomes) {
    const auto& [replaced, claimed] = std::tie(outcome->replaced, outcome->claimed);
    const auto lost =
        std::count_if(claimed.begin(), claimed.end(), [&](Index row) { return taken[row]; });
    if (std::abs(outcome->k - k) > most || 4 * lost > size_of(claimed) ||
        std::any_of(replaced.begin(), replaced.end(), [&](int j) { return gone[j]; }))
      continue;
    for (const int j : replaced) gone[j] = true;
    for (const Index row : claimed) taken[row] = true;
    most -= std::abs(outcome->k - k);
    chosen.push_back(outcome);
  }
  return chosen;
}

// Their lines are fitted already, so where they are a small part of many, or all of them, no more
// EM is needed.
State advance(const Problem& problem, const State& state, const Outcomes& batch, int steps,
              bool keep_k) {
  std::size_t changed = 0;
  for (const Outcome* outcome : batch) changed += outcome->lines.size();
  const Candidate next = after(state, batch);
  const bool whole = batch[0]->replaced.size() == state.lines.size();
  return is_many(state.lines.size()) && (whole || 4 * changed < state.lines.size())
             ? patch(problem, next, state)
             : settle(problem, next, steps, keep_k);
}

}  // namespace lineclust
