#include "core/search/moves.h"

#include "core/model/flat_type.h"
#include "core/search/looks.h"
#include "core/seeds/cuts.h"
#include "core/seeds/faces.h"

namespace lineclust {
namespace {

/// Two lines touch if they come within so many noise levels of each other.
constexpr double kTouching = 5;

bool may_open(const Problem& problem, const State& state) {
  return !state.background.open && problem.options.outliers != Outliers::kNo;
}

/// The rows that some lines hold more than faintly.
Share firm_rows(const State& state, const std::vector<int>& lines) {
  Share all;
  for (const int j : lines) {
    const Share& share = state.shares[j];
    const RowList kept = rows_above(share.probability, kFaintMember);
    all = all + Share{select(share.rows, kept), select(share.probability, kept)};
  }
  return all;
}

/// The few neighbours that come first by some measure.
std::vector<Neighbour> first_few(std::vector<Neighbour> neighbours, double Neighbour::*measure) {
  constexpr std::size_t kFew = 3;
  std::stable_sort(neighbours.begin(), neighbours.end(),
                   [&](const Neighbour& a, const Neighbour& b) { return a.*measure < b.*measure; });
  neighbours.resize(std::min(neighbours.size(), kFew));
  return neighbours;
}

/// Up to k lines in place of some.
void add_cut(const Round& round, std::vector<int> removed, int k, Cut cut, Form form,
             Random& random, Moves& moves) {
  const Share share = firm_rows(round.state, removed);
  std::vector<Line> lines =
      cut_into(round.problem.sample, share, round.problem.dim(), k, cut, form, random);
  if (lines.size() > 1)
    moves.push_back({std::move(removed), {}, std::move(lines), {}, form != Form::kShaped});
}

/// A line along a column is round once the columns are scaled, and may point anywhere. So if the
/// last move adds a round line, whose rows are even in a column, it is also tried with that exact.
void add_level_form(const Problem& problem, const RowList& rows, Moves& moves) {
  const Line& line = moves.back().added[0];
  if (other_pivots(line, problem.frame()).empty() || problem.options.parallel || !is_round(line) ||
      !problem.uses("round"))
    return;
  const Matrix points = select_rows(problem.sample.points, rows);
  const Vector kurtosis = kurtoses(points.rowwise() - points.colwise().mean());
  Index column = 0;
  if (kurtosis.minCoeff(&column) > kFlatKurtosis) return;
  Move move = moves.back();
  move.added[0].simplify(Form::kBand);
  move.added[0].pivot = static_cast<int>(column);
  move.rough = true;
  moves.push_back(std::move(move));
}

/// The neighbours that line j might be one with. A pair of fresh lines is left to the later.
std::vector<Neighbour> partners(const Round& round, int j) {
  const State& state = round.state;
  std::vector<Neighbour> chosen;
  for (const Neighbour& other : first_few(state.neighbours[j], &Neighbour::thickening)) {
    const auto theirs = first_few(state.neighbours[other.line], &Neighbour::thickening);
    const bool mutual =
        std::any_of(theirs.begin(), theirs.end(), [&](const Neighbour& n) { return n.line == j; });
    if (!round.must_split && !(mutual && round.fresh[other.line] && other.line > j))
      chosen.push_back(other);
  }
  return chosen;
}

template <Cut cut, Form form>
void split(const Round& round, int j, Random& random, Moves& moves) {
  if (round.must_split || !is_even_band(*round.state.lines[j]))
    add_cut(round, {j}, 2, cut, form, random, moves);
}

void merge(const Round& round, int j, Random& /*random*/, Moves& moves) {
  const State& state = round.state;
  for (const Neighbour& other : partners(round, j)) {
    const bool even = is_even_band(*state.lines[j]) && is_even_band(*state.lines[other.line]);
    const bool distinct = other.thickening > 1 && (other.distance > kTouching || even);
    if (distinct && is_many(state.lines.size())) continue;
    const Share both = firm_rows(state, {j, other.line});
    if (both.rows.empty()) continue;
    const Line line = new_line(round.problem.sample, both, round.problem.dim(), Form::kShaped);
    moves.push_back({{j, other.line}, {}, {line}, {}, false});
    add_level_form(round.problem, both.rows, moves);
  }
}

void remove(const Round& round, int j, Random& /*random*/, Moves& moves) {
  // An even band stays if it has this many rows, and others claim under this share of them. A
  // neighbour with so many times the rows would hardly change.
  constexpr double kFirm = 30, kShared = 0.2, kFarLarger = 30;
  const State& state = round.state;
  const Priced& own = *state.lines[j];
  const bool firm = is_even_band(own) && own.line.count >= kFirm && own.footprint.doubt <= kShared;
  if (firm || own.line.known > 0 || round.must_split) return;
  Move move{{j}, {}, {}, {}};
  for (const Neighbour& other : first_few(state.neighbours[j], &Neighbour::distance)) {
    const double count = state.lines[other.line]->line.count;
    if (other.distance < kTouching && count < kFarLarger * own.line.count)
      move.refitted.push_back(other.line);
  }
  if (state.lines.size() > 1 || state.background.open) moves.push_back(move);
  move.open = true;
  if (may_open(round.problem, state)) moves.push_back(move);
}

void vary(const Round& round, int j, Random& /*random*/, Moves& moves) {
  for (Move& move : variants(round.problem, round.state, j)) moves.push_back(std::move(move));
}

/// Line j and those that lie close beside it, ascending. Empty unless j passes the `test`, and is
/// the largest of them that does.
std::vector<int> bundle_around(const State& state, int j, decltype(is_patterned)& test) {
  // One line for two halves of a band is twice as thick as they are.
  constexpr double kBeside = 1.1;
  const auto rank = [&](int line) {
    const Priced& own = *state.lines[line];
    return std::tuple(test(own, state.lines.size()), own.line.count, line);
  };
  if (!std::get<0>(rank(j))) return {};
  std::vector<int> bundle{j};
  for (std::size_t i = 0; i < bundle.size(); ++i) {
    for (const Neighbour& other : state.neighbours[bundle[i]]) {
      if (other.thickening > kBeside || std::count(bundle.begin(), bundle.end(), other.line) > 0)
        continue;
      if (rank(other.line) > rank(j)) return {};
      bundle.push_back(other.line);
    }
  }
  std::sort(bundle.begin(), bundle.end());
  return bundle;
}

void layers(const Round& round, int j, Random& random, Moves& moves) {
  constexpr double kMostLayers = 24, kRowsPerTerm = 4;
  const std::vector<int> bundle = bundle_around(round.state, j, is_layered);
  double rows = 0;
  for (const int line : bundle) rows += round.state.lines[line]->line.count;
  const double most = std::min(kMostLayers, rows / kRowsPerTerm / (round.problem.dim() + 1));
  if (most >= 2)
    add_cut(round, bundle, static_cast<int>(most), Cut::kLayers, Form::kShaped, random, moves);
}

void inside(const Round& round, int j, Random& /*random*/, Moves& moves) {
  const std::vector<int> bundle = bundle_around(round.state, j, is_patterned);
  if (round.problem.inside == nullptr || bundle.empty()) return;
  std::vector<Line> lines = round.problem.inside(round.problem, firm_rows(round.state, bundle));
  if (lines.size() > 1) moves.push_back({bundle, {}, std::move(lines), {}, false});
}

void bear(const Round& round, int /*j*/, Random& random, Moves& moves) {
  for (Move& move : births(round, random)) moves.push_back(std::move(move));
}

void switch_background(const Round& round, int /*j*/, Random& /*random*/, Moves& moves) {
  const State& state = round.state;
  const bool open = state.background.open;
  if (state.lines.empty() || (!open && !may_open(round.problem, state))) return;
  std::vector<int> all(state.lines.size());
  std::iota(all.begin(), all.end(), 0);
  moves.push_back({{}, all, {}, !open});
}

struct Kind {
  const char* name;
  Stage stage;
  bool by_line;  ///< whether it is proposed for each line, or once
  void (*add)(const Round& round, int j, Random& random, Moves& moves);
};

constexpr Kind kMoves[] = {
    {"split_across", Stage::kEachRound, true, split<Cut::kAcross, Form::kBand>},
    {"split_along", Stage::kEachRound, true, split<Cut::kAlong, Form::kEllipse>},
    {"vary", Stage::kEachRound, true, vary},
    {"remove", Stage::kEachRound, true, remove},
    {"merge", Stage::kEachRound, true, merge},
    {"births", Stage::kEachRound, false, bear},
    {"background", Stage::kStalled, false, switch_background},
    {"layers", Stage::kStalled, true, layers},
    {"inside", Stage::kBest, true, inside},
};

/// The rows in the background or the fringe of a line, and those in a thick one. They are searched
/// apart, because the second may outnumber the first by far.
std::array<RowList, 2> unexplained(const Round& round, Random& random) {
  constexpr double kFringe = 2.5;
  const Sample& sample = round.problem.sample;
  const State& state = round.state;
  const double far_thicker = bundle_blur(state);
  Vector stray = state.outlier, hidden = Vector::Zero(sample.size());
  for (int j = 0; j < static_cast<int>(state.lines.size()); ++j) {
    const Line& line = state.lines[j]->line;
    const Share share = firm_rows(state, {j});
    const Vector distances =
        line.squared_distances(line.place(sample.take(share.rows), *sample.frame));
    const double limit = square(std::sqrt(line.codim() - 1.0) + kFringe);
    const bool broad = round.fresh[j] && (is_thick(line) || line.blur() > far_thicker);
    for (Index i = 0; i < size_of(share.rows); ++i) {
      const bool far = line.clutter || distances[i] > limit;
      if (far || broad) (far ? stray : hidden)[share.rows[i]] += share.probability[i];
    }
  }
  std::array<RowList, 2> pools;
  for (Index i = 0; i < sample.size(); ++i) {
    const double chance = random.uniform();
    if (chance < stray[i] + hidden[i]) pools[chance >= stray[i]].push_back(i);
  }
  return pools;
}

}  // namespace

Moves propose(const Round& round, Stage stage, Random& random) {
  const auto lines = static_cast<int>(round.fresh.size());
  std::vector<Moves> by_line(lines + 1);
  const std::uint64_t stream = random.next();
  const auto add_kinds = [&](int j) {
    Random own(Random(stream + j).next());
    for (const Kind& kind : kMoves) {
      if (kind.stage == stage && kind.by_line == (j < lines) && round.problem.uses(kind.name))
        kind.add(round, j, own, by_line[j]);
    }
  };
  round.problem.executor.for_each(lines, [&](Index j, int) {
    if (round.fresh[j] || stage != Stage::kEachRound) add_kinds(static_cast<int>(j));
  });
  add_kinds(lines);
  Moves moves;
  for (Moves& some : by_line) std::move(some.begin(), some.end(), std::back_inserter(moves));
  return moves;
}

Moves variants(const Problem& problem, const State& state, int j) {
  const Line& line = state.lines[j]->line;
  const bool limited = problem.options.max_sigma < kInfinity;
  Moves moves;
  if (!is_thick(line) && line.growth.rate == 0 && !line.clutter && line.pivot < 0) return moves;
  // A cloud has no exact column, and would escape a constraint.
  const bool cloud = is_round(line) && line.pivot < 0 && !state.constraint.any();
  if ((line.clutter || cloud) && line.has_ends() && line.known == 0 &&
      problem.options.outliers != Outliers::kNo && !limited) {
    moves.push_back({{j}, {}, {line}, {}, false});
    moves.back().added[0].clutter = !line.clutter;
  }
  if (state.constraint.parallel || (line.clutter && limited)) return moves;
  for (const int pivot : other_pivots(line, problem.frame())) {
    Move& move = moves.emplace_back(Move{{j}, {}, {line}, {}});
    move.added[0].simplify(Form::kBand);
    move.added[0].pivot = pivot;
    move.added[0].clutter = false;
    move.makes_exact = pivot >= 0 && line.pivot < 0;
  }
  return moves;
}

Moves births(const Round& round, Random& random) {
  const Problem& problem = round.problem;
  Moves moves;
  const auto add = [&](const RowList& rows, bool rough) {
    const Line line = new_line(problem.sample, in_full(rows), problem.dim(), Form::kEllipse);
    moves.push_back({{}, {}, {line}, {}, rough});
  };
  std::array<RowList, 2> pools = unexplained(round, random);
  if (round.state.strays_searched && !round.must_split) pools[0].clear();
  for (const RowList& pool : pools) {
    for (const Seed& seed :
         heavy_faces(problem.sample, problem.dim(), pool, random, problem.executor))
      add(seed.rows, !seed.faint);
  }
  if (size_of(pools[0]) > problem.dim() + 1) {
    add(pools[0], true);
    add_level_form(problem, pools[0], moves);
  }
  return moves;
}

std::vector<std::string> names_of_moves() {
  std::vector<std::string> names;
  for (const Kind& kind : kMoves) names.emplace_back(kind.name);
  return names;
}

}  // namespace lineclust
