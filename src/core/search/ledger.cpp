#include "core/search/ledger.h"

namespace lineclust {

void Ledger::offer(const Problem& problem, const Candidate& candidate) {
  if (!(candidate.cost < kInfinity)) return;
  if (problem.observer != nullptr) (*problem.observer)(problem, candidate);
  Candidate& old = best[candidate.k()];
  if (candidate.cost < old.cost && !(is_summit(candidate) && is_summit(old))) old = candidate;
}

bool Ledger::is_spent(const Sample& sample) const {
  constexpr double kWorkForAny = 1.5e6, kWorkPerRow = 250;
  return work > kWorkForAny + kWorkPerRow * sample.size();
}

bool Ledger::is_summit(const Candidate& candidate) const {
  const int k = candidate.k();
  return std::any_of(summits_.begin(), summits_.end(), [&](const auto& summit) {
    return summit.first == k && std::abs(summit.second - candidate.cost) < kLeastGain;
  });
}

void Ledger::offer_summit(const Candidate& candidate) {
  summits_.emplace_back(candidate.k(), candidate.cost);
  const auto old = best.find(candidate.k());
  if (old != best.end() && candidate.cost < old->second.cost + kLeastGain) old->second = candidate;
}

const Candidate& Ledger::cheapest() const {
  if (best.empty()) throw std::runtime_error("no mixture has a finite likelihood");
  return std::min_element(
             best.begin(), best.end(),
             [](const auto& a, const auto& b) { return a.second.cost < b.second.cost; })
      ->second;
}

std::vector<Outcome> Ledger::try_all(const Problem& problem, const State& state, Moves moves) {
  std::vector<Outcome> outcomes(moves.size()), sorted;
  problem.executor.for_each(static_cast<Index>(moves.size()), [&](Index m, int) {
    outcomes[m] = try_move(problem, state, std::move(moves[m]));
  });
  Vector costs(outcomes.size());
  for (Index m = 0; m < costs.size(); ++m) {
    costs[m] = outcomes[m].cost;
    work += outcomes[m].work;
  }
  const RowList finite = rows_above(-costs, -kInfinity);
  for (const Index m : select(finite, order_of(select(costs, finite)))) {
    const auto old = best.find(outcomes[m].k);
    if (problem.observer != nullptr || old == best.end() || costs[m] < old->second.cost)
      offer(problem, after(state, {&outcomes[m]}));
    sorted.push_back(std::move(outcomes[m]));
  }
  return sorted;
}

}  // namespace lineclust
