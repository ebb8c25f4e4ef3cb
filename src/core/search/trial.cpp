#include "core/search/trial.h"

#include "core/seeds/classes.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// The rows where a new line could matter once it has grown.
RowList rows_around(const Sample& sample, const Line& line) {
  constexpr double kDepth = 9;
  if (line.form == Form::kBand) return row_range(sample.size());
  Placement unused;
  if (!sample.indexed) {
    // A group is near as a whole, if most of its rows are.
    const Vector density = line.log_density(sample, *sample.frame, unused);
    Vector near = (density.array() > density.maxCoeff() - kDepth).cast<double>();
    for_each_run(sample.group, [&](Index first, Index size) {
      near.segment(first, size).setConstant(near.segment(first, size).mean());
    });
    return rows_above(near, 0.5);
  }
  const double least =
      line.log_density({line.middle.transpose(), {}}, *sample.frame, unused)[0] - kDepth;
  const RowList near = sample.tree.rows_near(line.reach(least + std::log(line.mass)));
  return select(near,
                rows_above(line.log_density(sample.take(near), *sample.frame, unused), least));
}

/// The rows that a move can affect.
RowList region_of(const Problem& problem, const State& state, const Move& move,
                  const std::vector<int>& replaced) {
  const Sample& sample = problem.sample;
  if (replaced.size() == state.lines.size() && (!replaced.empty() || move.open))
    return row_range(sample.size());
  RowList region;
  const auto add = [&](const RowList& rows) {
    const RowList before = std::exchange(region, {});
    std::set_union(before.begin(), before.end(), rows.begin(), rows.end(),
                   std::back_inserter(region));
  };
  for (const int j : replaced)
    add(select(state.shares[j].rows,
               rows_above(state.shares[j].probability, square(kFaintMember) * 10)));
  for (std::size_t j = 0; j < move.added.size() && replaced.empty(); ++j)
    add(rows_around(sample, move.added[j]));
  return region;
}

/// Those rows, with what the lines that stay make of them.
Sample local_sample(const Problem& problem, const State& state, const RowList& region,
                    const std::vector<int>& replaced) {
  // Less than this is rounding error, or what the shares leave out.
  constexpr double kLeastRest = 1e-6;
  // The whole sample keeps its index.
  Sample local =
      size_of(region) == problem.sample.size() ? problem.sample : problem.sample.part(region);
  const Vector outlier = select(state.outlier, region);
  if (state.background.open && local.size() < problem.sample.size())
    local.other_outliers = std::max(state.background.mass - outlier.dot(local.draws), 0.0);
  if (replaced.size() == state.lines.size()) return local;
  Vector rest = 1 - outlier.array();
  for (const int j : replaced) {
    const Share& share = state.shares[j];
    for (Index i = 0, at = 0; i < size_of(share.rows) && at < size_of(region); ++i) {
      while (at + 1 < size_of(region) && region[at] < share.rows[i]) ++at;
      if (region[at] == share.rows[i]) rest[at] -= share.probability[i];
    }
  }
  local.others = log_of(rest.cwiseMax(kLeastRest)) + select(state.log_intensity, region);
  local.others = (rest.array() > kLeastRest).select(local.others, -kInfinity);
  return local;
}

std::vector<int> classes_without_line(const Sample& sample, const State& state, const Move& move) {
  if (sample.known.size() == 0) return {};
  std::vector<int> classes(sample.known.maxCoeff());
  std::iota(classes.begin(), classes.end(), 1);
  for (int j = 0; j < static_cast<int>(state.lines.size()); ++j) {
    if (std::find(move.removed.begin(), move.removed.end(), j) != move.removed.end()) continue;
    classes.erase(std::remove(classes.begin(), classes.end(), state.lines[j]->line.known),
                  classes.end());
  }
  return classes;
}

/// What the state pays for some of its lines, and for their pairs.
double price_in(const State& state, const std::vector<int>& lines) {
  double sum = 0;
  for (const int j : lines) {
    sum += state.lines[j]->price;
    for (const Neighbour& other : state.neighbours[j])
      sum += other.price / (1 + std::binary_search(lines.begin(), lines.end(), other.line));
  }
  return sum;
}

/// Adds to the outcome's cost what it pays for the pairs of its lines, or enough to pass `most`.
void add_pairs(const Problem& problem, const State& state, double most, Outcome& outcome) {
  for (std::size_t a = 0; a < outcome.lines.size(); ++a) {
    const auto add = [&](const Priced& other) {
      if (const auto pair = pair_of(problem, *outcome.lines[a], other)) outcome.cost += pair->price;
    };
    for (std::size_t b = 0; b < a; ++b) add(*outcome.lines[b]);
    for (int j = 0; j < static_cast<int>(state.lines.size()) && outcome.cost <= most; ++j) {
      if (!std::binary_search(outcome.replaced.begin(), outcome.replaced.end(), j))
        add(*state.lines[j]);
    }
  }
}

Membership fit_locally(const Problem& problem, const Sample& local, bool rough, Mixture& mixture,
                       Membership membership) {
  constexpr int kPlainSteps = 8, kShapedSteps = 2;
  const Executor& executor = problem.executor;
  // Flats of more dimensions take longer to find their way.
  const int steps = kPlainSteps * static_cast<int>(std::min<Index>(problem.dim(), 4));
  if (rough) membership = refine(local, {steps, false}, executor, mixture, std::move(membership));
  return refine(local, {kShapedSteps + 2 * !rough, true}, executor, mixture, std::move(membership));
}

