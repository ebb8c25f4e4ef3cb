#include "core/search/choice.h"

namespace lineclust {
namespace {

/// Among those that are neither clutter nor a known class, if there are any.
PricedLines::const_iterator smallest_line(const PricedLines& lines) {
  const auto weight = [](const auto& own) {
    return std::pair(own->line.clutter || own->line.known > 0, own->line.mass);
  };
  return std::min_element(lines.begin(), lines.end(),
                          [&](const auto& a, const auto& b) { return weight(a) < weight(b); });
}

/// With one line more, where no proposal gives one: the largest shares its rows with a copy.
State with_twin(const Problem& problem, const State& state) {
  Candidate candidate = state;
  const auto weight = [](const auto& own) { return std::pair(!own->line.clutter, own->line.mass); };
  const auto largest =
      std::max_element(candidate.lines.begin(), candidate.lines.end(),
                       [&](const auto& a, const auto& b) { return weight(a) < weight(b); });
  const auto twin = std::make_shared<Priced>();
  if (largest == candidate.lines.end() || (*largest)->line.clutter) {
    const Index n = problem.sample.size();
    twin->line =
        plain_line(problem.sample, {row_range(n), Vector::Ones(n)}, problem.dim(), Form::kEllipse);
    candidate.lines = {twin};
    return settle(problem, candidate, 1, true);
  }
  *twin = **largest;
  twin->line.mass /= 2;
  *largest = std::make_shared<Priced>(*twin);
  twin->line.known = 0;
  candidate.lines.push_back(twin);
  return settle(problem, candidate, 0, true);
}

/// With one line fewer: the smallest goes.
State without_smallest(const Problem& problem, const State& state) {
  Candidate candidate = state;
  candidate.lines.erase(smallest_line(candidate.lines));
  return settle(problem, candidate, 1, true);
}

/// Where the data are one cloud and the user asks for a few lines, that is the first of them. Any
/// other would be a few of its points that line up by chance.
Candidate with_cloud_as_line(const Problem& problem, Candidate candidate) {
  if (candidate.k() > 0 || candidate.lines.size() != 1 || problem.options.max_sigma < kInfinity)
    return candidate;
  const auto own = std::make_shared<Priced>(*candidate.lines[0]);
  own->line.clutter = false;
  candidate.lines = {own};
  return candidate;
}

/// The best candidate with k lines. Near the natural number it goes there one line at a time, each
/// model fitting no worse than the smaller, so that fits with different k agree with each other.
Candidate reach(const Problem& problem, const Found& found, int k, Ledger& ledger) {
  Random random(0);
  const Candidate& best = found.ledger.cheapest();
  State state = settle(problem, k <= kFewLines ? with_cloud_as_line(problem, best) : best, 0, true);
  const int natural = state.k(), side = k > natural ? 1 : -1;
  while ((k - state.k()) * side > 0) {
    const int from = state.k();
    const bool near = (std::abs(from - natural) < 3 && std::abs(k - natural) <= kFewLines) ||
                      std::abs(k - from) < 3;
    Goal goal{near && from <= kManyLines ? from + side : k};
    (side > 0 ? goal.least : goal.most) = state.log_likelihood;
    State next = climb(problem, state, goal, random, ledger);
    const auto rank = [&](const Candidate& one) {
      return std::tuple(one.k() != goal.k,
                        one.log_likelihood < goal.least || one.log_likelihood > goal.most,
                        one.cost);
    };
    for (const Ledger* source : {&found.ledger, &found.first}) {
      const auto entry = source->best.find(goal.k);
      if (entry == source->best.end() ||
          (source == &found.first && problem.sample.size() <= kFirstRows))
        continue;
      State other = carry_over(problem, entry->second, true);
      if (rank(other) < rank(next)) next = climb(problem, std::move(other), goal, random, ledger);
    }
    if ((next.k() - from) * side <= 0)
      next = side > 0 ? with_twin(problem, state) : without_smallest(problem, state);
    // Under a limit on the noise there may be no more, and clutter may turn into a line.
    while (side < 0 && next.k() >= from) next = without_smallest(problem, next);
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
  if (k < 2 || k > kFewLines || free.constraint.any() || problem.options.dims.size() > 1 ||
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
  const State other = climb(problem, carry_over(problem, start, true), {k, least}, random, ledger);
  const bool better = other.k() == k && other.log_likelihood > free.log_likelihood &&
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
    const auto lower = std::make_shared<Priced>();
    lower->line = plain_line(problem.sample, state.shares[j], dim, Form::kEllipse);
    lower->line.known = state.lines[j]->line.known;
    result.lines[j] = lower;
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
  double residuals = 0;
  for (const auto& own : ledger.cheapest().lines)
    residuals += own->line.clutter ? 0 : own->line.count * own->line.codim();
  residuals /= std::max(choice.natural_k, 1);
  std::vector<CriterionRow> rows;
  double sum = 0;
  for (const auto& [k, candidate] : ledger.best) {
    if (k > 0 && std::abs(k - choice.natural_k) > kNear && k != choice.candidate.k()) continue;
    const double temperature = problem.score.temperature(residuals, k < choice.natural_k);
    rows.push_back({k, candidate.log_likelihood + shift, shift - candidate.cost,
                    std::exp((least - candidate.cost) / temperature)});
    sum += rows.back().probability;
  }
  for (CriterionRow& row : rows) row.probability /= sum;
  return rows;
}

}  // namespace

Choice choose(Found& found, const Options& options, const Score& score, const Executor& executor,
              const SimplerFit& simpler) {
  const Problem problem{found.sample, options, score, executor};
  Choice choice{found.ledger.cheapest(), found.ledger.cheapest().k(), {}};
  const auto above = std::lower_bound(options.k.begin(), options.k.end(), choice.natural_k);
  Ledger ledger = found.ledger;
  if (above == options.k.end() || *above != choice.natural_k) {
    Ledger trials;
    trials.witness = found.ledger.witness;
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
