#include "core/search/search.h"

namespace lineclust {
namespace {

/// Further climbs start from candidates within this cost, for each row, of the best.
constexpr double kPromising = 0.3;

State empty_state(const Problem& problem) {
  const Options& options = problem.options;
  Candidate empty;
  empty.background = {problem.sample.total_draws, true};
  empty.constraint.parallel = options.parallel;
  empty.constraint.directed = options.direction.size() > 0;
  empty.constraint.free_point = options.through == Through::kEstimated;
  if (options.through == Through::kGiven) {
    const Frame& frame = problem.frame();
    empty.constraint.point =
        frame.metric *
        Vector(frame.to_standard(options.point.transpose()).row(0).head(frame.kept()));
  }
  return settle(problem, empty, 0);
}

/// Whether many rows are outliers, or in components that may hide lines.
bool leaves_many(const Candidate& candidate, const Sample& sample) {
  constexpr double kManyRows = 0.1;
  double mass = candidate.background.mass;
  for (const auto& own : candidate.lines) mass += may_hide_lines(own->line) * own->line.mass;
  return mass > kManyRows * sample.total_draws;
}

void climb_from(const Problem& problem, State start, bool combed, Random& random, Ledger& ledger) {
  ledger.offer(problem, start);
  climb(problem, std::move(start), {}, random, ledger, combed);
}

/// All the rows as one line of each kind. Along a column it is round, and may point anywhere.
void try_one_line(const Problem& problem, Candidate one, Ledger& ledger,
                  std::vector<Candidate>& begun) {
  const Index n = problem.sample.size();
  const auto own = std::make_shared<Priced>();
  own->line =
      plain_line(problem.sample, {row_range(n), Vector::Ones(n)}, problem.dim(), Form::kEllipse);
  if (!may_hide_lines(own->line)) return;
  one.lines = {own};
  one.background = {};
  const State state = settle(problem, one, 1, true);
  const std::vector<Outcome> outcomes =
      try_all(problem, state, variants(problem, state, 0), ledger);
  if (!outcomes.empty()) begun.push_back(after(state, {outcomes.data()}));
}

/// Whether a line is as the model would have it.
bool is_plain(const Line& line) {
  return line.tails == kInfinity && !line.wander.any() && !is_thick(line);
}

/// Whether such lines hold most of the rows.
bool is_mostly_plain(const Candidate& candidate, const Sample& sample) {
  double mass = 0;
  for (const auto& own : candidate.lines) mass += is_plain(own->line) * own->line.mass;
  return 3 * mass > 2 * sample.total_draws;
}

/// Whether all its lines are plain, and have been examined.
bool is_clean(const Candidate& candidate) {
  return std::all_of(candidate.lines.begin(), candidate.lines.end(),
                     [](const auto& own) { return is_plain(own->line) && !is_fresh(*own); });
}

/// Climbs from the two cheapest starts, if they are promising.
void climb_from_best(const Problem& problem, std::vector<Candidate> begun, Random& random,
                     Ledger& ledger) {
  std::stable_sort(begun.begin(), begun.end(),
                   [](const Candidate& a, const Candidate& b) { return a.cost < b.cost; });
  for (std::size_t i = 0; i < std::min<std::size_t>(begun.size(), 2); ++i) {
    if (i > 0 && begun[i].cost > ledger.cheapest().cost + kPromising * problem.sample.total) break;
    climb_from(problem, settle(problem, begun[i], 2), false, random, ledger);
  }
}

/// `last` says whether no more rows will follow. Says whether many small lines wait for those.
bool search_from_starts(const Problem& problem, bool last, Random& random, Ledger& ledger) {
  // Starts go up to this many lines while those pay, and one has two fewer in any case.
  constexpr int kLeastStartLines = 3, kMostStartLines = 8;
  const State empty = empty_state(problem);
  const bool classes = problem.sample.known.size() > 0;
  if (!classes) ledger.offer(problem, empty);
  std::vector<Candidate> begun;
  const auto begin_with = [&](Moves moves) {
    const auto outcomes = try_all(problem, empty, std::move(moves), ledger);
    if (!outcomes.empty()) begun.push_back(after(empty, {outcomes.data()}));
  };
  const auto begin = [&](int k, bool again) {
    if (k <= 2 || !ledger.is_spent(problem.sample)) begin_with(starts(problem, k, again, random));
  };
  const auto pays = [&](int k) {
    return k <= kLeastStartLines || ledger.best.empty() || ledger.cheapest().k() + 2 >= k;
  };
  for (int k = 1; k <= kLeastStartLines; ++k) begin(k, false);
  begin_with(series(problem, random));
  if (!classes) try_one_line(problem, empty, ledger, begun);
  auto peeled = peel(problem, classes ? ledger.cheapest() : empty, !last, random, ledger);
  if (peeled && !last && is_crowded(*peeled, problem.sample)) return true;

  // Plain lines that explain the rows need no further starts.
  const auto is_settled = [&] { return is_mostly_plain(ledger.cheapest(), problem.sample); };
  if (peeled && peeled->cost < ledger.cheapest().cost) {
    climb_from(problem, *std::exchange(peeled, {}), true, random, ledger);
  } else if (is_settled()) {
    climb_from(problem, settle(problem, ledger.cheapest(), 2), false, random, ledger);
  }
  if (is_settled()) {
    // A runner-up, for the table of each k's probability.
    const int more = ledger.cheapest().k() + 1;
    if (more > kLeastStartLines && more <= kMostStartLines) begin(more, false);
    if (is_settled()) return false;
  }

  for (int k = kLeastStartLines + 1; k <= kMostStartLines; ++k) {
    if (pays(k) || k == kMostStartLines - 2) begin(k, false);
  }
  climb_from_best(problem, std::exchange(begun, {}), random, ledger);
  if (peeled) climb_from(problem, std::move(*peeled), true, random, ledger);

  // What so few rows leave to the background is better sought among more.
  const bool hidden = 2 * ledger.cheapest().background.mass > problem.sample.total_draws;
  if (is_clean(ledger.cheapest()) || (hidden && !last)) return false;
  for (int k = 2; k <= kMostStartLines && pays(k - 1); ++k) begin(k, true);
  climb_from_best(problem, std::move(begun), random, ledger);
  return false;
}

/// Whether more rows could show more: a line that is faint, or the parts of one that is small.
bool wants_more_rows(const Candidate& best, const Sample& sample) {
  double unsure = best.background.mass * sample.total / sample.total_draws;
  for (const auto& own : best.lines) {
    if (own->line.clutter || own->line.count < enough_rows(own->line) / 3)
      unsure += own->line.count;
  }
  return 20 * unsure > sample.total || sample.frame->max_gap < kInfinity;
}

}  // namespace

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

Found search(const Table& table, const Table& rows, const Frame& frame, const Options& options,
             const Score& score, Random& random, const Executor& executor, const Progress& progress,
             const Ledger& blank) {
  constexpr Index kGrowth = 5, kMostRows = 200000;
  // The search itself draws from a stream of its own, so that it is the same for the same sample.
  Random own(0);
  Sample whole = search_sample(rows, frame);
  const auto next_sample = [&](Index size) {
    return 2 * whole.size() > 3 * size ? whole.thinned(size) : whole;
  };
  // A regression on many terms needs more rows to show anything.
  Index size = std::max(kFirstRows, kFirstRows * options.dim() / 8), drawn = kSearchRows;
  Found found{next_sample(size), blank, {}};
  progress(found.sample.size(), 0);
  bool deferred = search_from_starts({found.sample, options, score, executor},
                                     found.sample.size() == whole.size(), own, found.ledger);
  found.first = found.ledger;
  const auto is_last = [&] {
    return found.sample.size() == whole.size() && drawn >= std::min(table.size(), kMostRows);
  };
  while (!is_last()) {
    if (found.sample.size() == whole.size()) {
      if (!deferred && !wants_more_rows(found.ledger.cheapest(), found.sample)) break;
      drawn = 2 * table.size() > 3 * kGrowth * drawn ? kGrowth * drawn : table.size();
      whole =
          search_sample(distinct_rows(draw_rows(table, std::min(drawn, kMostRows), random)), frame);
      size = whole.size();
    }
    size *= kGrowth;
    const Ledger before = std::exchange(found.ledger, blank);
    found.sample = next_sample(size);
    const Problem problem{found.sample, options, score, executor};
    const int k = before.cheapest().k();
    progress(found.sample.size(), k);
    if (found.sample.known.size() == 0) found.ledger.offer(problem, empty_state(problem));
    std::vector<const Candidate*> rivals;
    for (const auto& [other, candidate] : before.best) {
      if (std::abs(other - k) <= (k <= kFewLines)) rivals.push_back(&candidate);
    }
    std::vector<State> states(rivals.size());
    executor.for_each(static_cast<Index>(rivals.size()),
                      [&](Index i, int) { states[i] = carry_over(problem, *rivals[i]); });
    for (const State& state : states) found.ledger.offer(problem, state);
    const auto best =
        std::min_element(states.begin(), states.end(),
                         [](const State& a, const State& b) { return a.cost < b.cost; });
    if (!deferred && best->outlier.sum() < 1 && is_clean(*best)) continue;
    const bool combed = deferred || leaves_many(*best, found.sample);
    const bool afresh = deferred && found.sample.known.size() == 0;
    std::optional<State> peeled;
    if (combed)
      peeled = peel(problem, afresh ? empty_state(problem) : *best, !is_last(), own, found.ledger);
    deferred = peeled && !is_last() && is_crowded(*peeled, found.sample);
    if (deferred) continue;
    if (peeled) climb_from(problem, std::move(*peeled), true, own, found.ledger);
    if (best->cost < found.ledger.cheapest().cost + kPromising * problem.sample.total)
      climb(problem, std::move(*best), {}, own, found.ledger, combed);
  }
  return found;
}

}  // namespace lineclust
