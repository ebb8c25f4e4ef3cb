#include "core/search/climb.h"

namespace lineclust {
namespace {

/// The steps of EM on the whole sample after a change.
constexpr int kSettlingSteps = 3;
constexpr int kMostRounds = 30, kAnyChange = std::numeric_limits<int>::max();
/// A candidate that loses by less may yet win.
constexpr double kNearMiss = 10;

Moves propose(const Problem& problem, const State& state, const std::vector<bool>& fresh,
              bool background, bool strays, bool must_split, Random& random) {
  std::vector<Moves> by_line(fresh.size());
  const std::uint64_t stream = random.next();
  problem.executor.for_each(static_cast<Index>(fresh.size()), [&](Index j, int) {
    Random own(Random(stream + j).next());
    if (fresh[j])
      by_line[j] = changes_to(problem, state, static_cast<int>(j), fresh, must_split, own);
  });
  by_line.push_back(births(problem, state, fresh, strays, random));
  if (background) by_line.push_back(background_changes(problem, state));
  Moves moves;
  for (Moves& some : by_line) std::move(some.begin(), some.end(), std::back_inserter(moves));
  return moves;
}

/// From the first on, the outcomes that keep out of each other's way, until they change k by
/// `most`.
std::vector<const Outcome*> compatible(const Problem& problem, const State& state,
                                       const std::vector<const Outcome*>& outcomes, int most) {
  std::vector<bool> gone(state.lines.size(), false), taken(problem.sample.size(), false);
  std::vector<const Outcome*> chosen;
  const int k = state.k();
  for (const Outcome* outcome : outcomes) {
    const auto& [replaced, claimed] = std::tie(outcome->replaced, outcome->claimed);
    const auto lost =
        std::count_if(claimed.begin(), claimed.end(), [&](Index row) { return taken[row]; });
    // One that replaces all of many lines would keep every other out, and can wait.
    const bool sweeping = replaced.size() > kFewLines && outcomes.size() > 1;
    if (sweeping || std::abs(outcome->k - k) > most || 4 * lost > size_of(claimed) ||
        std::any_of(replaced.begin(), replaced.end(), [&](int j) { return gone[j]; }))
      continue;
    for (const int j : replaced) gone[j] = true;
    for (const Index row : claimed) taken[row] = true;
    most -= std::abs(outcome->k - k);
    chosen.push_back(outcome);
  }
  return chosen;
}

/// Marks the fresh lines as examined, but for those with an outcome that was only crowded out.
void mark_examined(const std::vector<bool>& fresh, const std::vector<const Outcome*>& gainful,
                   State& state) {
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

/// The state after some outcomes. Their lines are fitted already, so where they are a small part of
/// many, or all of them, no more EM is needed.
State advance(const Problem& problem, const State& state, const std::vector<const Outcome*>& batch,
              int steps, bool keep_k = false) {
  std::size_t changed = 0;
  for (const Outcome* outcome : batch) changed += outcome->lines.size();
  const Candidate next = after(state, batch);
  const bool whole = batch[0]->replaced.size() == state.lines.size();
  return state.lines.size() > kManyLines && (whole || 4 * changed < state.lines.size())
             ? patch(problem, next, state)
             : settle(problem, next, steps, keep_k);
}

/// The states to choose the next from. One has all the wanted outcomes that go together. A trial
/// leaves the other lines as they are and so falls short, so where a state is quick to settle the
/// few best are settled each alone.
std::vector<State> successors(const Problem& problem, const State& state,
                              const std::vector<const Outcome*>& eligible,
                              const std::vector<const Outcome*>& batch, bool keep_k) {
  constexpr std::size_t kFinalists = 3;
  constexpr double kNearMissPerRow = 0.1;
  std::vector<Candidate> candidates;
  if (state.lines.size() > kFewLines) {
    // Outcomes can spoil each other. Then the better part of them is tried.
    std::vector<State> states;
    for (std::size_t size = batch.size(); size > 0; size = size == 1 ? 0 : (size + 3) / 4) {
      const std::vector<const Outcome*> part(batch.begin(),
                                             batch.begin() + static_cast<std::ptrdiff_t>(size));
      states.push_back(advance(problem, state, part, kSettlingSteps, keep_k));
      if (keep_k || states.back().cost < state.cost) break;
    }
    return states;
  }
  if (batch.size() > 1) candidates.push_back(after(state, batch));
  for (std::size_t i = 0; i < std::min(eligible.size(), kFinalists); ++i) {
    const Outcome& outcome = *eligible[i];
    const double miss = outcome.cost - (keep_k && !batch.empty() ? eligible[0]->cost : state.cost);
    if (miss < kNearMiss + kNearMissPerRow * size_of(outcome.claimed))
      candidates.push_back(after(state, {&outcome}));
  }
  std::vector<State> states(candidates.size());
  problem.executor.for_each(static_cast<Index>(states.size()), [&](Index i, int) {
    states[i] = settle(problem, candidates[i], kSettlingSteps, keep_k);
  });
  return states;
}

}  // namespace

double enough_rows(const Line& line) {
  constexpr double kEnoughRows = 150;
  return kEnoughRows * (line.dim() + 1);
}

bool is_crowded(const Candidate& candidate, const Sample& sample) {
  constexpr double kFewRows = 20;
  const auto size = static_cast<double>(candidate.lines.size());
  return size > kManyLines && sample.total < size * kFewRows * (candidate.lines[0]->line.dim() + 1);
}

bool may_hide_lines(const Line& line) { return line.clutter || is_round(line); }

bool is_fresh(const Priced& own) {
  return own.examined < std::min(own.line.count / 3, enough_rows(own.line));
}

std::optional<State> peel(const Problem& problem, const Candidate& from, bool may_defer,
                          Random& random, Ledger& ledger) {
  const Problem plain{problem.sample, problem.options, problem.score, problem.executor, true};
  State state = settle(plain, from, 1);
  int round = 0;
  for (; round < kMostRounds && !ledger.is_spent(problem.sample); ++round) {
    std::vector<bool> fresh;
    for (const auto& own : state.lines) fresh.push_back(may_hide_lines(own->line));
    const std::vector<Outcome> outcomes =
        try_all(plain, state, births(plain, state, fresh, true, random), ledger);
    std::vector<const Outcome*> gainful;
    const double most_blur = bundle_blur(state);
    for (const Outcome& outcome : outcomes) {
      if (outcome.cost < state.cost - kLeastGain && !outcome.claimed.empty() &&
          !is_thick(outcome.lines[0]->line) && outcome.lines[0]->line.blur() < most_blur)
        gainful.push_back(&outcome);
    }
    if (gainful.empty()) break;
    // Between the gain in all, which favours one band over several lines, and that for each row,
    // which favours a part of a line.
    const auto merit = [&](const Outcome* outcome) {
      return square(state.cost - outcome->cost) / size_of(outcome->claimed);
    };
    std::stable_sort(gainful.begin(), gainful.end(),
                     [&](const Outcome* a, const Outcome* b) { return merit(a) > merit(b); });
    state = advance(plain, state, compatible(plain, state, gainful, kAnyChange), 1);
    ledger.work += state.work;
    if (may_defer && is_crowded(state, problem.sample)) return state;
  }
  // It leads nowhere if it is no better, by its own measure, than the answer so far.
  if (round == 0 || state.cost > settle(plain, ledger.cheapest(), 0).cost + kNearMiss)
    return std::nullopt;
  return settle(problem, state, 1);
}

State climb(const Problem& problem, State state, Goal goal, Random& random, Ledger& ledger,
            bool combed) {
  const bool pinned = goal.k >= 0;
  // Among many lines a change of the background is a large trial, and waits until no other gains.
  bool background = state.lines.size() <= kManyLines, tried_background = false;
  for (int round = 0; round < kMostRounds; ++round) {
    const int k = state.k(), wanted = pinned ? goal.k - k : 0;
    if (!pinned && ledger.is_summit(state)) return state;
    if (wanted == 0 && ledger.is_spent(problem.sample)) break;
    std::vector<bool> fresh;
    for (const auto& own : state.lines) fresh.push_back(wanted != 0 || is_fresh(*own));
    Moves moves = propose(problem, state, fresh, background && wanted == 0, !combed || wanted > 0,
                          wanted > 0, random);
    const auto leads_away = [&](const Move& move) {
      const auto change = static_cast<int>(move.added.size() - move.removed.size());
      const bool any_clutter = k < static_cast<int>(state.lines.size());
      return pinned &&
             (wanted == 0 ? change != 0
                          : change * wanted < 0 || (change == 0 && wanted > 0 && !any_clutter));
    };
    moves.erase(std::remove_if(moves.begin(), moves.end(), leads_away), moves.end());
    const bool many = state.lines.size() > kManyLines;
    // Among a few lines the losers are the runners-up, and the score is fitted to them too.
    if (many && wanted == 0 && !ledger.witness) {
      for (Move& move : moves) move.most_loss = 2 * kNearMiss;
    }
    const std::vector<Outcome> outcomes = try_all(problem, state, std::move(moves), ledger);

    const auto in_range = [&](double value) { return value >= goal.least && value <= goal.most; };
    const auto on_way = [&](int other) {
      return !pinned ||
             (wanted == 0 ? other == k
                          : (other - k) * wanted > 0 && std::abs(other - k) <= std::abs(wanted));
    };
    std::vector<const Outcome*> eligible, gainful;
    for (const Outcome& outcome : outcomes) {
      if (on_way(outcome.k)) eligible.push_back(&outcome);
    }
    std::stable_partition(eligible.begin(), eligible.end(), [&](const Outcome* outcome) {
      return in_range(outcome->log_likelihood);
    });
    for (const Outcome* outcome : eligible) {
      if (wanted != 0 ||
          (outcome->cost < state.cost - kLeastGain && in_range(outcome->log_likelihood)))
        gainful.push_back(outcome);
    }
    mark_examined(fresh, gainful, state);
    const auto batch = compatible(problem, state, gainful, pinned ? std::abs(wanted) : kAnyChange);

    State* next = nullptr;
    std::vector<State> states = successors(problem, state, eligible, batch, pinned);
    const auto rank = [&](const State& one) {
      return std::tuple(pinned ? std::abs(goal.k - one.k()) : 0, !in_range(one.log_likelihood),
                        one.cost);
    };
    for (State& other : states) {
      ledger.offer(problem, other);
      ledger.work += other.work;
      if (!next || rank(other) < rank(*next)) next = &other;
    }
    State bar;
    static_cast<Candidate&>(bar) = state;
    bar.cost -= kLeastGain;
    if (!next || !(rank(*next) < rank(bar))) {
      if (!many || wanted != 0 || std::exchange(tried_background, true)) break;
      mark_examined(fresh, {}, state);
      background = combed = true;
      continue;
    }
    background = next->lines.size() <= kManyLines;
    const bool born = std::any_of(gainful.begin(), gainful.end(),
                                  [](const Outcome* outcome) { return outcome->replaced.empty(); });
    combed = !born && next->background.mass < state.background.mass + problem.dim() + 2;
    state = std::move(*next);
  }
  if (!pinned) ledger.offer_summit(state);
  return state;
}

}  // namespace lineclust
