#include "core/search/proposals.h"

#include "core/search/faces.h"
#include "core/search/partitions.h"

namespace lineclust {
namespace {

/// Two lines touch if they come within so many noise levels of each other.
constexpr double kTouching = 5;

/// An even band of normal noise holds nothing to split.
bool is_even_band(const Priced& own) {
  constexpr double kFlatTopped = 0.8;
  const Line& line = own.line;
  return line.has_ends() && !is_thick(line) && line.tails == kInfinity && line.growth.rate == 0 &&
         !line.wander.any() && own.footprint.peakedness > kFlatTopped && is_evenly_spread(line);
}

bool may_open(const Problem& problem, const State& state) {
  return !state.background.open && problem.options.outliers != Outliers::kNo;
}

Share firm_part(const Share& share) {
  const RowList kept = rows_above(share.probability, kFaintMember);
  return {select(share.rows, kept), select(share.probability, kept)};
}

/// The few neighbours that come first by some measure.
std::vector<Neighbour> first_few(std::vector<Neighbour> neighbours, double Neighbour::*measure) {
  constexpr std::size_t kFew = 3;
  std::stable_sort(neighbours.begin(), neighbours.end(),
                   [&](const Neighbour& a, const Neighbour& b) { return a.*measure < b.*measure; });
  neighbours.resize(std::min(neighbours.size(), kFew));
  return neighbours;
}

void add_cut(const Problem& problem, std::vector<int> removed, const Share& share, Cut cut,
             Random& random, Moves& moves) {
  const bool rough = cut != Cut::kBeside && cut != Cut::kRanks,
             band = cut == Cut::kAcross || cut == Cut::kCross;
  const Form form = rough ? (band ? Form::kBand : Form::kEllipse) : Form::kShaped;
  std::vector<Line> lines = cut_into(problem, share, 2, cut, form, random);
  if (lines.size() == 2) moves.push_back({std::move(removed), {}, std::move(lines), {}, rough});
}

void add_removal(const Problem& problem, const State& state, int j, Moves& moves) {
  // A neighbour with so many times the rows would hardly change.
  constexpr double kFarLarger = 30;
  const Line& line = state.lines[j]->line;
  if (line.known > 0) return;
  Move move{{j}, {}, {}, {}};
  for (const Neighbour& other : first_few(state.neighbours[j], &Neighbour::distance)) {
    if (other.distance < kTouching && state.lines[other.line]->line.count < kFarLarger * line.count)
      move.refitted.push_back(other.line);
  }
  if (state.lines.size() > 1 || state.background.open) moves.push_back(move);
  move.open = true;
  if (may_open(problem, state)) moves.push_back(move);
}

/// The rows in the background or the fringe of a line, and those in a thick one. They are searched
/// apart, because the second may outnumber the first by far.
std::array<RowList, 2> unexplained(const Problem& problem, const State& state,
                                   const std::vector<bool>& fresh, Random& random) {
  constexpr double kFringe = 2.5;
  const Sample& sample = problem.sample;
  const double far_thicker = bundle_blur(state);
  Vector stray = state.outlier, hidden = Vector::Zero(sample.size());
  for (std::size_t j = 0; j < state.lines.size(); ++j) {
    const Line& line = state.lines[j]->line;
    const Share share = firm_part(state.shares[j]);
    const Placement placement = line.place(sample.take(share.rows), problem.frame());
    const double limit = square(std::sqrt(line.codim() - 1.0) + kFringe);
    const bool broad = fresh[j] && (is_thick(line) || line.blur() > far_thicker);
    for (Index i = 0; i < size_of(share.rows); ++i) {
      const double variance =
          placement.variances.size() > 0 ? placement.variances[i] : square(line.sigma);
      const bool far = line.clutter || placement.squares[i] > limit * variance;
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

double bundle_blur(const Candidate& candidate) {
  constexpr double kBundle = 10;
  Vector blurs(candidate.lines.size());
  for (Index j = 0; j < blurs.size(); ++j) blurs[j] = candidate.lines[j]->line.blur();
  return blurs.size() > kFewLines ? kBundle * sorted(blurs)[blurs.size() / 2] : kInfinity;
}

Moves starts(const Problem& problem, int k, bool again, Random& random) {
  const Index n = problem.sample.size();
  const Share all{row_range(n), Vector::Ones(n)};
  Moves moves;
  const auto add = [&](std::vector<Line> lines, bool open) {
    const bool rough = !lines.empty() && lines[0].form != Form::kShaped;
    if (!lines.empty()) moves.push_back({{}, {}, std::move(lines), open, rough});
  };
  const auto cut = [&](Cut how, Form form) { return cut_into(problem, all, k, how, form, random); };
  if (k == 1) {
    add({plain_line(problem.sample, all, problem.dim(), Form::kEllipse)}, false);
    add(cut(Cut::kFaces, Form::kBand), true);
    // With classes and no lines, each class gets a line through its own rows.
    if (problem.sample.known.size() > 0) moves.push_back({{}, {}, {}, false});
    return moves;
  }
  if (again) {
    const std::vector<Line> slices = cut(Cut::kSlices, Form::kBand);
    for (const bool open : {false, true}) {
      add(slices, open);
      add(cut(Cut::kFaces, Form::kBand), open);
    }
    add(cut(Cut::kClumps, Form::kBand), false);
    add(cut(Cut::kRounded, Form::kShaped), false);
    return moves;
  }
  add(cut(Cut::kRanks, Form::kShaped), false);
  add(cut(Cut::kClumps, Form::kEllipse), false);
  add(cut(Cut::kAcross, Form::kBand), false);
  add(cut(Cut::kFaces, Form::kEllipse), false);
  add(cut(Cut::kFaces, Form::kBand), false);
  add(cut(Cut::kFaces, Form::kEllipse), true);
  return moves;
}

Moves series(const Problem& problem, Random& random) {
  // Fewer are among the other starts.
  constexpr int kLeastSeries = 4, kMostSeries = 40;
  const Index n = problem.sample.size();
  const int k = rows_at_a_level(problem.sample);
  if (k < kLeastSeries || k > kMostSeries) return {};
  std::vector<Line> lines =
      cut_into(problem, {row_range(n), Vector::Ones(n)}, k, Cut::kRanks, Form::kShaped, random);
  if (lines.empty()) return {};
  return {{{}, {}, std::move(lines), false, false}};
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
  for (const int pivot : line.other_pivots(problem.frame())) {
    Move& move = moves.emplace_back(Move{{j}, {}, {line}, {}});
    move.added[0].simplify(Form::kBand);
    move.added[0].pivot = pivot;
    move.added[0].clutter = false;
    // The labels that the score was fitted to say nothing of this, and the slope hangs on it.
    // A bend or growth may only be making up for the lack of an exact column.
    if (pivot >= 0 && line.pivot < 0)
      move.least_gain = 2 * option_penalty(line.count) - line.wander.gain - line.growth.gain;
  }
  return moves;
}

Moves changes_to(const Problem& problem, const State& state, int j, const std::vector<bool>& fresh,
                 bool must_split, Random& random) {
  // An even band stays if it has this many rows and others claim under this share of them. Among
  // more than a few lines it joins another only if that would thicken them by less than a factor of
  // e, and among many so do any two that do not touch.
  constexpr double kFirm = 30, kShared = 0.2;
  Moves moves;
  const Line& line = state.lines[j]->line;
  const Share own = firm_part(state.shares[j]);
  const bool even = is_even_band(*state.lines[j]);
  for (const Cut cut :
       {Cut::kAcross, Cut::kBeside, Cut::kRanks, Cut::kAlong, Cut::kCross, Cut::kFaces}) {
    if (must_split || !even) add_cut(problem, {j}, own, cut, random, moves);
  }
  for (Move& move : variants(problem, state, j)) moves.push_back(std::move(move));
  if (must_split) return moves;
  if (!even || line.count < kFirm || state.lines[j]->footprint.doubt > kShared)
    add_removal(problem, state, j, moves);
  for (const Neighbour& other : first_few(state.neighbours[j], &Neighbour::thickening)) {
    if (fresh[other.line] && other.line > j) {
      const auto theirs = first_few(state.neighbours[other.line], &Neighbour::thickening);
      if (std::any_of(theirs.begin(), theirs.end(),
                      [&](const Neighbour& n) { return n.line == j; }))
        continue;
    }
    const bool both_even = even && is_even_band(*state.lines[other.line]);
    const bool apart = other.distance > kTouching && state.lines.size() > kManyLines;
    if ((both_even || apart) && other.thickening > 1 && state.lines.size() > kFewLines) continue;
    const Share both = own + firm_part(state.shares[other.line]);
    if (both.rows.empty()) continue;
    moves.push_back({{j, other.line}, {}, {shaped_line(problem, both)}, {}, false});
    if (other.distance > kTouching || both_even) continue;
    for (const Cut cut : {Cut::kAcross, Cut::kBeside, Cut::kFaces})
      add_cut(problem, {j, other.line}, both, cut, random, moves);
  }
  return moves;
}

Moves births(const Problem& problem, const State& state, const std::vector<bool>& fresh,
             bool strays, Random& random) {
  const Sample& sample = problem.sample;
  Moves moves;
  const auto add = [&](const RowList& rows, bool rough) {
    const Share share{rows, Vector::Ones(size_of(rows))};
    moves.push_back(
        {{}, {}, {plain_line(sample, share, problem.dim(), Form::kEllipse)}, {}, rough});
  };
  std::array<RowList, 2> pools = unexplained(problem, state, fresh, random);
  if (!strays) pools[0].clear();
  for (const RowList& pool : pools) {
    for (const Seed& seed : heavy_faces(sample, problem.dim(), pool, random, problem.executor))
      add(seed.rows, !seed.faint);
  }
  if (size_of(pools[0]) > problem.dim() + 1) add(pools[0], true);
  return moves;
}

Moves background_changes(const Problem& problem, const State& state) {
  const bool open = state.background.open;
  if (state.lines.empty() || (!open && !may_open(problem, state))) return {};
  std::vector<int> all(state.lines.size());
  std::iota(all.begin(), all.end(), 0);
  return {{{}, all, {}, !open}};
}

}  // namespace lineclust
