#include "core/search/starts.h"

#include "core/search/looks.h"
#include "core/search/moves.h"
#include "core/seeds/cuts.h"

namespace lineclust {
namespace {

/// No later start has more lines.
constexpr int kMostLines = 8;

/// All the rows, cut into k lines with no background.
struct Start {
  const char* name;
  Cut cut;
  Form form;
  int least;                              ///< k
  int most = 0;                           ///< k, where the rows fix it
  int (*lines)(const Sample&) = nullptr;  ///< that k
};

constexpr Start kStarts[] = {
    {"ranks", Cut::kRanks, Form::kShaped, 2},
    {"whitened", Cut::kWhitened, Form::kEllipse, 1},
    {"column", Cut::kColumn, Form::kShaped, 2},
    {"faces", Cut::kFaces, Form::kEllipse, 2},
    {"series", Cut::kRanks, Form::kShaped, kFirstLines + 1, 40, rows_at_a_level},
    {"levels", Cut::kColumn, Form::kShaped, kFirstLines + 1, kMostLines, count_levels},
};

void add_start(const Problem& problem, const Start& start, int k, Random& random, Moves& moves) {
  if (k < start.least || !problem.uses(start.name)) return;
  std::vector<Line> lines = cut_into(problem.sample, all_rows(problem.sample), problem.dim(), k,
                                     start.cut, start.form, random);
  if (!lines.empty())
    moves.push_back({{}, {}, std::move(lines), false, start.form != Form::kShaped});
}

Line line_for_all(const Problem& problem) {
  return new_line(problem.sample, all_rows(problem.sample), problem.dim(), Form::kEllipse);
}

void begin_with(const Problem& problem, const State& from, Moves moves, Ledger& ledger,
                Begun& begun) {
  const std::vector<Outcome> outcomes = ledger.try_all(problem, from, std::move(moves));
  if (!outcomes.empty()) begun.push_back(after(from, {outcomes.data()}));
}

/// The outcomes that are thin new lines and pay, in the order in which to take them.
Outcomes worth_peeling(const State& state, const std::vector<Outcome>& outcomes) {
  const double most_blur = bundle_blur(state);
  Outcomes gainful;
  for (const Outcome& outcome : outcomes) {
    if (outcome.cost < state.cost - kLeastGain && !outcome.claimed.empty() &&
        !is_thick(outcome.lines[0]->line) && outcome.lines[0]->line.blur() < most_blur)
      gainful.push_back(&outcome);
  }
  // Between the gain in all, which favours one band over several lines, and that for each row,
  // which favours a part of a line.
  const auto merit = [&](const Outcome* outcome) {
    return square(state.cost - outcome->cost) / size_of(outcome->claimed);
  };
  std::stable_sort(gainful.begin(), gainful.end(),
                   [&](const Outcome* a, const Outcome* b) { return merit(a) > merit(b); });
  return gainful;
}

}  // namespace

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

State one_line(const Problem& problem, const Constraint& constraint) {
  return settle(problem, {{unpriced(line_for_all(problem))}, {}, constraint}, 2, true);
}

Moves starts_with(const Problem& problem, int k, Random& random) {
  Moves moves;
  for (const Start& start : kStarts) {
    if (start.lines == nullptr) add_start(problem, start, k, random, moves);
  }
  // With no lines, each known class gets one through its own rows.
  if (k == 1 && problem.sample.known.size() > 0) moves.push_back({{}, {}, {}, false});
  return moves;
}

Begun first_starts(const Problem& problem, const State& empty, Random& random, Ledger& ledger) {
  Begun begun;
  for (int k = 1; k <= kFirstLines; ++k)
    begin_with(problem, empty, starts_with(problem, k, random), ledger, begun);
  Moves fixed;
  for (const Start& start : kStarts) {
    const int k = start.lines != nullptr ? start.lines(problem.sample) : 0;
    if (k <= start.most) add_start(problem, start, k, random, fixed);
  }
  begin_with(problem, empty, std::move(fixed), ledger, begun);

  // One line along a column is round in the scaled columns, and may point anywhere.
  const bool round = is_round(line_for_all(problem));
  if (round && problem.sample.known.size() == 0 && problem.uses("round")) {
    const State one = one_line(problem, empty.constraint);
    begin_with(problem, one, variants(problem, one, 0), ledger, begun);
  }
  return begun;
}

void add_larger_starts(const Problem& problem, const State& empty, bool settled, Random& random,
                       Ledger& ledger, Begun& begun) {
  const int least = std::max(kFirstLines, settled ? ledger.cheapest().k() : 0) + 1;
  for (int k = least; k <= kMostLines && problem.uses("larger"); ++k) {
    // An unsettled answer always gets the first of these, however few its lines.
    const int ahead = k - ledger.cheapest().k();
    const bool worth = settled ? ahead <= 1 : ahead <= 2 || k == least;
    if (!worth || ledger.is_spent(problem.sample)) return;
    begin_with(problem, empty, starts_with(problem, k, random), ledger, begun);
  }
}

std::vector<State> fresh_starts(const Problem& problem, int k, Random& random, Ledger& ledger) {
  if (k > kMostLines || ledger.is_spent(problem.sample) || !problem.uses("fresh")) return {};
  const State empty = empty_state(problem);
  std::vector<State> states;
  for (const Outcome& start : ledger.try_all(problem, empty, starts_with(problem, k, random))) {
    if (start.k == k && !start.hollow && states.size() < 2)
      states.push_back(settle(problem, after(empty, {&start}), 2, true));
  }
  return states;
}

std::optional<State> peel(const Problem& problem, const Candidate& from, bool may_defer,
                          Random& random, Ledger& ledger) {
  if (!problem.uses("peel")) return std::nullopt;
  const ParameterScore score;
  const Problem plain{{problem.options, score, problem.executor}, problem.sample};
  State state = settle(plain, from, 1);
  int rounds = 0;
  for (; rounds < kMostRounds && !ledger.is_spent(problem.sample); ++rounds) {
    Round round{plain, state, {}};
    for (const auto& own : state.lines) round.fresh.push_back(may_hide_lines(own->line));
    Ledger own;
    const std::vector<Outcome> outcomes = own.try_all(plain, state, births(round, random));
    const Outcomes gainful = worth_peeling(state, outcomes);
    ledger.work += own.work;
    if (gainful.empty()) break;
    state = advance(plain, state, compatible(plain, state, gainful), 1);
    ledger.work += state.work;
    if (may_defer && is_crowded(state, problem.sample)) return state;
  }
  // It leads nowhere if it is no better, by its own measure, than the answer so far.
  if (rounds == 0 || state.cost > settle(plain, ledger.cheapest(), 0).cost + kNearMiss)
    return std::nullopt;
  state = settle(problem, state, 1);
  state.strays_searched = true;
  return state;
}

bool is_crowded(const Candidate& candidate, const Sample& sample) {
  constexpr double kFewRows = 20;
  const std::size_t size = candidate.lines.size();
  return is_many(size * 2 / 3) &&
         sample.total < kFewRows * size * (candidate.lines[0]->line.dim() + 1);
}

std::vector<std::string> names_of_starts() {
  std::vector<std::string> names{"peel", "round", "larger", "fresh"};
  for (const Start& start : kStarts) names.emplace_back(start.name);
  return names;
}

}  // namespace lineclust
