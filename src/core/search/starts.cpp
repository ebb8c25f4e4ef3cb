#include "core/search/starts.h"

#include "core/search/looks.h"
#include "core/search/moves.h"
#include "core/seeds/cuts.h"

namespace lineclust {
namespace {

/// All the rows, cut into k lines.
struct Start {
  const char* name;
  Cut cut;
  Form form;
  bool open;  ///< whether there is a background
  int least;  ///< k
};

constexpr Start kStarts[] = {
    {"ranks", Cut::kRanks, Form::kShaped, false, 2},
    {"clumps", Cut::kClumps, Form::kEllipse, false, 1},
    {"across", Cut::kAcross, Form::kBand, false, 2},
    {"faces", Cut::kFaces, Form::kEllipse, false, 2},
    {"face_bands", Cut::kFaces, Form::kBand, false, 2},
    {"open_faces", Cut::kFaces, Form::kEllipse, true, 1},
};

/// The first starts have up to so many lines, and further ones up to so many.
constexpr int kFirstLines = 3, kMostLines = 8;

Share all_rows(const Sample& sample) {
  return {row_range(sample.size()), Vector::Ones(sample.size())};
}

void add_start(const Problem& problem, const Start& start, int k, Random& random, Moves& moves) {
  std::vector<Line> lines = cut_into(problem.sample, all_rows(problem.sample), problem.dim(), k,
                                     start.cut, start.form, random);
  if (!lines.empty())
    moves.push_back({{}, {}, std::move(lines), start.open, start.form != Form::kShaped});
}

/// Where several rows share each value of a column, as at the times of a panel: a line for each.
Moves series(const Problem& problem, Random& random) {
  constexpr int kMostSeries = 40;
  const int k = rows_at_a_level(problem.sample);
  Moves moves;
  if (k > kFirstLines && k <= kMostSeries) add_start(problem, kStarts[0], k, random, moves);
  return moves;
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

Moves starts_with(const Problem& problem, int k, Random& random) {
  Moves moves;
  for (const Start& start : kStarts) {
    if (k >= start.least && problem.uses(start.name)) add_start(problem, start, k, random, moves);
  }
  // With no lines, each known class gets one through its own rows.
  if (k == 1 && problem.sample.known.size() > 0) moves.push_back({{}, {}, {}, false});
  return moves;
}

Begun first_starts(const Problem& problem, const State& empty, Random& random, Ledger& ledger) {
  Begun begun;
  for (int k = 1; k <= kFirstLines; ++k)
    begin_with(problem, empty, starts_with(problem, k, random), ledger, begun);
  if (problem.uses("series")) begin_with(problem, empty, series(problem, random), ledger, begun);

  // One line along a column is round in the scaled columns, and may point anywhere.
  const Line line =
      new_line(problem.sample, all_rows(problem.sample), problem.dim(), Form::kEllipse);
  if (may_hide_lines(line) && problem.sample.known.size() == 0 && problem.uses("round")) {
    const State one = settle(problem, {{unpriced(line)}, {}, empty.constraint}, 1, true);
    begin_with(problem, one, variants(problem, one, 0), ledger, begun);
  }
  return begun;
}

void add_larger_starts(const Problem& problem, const State& empty, bool settled, Random& random,
                       Ledger& ledger, Begun& begun) {
  const int least = std::max(kFirstLines, settled ? ledger.cheapest().k() : 0) + 1;
  for (int k = least; k <= kMostLines && problem.uses("larger"); ++k) {
    if (k > ledger.cheapest().k() + (settled ? 1 : 2) || ledger.is_spent(problem.sample)) return;
    begin_with(problem, empty, starts_with(problem, k, random), ledger, begun);
  }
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
  std::vector<std::string> names{"peel", "series", "round", "larger"};
  for (const Start& start : kStarts) names.emplace_back(start.name);
  return names;
}

}  // namespace lineclust
