#include "core/search/state.h"

#include "core/estimate/constraint.h"

namespace lineclust {
namespace {

/// Pairs of lines that were both in the state `before` keep their prices.
State state_of(const Problem& problem, PricedLines lines, const Mixture& mixture,
               Membership membership, const State& before) {
  // The rest of a row's probability is told from rounding error down to this.
  constexpr double kLeastShare = 1e-8;
  const Sample& sample = problem.sample;
  State state;
  state.work = work_of(sample, membership) / 2;
  state.lines = std::move(lines);
  state.background = mixture.background;
  state.constraint = mixture.constraint;
  state.log_likelihood = log_likelihood_of(membership.log_intensity.dot(sample.draws), mixture);
  state.shares.resize(mixture.size());
  state.neighbours.resize(mixture.size());
  // The lines that stay come last, in their old order.
  std::vector<int> now(before.lines.size(), -1), was(state.lines.size(), -1);
  int changed = mixture.size();
  for (int j = static_cast<int>(now.size()) - 1; j >= 0 && changed > 0; --j) {
    if (before.lines[j] == state.lines[changed - 1]) was[now[j] = --changed] = j;
  }
  for_each_line(sample, mixture.size(), problem.executor, [&](Index a, int) {
    state.shares[a] = membership.claims[a].above(kLeastShare);
    for (int b = 0; b < std::min<Index>(a, changed) && problem.score.is_measuring(); ++b) {
      if (const auto pair = pair_of(problem, *state.lines[a], *state.lines[b]))
        state.neighbours[a].push_back({b, pair->price, pair->thickening, pair->distance});
    }
    if (a < changed) return;
    for (Neighbour other : before.neighbours[was[a]]) {
      other.line = now[other.line];
      if (other.line >= 0 && other.line < a) state.neighbours[a].push_back(other);
    }
  });
  state.cost = price_of(problem, state.background) - state.log_likelihood;
  for (int a = 0; a < mixture.size(); ++a) {
    state.cost += state.lines[a]->price;
    for (const Neighbour& other : state.neighbours[a]) {
      state.cost += other.price;
      state.neighbours[other.line].push_back({a, other.price, other.thickening, other.distance});
    }
  }
  if (std::isnan(state.cost)) state.cost = kInfinity;
  state.outlier = std::move(membership.outlier);
  state.log_intensity = std::move(membership.log_intensity);
  return state;
}

}  // namespace

bool is_hollow(const Line& line, const Share& share) {
  return !line.clutter && (share.probability.array() > 0.5).count() <= line.dim();
}

double work_of(const Sample& sample, const Membership& membership) {
  // So many columns take as long as all else that is done for a row.
  constexpr double kColumnsPerRow = 8;
  double rows = sample.size() / 2.0;
  for (const Claim& claim : membership.claims) rows += claim.probability.size();
  return rows * (1 + sample.points.cols() / kColumnsPerRow);
}

bool drop_starved(Mixture& mixture, std::vector<double>& examined) {
  RowList kept;
  for (int j = 0; j < mixture.size(); ++j) {
    const Line& line = mixture.lines[j];
    if (line.known > 0 || (spare_rows(mixture.constraint, line) > 0.5 && std::isfinite(line.sigma)))
      kept.push_back(j);
  }
  if (size_of(kept) == mixture.size()) return false;
  mixture.lines = select(mixture.lines, kept);
  examined = select(examined, kept);
  return true;
}

State settle(const Problem& problem, const Candidate& candidate, int steps, bool keep_k) {
  const Sample& sample = problem.sample;
  const Executor& executor = problem.executor;
  Mixture mixture = candidate.mixture();
  std::vector<double> examined;
  for (const auto& own : candidate.lines) examined.push_back(own->examined);
  Membership membership =
      refine(sample, {steps, true}, executor, mixture, expect(sample, mixture, executor));
  const bool fades = mixture.background.open && 2 * mixture.background.mass < 1;
  if (fades) mixture.background = {};
  if ((!keep_k && drop_starved(mixture, examined)) || fades)
    membership = expect(sample, mixture, executor);
  PricedLines lines = price_lines(problem, sample, mixture, membership, examined);
  return state_of(problem, std::move(lines), mixture, std::move(membership), {});
}

State carry_over(const Problem& problem, const Candidate& candidate, bool keep_k) {
  Candidate scaled = candidate;
  double mass = candidate.background.mass;
  for (const auto& own : candidate.lines) mass += own->line.mass;
  const double factor = problem.sample.total_draws / mass;
  if (scaled.background.open) scaled.background.mass *= factor;
  for (auto& own : scaled.lines) {
    auto larger = std::make_shared<Priced>(*own);
    larger->line.mass *= factor;
    own = std::move(larger);
  }
  return settle(problem, scaled, 2, keep_k);
}

State patch(const Problem& problem, const Candidate& candidate, const State& before) {
  const Mixture mixture = candidate.mixture();
  return state_of(problem, candidate.lines, mixture,
                  expect(problem.sample, mixture, problem.executor), before);
}

}  // namespace lineclust
