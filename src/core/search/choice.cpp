#include "core/search/choice.h"

#include "core/search/looks.h"
#include "core/search/starts.h"
#include "core/seeds/cuts.h"

namespace lineclust {
namespace {

/// More lines must keep this share of what fewer held. Or they would leave the points to the
/// background, and take a few that line up by chance.
constexpr double kKept = 0.8;

/// With one line more, where no move gives one that holds points: the largest is cut in two.
State with_halves(const Problem& problem, const State& state, Random& random) {
  Candidate candidate = state;
  const auto weight = [](const auto& own) { return std::pair(!own->line.clutter, own->line.mass); };
  const auto largest =
      std::max_element(candidate.lines.begin(), candidate.lines.end(),
                       [&](const auto& a, const auto& b) { return weight(a) < weight(b); });
  if (candidate.k() == 0) return one_line(problem, state.constraint);
  const Line line = (*largest)->line;
  std::vector<Line> halves =
      cut_into(problem.sample, state.shares[largest - candidate.lines.begin()], problem.dim(), 2,
               line.has_ends() ? Cut::kAlong : Cut::kAcross, Form::kShaped, random);
  if (halves.size() < 2) {
    halves.assign(2, line);
    halves[0].mass = halves[1].mass = line.mass / 2;
  }
  halves[0].known = line.known;
  halves[1].known = 0;
  *largest = unpriced(halves[0]);
  candidate.lines.push_back(unpriced(halves[1]));
  return settle(problem, candidate, 1, true);
}

/// With one line fewer: the smallest that is neither clutter nor a known class.
State without_smallest(const Problem& problem, const State& state) {
  const auto weight = [](const auto& own) {
    return std::pair(own->line.clutter || own->line.known > 0, own->line.mass);
  };
  Candidate candidate = state;
  candidate.lines.erase(
      std::min_element(candidate.lines.begin(), candidate.lines.end(),
                       [&](const auto& a, const auto& b) { return weight(a) < weight(b); }));
  return settle(problem, candidate, 1, true);
}

/// Whether the data show no line, not even a faint one that pays for its parameters.
bool is_cloud(const Problem& problem, const Ledger& ledger) {
  const auto worth = [&](const Candidate& candidate) {
    double sum = candidate.log_likelihood;
    for (const auto& own : candidate.lines) sum -= own->line.penalty(problem.frame());
    return sum;
  };
  const auto one = ledger.best.find(1);
  return ledger.cheapest().k() == 0 && problem.options.max_sigma == kInfinity &&
         (one == ledger.best.end() || !one->second.background.open ||
          worth(one->second) <= worth(ledger.cheapest()));
}

/// The best state for a goal: by climbing from this one, from the search's own for that k, or anew.
State step_towards(const Problem& problem, const Found& found, const State& state, const Goal& goal,
                   Random& random, Ledger& ledger) {
  State next = climb(problem, state, goal, random, ledger);
  for (const Ledger* source : {&found.ledger, &found.first}) {
    const auto entry = source->best.find(goal.k);
    if (entry == source->best.end() ||
        (source == &found.first && problem.sample.size() <= kFirstRows))
      continue;
    State other = carry_over(problem, entry->second, true);
    if (goal.rank(other) < goal.rank(next))
      next = climb(problem, std::move(other), goal, random, ledger);
  }
  for (State& start : fresh_starts(problem, goal.k, random, ledger)) {
    State other = climb(problem, std::move(start), goal, random, ledger);
    if (goal.rank(other) < goal.rank(next)) next = std::move(other);
  }
  if (goal.k > state.k() && (next.k() <= state.k() || goal.faults(next) > 0)) {
    State halved = with_halves(problem, state, random);
    if (next.k() <= state.k() || goal.rank(halved) < goal.rank(next)) return halved;
  }
  // Clutter may turn into a line as another goes.
  if (goal.k < state.k() && next.k() >= state.k()) next = state;
  while (goal.k < state.k() && next.k() >= state.k()) next = without_smallest(problem, next);
  return next;
}

/// The best candidate with k lines. Near the natural number it goes there one line at a time, each
/// model fitting no worse than the smaller, so that fits with different k agree with each other.
Candidate reach(const Problem& problem, const Found& found, int k, Ledger& ledger) {
  constexpr int kNear = 3;
  Random random(0);
  // In a cloud a small line would be chance, so the lines that are asked for share all of it.
  const Candidate& best = found.ledger.cheapest();
  State state = k > 0 && is_cloud(problem, found.ledger) ? one_line(problem, best.constraint)
                                                         : settle(problem, best, 0, true);
  double held = 0;
  const int natural = state.k(), side = k > natural ? 1 : -1;
  while ((k - state.k()) * side > 0) {
    const int from = state.k();
    const bool near = (std::abs(from - natural) < kNear && std::abs(k - natural) <= 2 * kNear) ||
                      std::abs(k - from) < kNear;
    Goal goal{near && !is_many(from) ? from + side : k};
    (side > 0 ? goal.least : goal.most) = state.log_likelihood;
    held = std::max(held, state.held());
    if (side > 0 && problem.options.max_sigma == kInfinity) goal.least_held = kKept * held;
    State next = step_towards(problem, found, state, goal, random, ledger);
    // Under a limit on the noise there may be no more.
    if (side > 0 && (next.k() <= from || next.k() > k)) break;
    state = std::move(next);
  }
  return std::move(state);
}

/// A number of lines that the data do not show can be placed in many ways, and free lines must not
/// fit worse than parallel ones. So they also start from those. With noise in several directions
/// that would raise the likelihood at the cost of the labels.
Candidate beyond_parallel(const Problem& problem, const Candidate& free, const SimplerFit& simpler,
                          Ledger& ledger) {
  const int k = free.k();
  if (k < 2 || is_many(k) || free.constraint.any() || problem.options.dims.size() > 1 ||
      free.lines[0]->line.codim() > 1)
    return free;
  Options options = problem.options;
  options.parallel = true;
  options.k = {k};
  Candidate start = simpler(options);
  if (start.k() != k) return free;
  const double least = carry_over(problem, start, true).log_likelihood;
  start.constraint = {};
  Random random(0);
  const Goal goal{k, least, kInfinity, kKept * free.held()};
  const State other = climb(problem, carry_over(problem, start, true), goal, random, ledger);
  const bool better = other.k() == k && goal.faults(other) == 0 &&
                      other.log_likelihood > free.log_likelihood &&
                      (free.log_likelihood < least || other.cost < free.cost);
  return better ? Candidate(other) : free;
}

/// The user asks for a background that the score would do without. If it takes any rows, the lines
/// are shaped anew without them.
Candidate with_background(const Problem& problem, const Candidate& closed) {
  constexpr int kSteps = 10;
  Candidate open = closed;
  open.background = {1, true};
  const State state = settle(problem, open, kSteps, true);
  if (!state.background.open || state.log_likelihood < closed.log_likelihood) return closed;
  Random random(0);
  Ledger ledger;
  return climb(problem, state, {closed.k(), state.log_likelihood}, random, ledger);
}

/// Flats of several dimensions are found at the largest. The lower ones go to those that are least
/// spread in the axes that they would lose.
Candidate with_own_dims(const Problem& problem, const Candidate& candidate) {
  const State state = settle(problem, candidate, 0, true);
  std::vector<int> dims = problem.options.dims;
  std::sort(dims.begin(), dims.end());
  Candidate result = state;
  std::vector<bool> done(state.lines.size(), false);
  for (const int dim : dims) {
    std::pair<double, std::size_t> flattest{kInfinity, 0};
    for (std::size_t j = 0; j < done.size(); ++j) {
      const Line& line = state.lines[j]->line;
      if (!done[j] && !line.clutter && dim < line.dim())
        flattest = std::min(flattest, {sorted(line.spread)[line.dim() - dim - 1] / line.blur(), j});
    }
    if (flattest.first == kInfinity) continue;
    const std::size_t j = flattest.second;
    Line lower = new_line(problem.sample, state.shares[j], dim, Form::kEllipse);
    lower.known = state.lines[j]->line.known;
    result.lines[j] = unpriced(std::move(lower));
    done[j] = true;
  }
  return settle(problem, result, 4, true);
}

/// Rows for no line, for the numbers near the natural one, and for the chosen one.
std::vector<CriterionRow> criterion_of(const Problem& problem, const Ledger& ledger,
                                       const Choice& choice) {
  constexpr int kNear = 3;
  const Sample& sample = problem.sample;
  const double draws = sample.total_draws, least = ledger.cheapest().cost;
  // From the Poisson process in standard units to a density in the user's.
  const double shift = draws * (1 - std::log(draws)) - sample.total * problem.frame().log_unit() +
                       (sample.rest.size() > 0 ? sample.rest.dot(sample.weights) : 0);
  std::vector<CriterionRow> rows;
  double sum = 0;
  for (const auto& [k, candidate] : ledger.best) {
    if (k > 0 && std::abs(k - choice.natural_k) > kNear && k != choice.candidate.k()) continue;
    const double temperature = problem.score.temperature(evidence_of(ledger.cheapest(), sample, k));
    rows.push_back({k, candidate.log_likelihood + shift, shift - candidate.cost,
                    std::exp((least - candidate.cost) / temperature)});
    sum += rows.back().probability;
  }
  for (CriterionRow& row : rows) row.probability /= sum;
  return rows;
}

}  // namespace

Evidence evidence_of(const Candidate& best, const Sample& sample, int k) {
  Evidence evidence{0, 0, sample.group.size() > 0, k < best.k()};
  for (const auto& own : best.lines) {
    if (own->line.clutter) continue;
    evidence.residuals += own->line.mass * own->line.codim() / best.k();
    evidence.plain += is_plain(*own, best.lines.size()) * own->line.mass / sample.total_draws;
  }
  return evidence;
}

Choice choose(const Setup& setup, const Found& found, const SimplerFit& simpler) {
  const Problem problem{setup, found.sample};
  const Options& options = setup.options;
  Choice choice{found.ledger.cheapest(), found.ledger.cheapest().k(), {}};
  const auto above = std::lower_bound(options.k.begin(), options.k.end(), choice.natural_k);
  Ledger ledger = found.ledger;
  if (above == options.k.end() || *above != choice.natural_k) {
    Ledger trials;
    choice.candidate = {};
    if (above != options.k.begin()) choice.candidate = reach(problem, found, above[-1], trials);
    if (above != options.k.end()) {
      Candidate more = reach(problem, found, *above, trials);
      if (above == options.k.begin() || more.cost < choice.candidate.cost)
        choice.candidate = std::move(more);
    }
    if (simpler) choice.candidate = beyond_parallel(problem, choice.candidate, simpler, trials);
    ledger.best[choice.candidate.k()] = choice.candidate;
    choice.natural_k = ledger.cheapest().k();
  }
  if (options.outliers == Outliers::kYes && !choice.candidate.background.open)
    choice.candidate = with_background(problem, choice.candidate);
  if (options.dims.size() > 1) choice.candidate = with_own_dims(problem, choice.candidate);
  choice.criterion = criterion_of(problem, ledger, choice);
  return choice;
}

}  // namespace lineclust
