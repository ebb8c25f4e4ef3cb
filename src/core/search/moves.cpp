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

/// The same move, whose line starts afresh with this column exact, or with none.
Move with_pivot(Move move, int pivot) {
  Line& line = move.added[0];
  line.simplify(Form::kBand);
  line.pivot = pivot;
  line.clutter = false;
  move.rough = true;
  return move;
}

/// Under a limit on the noise, that limit says what is clutter.
bool may_be_clutter(const Problem& problem, const Line& line) {
  return line.has_ends() && line.known == 0 && problem.options.outliers != Outliers::kNo &&
         problem.options.max_sigma == kInfinity;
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

/// Completes a move with one shape for these rows. If that is round it may be a line along a
/// column, which points anywhere once the columns are scaled; or clutter, with a line in it.
void add_whole(const Round& round, Move whole, const Share& share, Random& random, Moves& moves) {
  const Problem& problem = round.problem;
  const RowList rows = select(share.rows, rows_above(share.probability, 0.5));
  if (size_of(rows) <= problem.dim() + 1) return;
  whole.added = {new_line(problem.sample, share, problem.dim(), Form::kEllipse)};
  // One line that stays one is left to variants().
  const bool is_new = whole.removed.size() != 1 || whole.open;
  if (is_new) moves.push_back(whole);
  if (!is_round(whole.added[0]) || round.state.constraint.any()) return;
  const Matrix points = select_rows(problem.sample.points, rows);
  Index column = 0;
  if (is_new && !other_pivots(whole.added[0], problem.frame()).empty() &&
      kurtoses(points.rowwise() - points.colwise().mean()).minCoeff(&column) <= kFlatKurtosis)
    moves.push_back(with_pivot(whole, static_cast<int>(column)));
  if (!may_be_clutter(problem, whole.added[0])) return;
  whole.added[0].clutter = true;
  moves.push_back(whole);
  const std::vector<Seed> seeds =
      heavy_faces(problem.sample, problem.dim(), rows, random, problem.executor);
  if (seeds.empty()) return;
  whole.added.push_back(
      new_line(problem.sample, in_full(seeds[0].rows), problem.dim(), Form::kEllipse));
  moves.push_back(std::move(whole));
}

/// All the round lines may be one thing that no single step leads to. So may all the thick ones,
/// with the outliers.
void gather(const Round& round, int /*j*/, Random& random, Moves& moves) {
  constexpr double kManyRows = 0.05;
  const State& state = round.state;
  Move cloud, all{{}, {}, {}, false};
  for (int j = 0; j < static_cast<int>(state.lines.size()); ++j) {
    const Line& line = state.lines[j]->line;
    if (is_round(line) && line.known == 0) cloud.removed.push_back(j);
    (is_thick(line) && line.known == 0 ? all.removed : all.refitted).push_back(j);
  }
  add_whole(round, cloud, firm_rows(state, cloud.removed), random, moves);
  const bool adds_rows = state.background.mass > kManyRows * round.problem.sample.total_draws ||
                         all.removed.size() > std::max<std::size_t>(cloud.removed.size(), 1);
  // With no line left it would be the first of the starts.
  if (!adds_rows || all.refitted.empty() || is_many(all.refitted.size())) return;
  const RowList strays = rows_above(state.outlier, kFaintMember);
  const Share share = firm_rows(state, all.removed) + Share{strays, select(state.outlier, strays)};
  add_whole(round, all, share, random, moves);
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
    {"gather", Stage::kStalled, false, gather},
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
  if ((line.clutter || cloud) && may_be_clutter(problem, line)) {
    moves.push_back({{j}, {}, {line}, {}, false});
    moves.back().added[0].clutter = !line.clutter;
  }
  if (state.constraint.parallel || (line.clutter && limited)) return moves;
  for (const int pivot : other_pivots(line, problem.frame())) {
    moves.push_back(with_pivot({{j}, {}, {line}, {}}, pivot));
    moves.back().makes_exact = pivot >= 0 && line.pivot < 0;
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
  if (size_of(pools[0]) > problem.dim() + 1) add(pools[0], true);
  return moves;
}

std::vector<std::string> names_of_moves() {
  std::vector<std::string> names;
  for (const Kind& kind : kMoves) names.emplace_back(kind.name);
  return names;
}

}  // namespace lineclust