/// What an exact column must gain in log likelihood. The labels that the score was fitted to say
/// nothing of it, and the slope hangs on it. It is let off the gain of a shape that it does
/// without.
double least_gain_of_exact(const Line& before, const Line& after) {
  return 2 * option_penalty(before.count) - (after.wander.any() ? 0 : before.wander.gain) -
         (after.growth.rate != 0 ? 0 : before.growth.gain);
}

/// Sets the outcome's k, and what its lines hold of the `region`.
void count_lines(const State& state, const RowList& region, const Membership& membership,
                 Outcome& outcome) {
  outcome.k = state.k();
  for (const int j : outcome.replaced) outcome.k -= !state.lines[j]->line.clutter;
  for (std::size_t j = 0; j < outcome.lines.size(); ++j) {
    const Line& line = outcome.lines[j]->line;
    const Share held = membership.claims[j].above(0.5);
    outcome.k += !line.clutter;
    outcome.hollow = outcome.hollow || is_hollow(line, held);
    for (const Index row : held.rows) outcome.claimed.push_back(region[row]);
  }
}

}  // namespace

Outcome try_move(const Problem& problem, const State& state, Move move) {
  Outcome outcome;
  std::vector<int>& replaced = outcome.replaced = move.removed;
  replaced.insert(replaced.end(), move.refitted.begin(), move.refitted.end());
  std::sort(replaced.begin(), replaced.end());
  const RowList region = region_of(problem, state, move, replaced);
  if (region.empty()) return outcome;
  const Sample local = local_sample(problem, state, region, replaced);
  assign_classes(local, problem.dim(), classes_without_line(problem.sample, state, move),
                 move.added);

  Mixture mixture{std::move(move.added), state.background, state.constraint};
  std::vector<double> examined(mixture.size(), 0);
  const bool rough = move.rough && mixture.size() > 0;
  for (const int j : move.refitted) {
    mixture.lines.push_back(state.lines[j]->line);
    // Many lines that share a change each change little.
    examined.push_back(is_many(move.refitted.size()) ? state.lines[j]->examined : 0);
  }
  // An open background starts with a tenth of the rows, so that it has room to grow.
  const double foothold = local.draws.sum() / 10;
  if (move.open) mixture.background = *move.open ? Background{foothold, true} : Background();

  const bool whole = local.others.size() == 0 && local.size() == problem.sample.size();
  // The log likelihood and the prices of all that the move leaves alone.
  double rest = 0, rest_price = 0;
  if (!whole) {
    rest = state.log_likelihood + state.background.mass -
           select(state.log_intensity, region).dot(local.draws);
    for (const int j : replaced) rest += state.lines[j]->line.mass;
    rest_price = state.cost + state.log_likelihood - price_in(state, replaced) -
                 price_of(problem, state.background);
  }
  Membership membership = expect(local, mixture, problem.executor);
  const auto log_likelihood = [&] {
    return rest + log_likelihood_of(membership.log_intensity.dot(local.draws), mixture) +
           local.other_outliers * std::log(mixture.background.mass / state.background.mass);
  };
  // No price is negative. A line that has its shape gains less than this for each row from EM.
  constexpr double kMostGain = 0.5;
  const double most_cost = state.cost + move.most_loss;
  Outcome lost;
  lost.work = work_of(local, membership) / 4;
  if (!rough && !replaced.empty() &&
      rest_price - log_likelihood() - kMostGain * local.draws.sum() > most_cost)
    return lost;
  membership = fit_locally(problem, local, rough, mixture, std::move(membership));
  if (drop_starved(mixture, examined))
    membership = refine(local, {1, true}, problem.executor, mixture,
                        expect(local, mixture, problem.executor));

  outcome.log_likelihood = log_likelihood();
  outcome.work = lost.work = work_of(local, membership);
  outcome.cost = rest_price + price_of(problem, mixture.background) - outcome.log_likelihood;
  if (outcome.cost > most_cost) return lost;
  if (move.makes_exact && mixture.size() > 0 &&
      outcome.log_likelihood - state.log_likelihood <
          least_gain_of_exact(state.lines[replaced[0]]->line, mixture.lines[0]))
    return lost;
  outcome.lines = price_lines(problem, local, mixture, membership, examined);
  outcome.background = mixture.background;
  outcome.constraint = mixture.constraint;
  for (const auto& own : outcome.lines) outcome.cost += own->price;
  if (problem.score.is_measuring()) add_pairs(problem, state, most_cost, outcome);
  if (!(outcome.cost <= most_cost)) return lost;
  count_lines(state, region, membership, outcome);
  return outcome;
}

Candidate after(const State& state, const std::vector<const Outcome*>& outcomes) {
  const Outcome& first = *outcomes[0];
  Candidate next{{}, first.background, first.constraint, first.log_likelihood, first.cost};
  std::vector<bool> gone(state.lines.size(), false);
  for (const Outcome* outcome : outcomes) {
    for (const int j : outcome->replaced) gone[j] = true;
    next.lines.insert(next.lines.end(), outcome->lines.begin(), outcome->lines.end());
    if (outcome == &first || !outcome->background.open) continue;
    const double mass = next.background.mass + outcome->background.mass - state.background.mass;
    next.background = {std::max(mass, 1.0), true};
  }
  for (std::size_t j = 0; j < gone.size(); ++j) {
    if (!gone[j]) next.lines.push_back(state.lines[j]);
  }
  return next;
}

}  // namespace lineclust
