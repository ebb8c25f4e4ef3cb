#include "core/group/tree.h"

#include <cmath>

#include "core/group/fewer.h"
#include "core/group/junction.h"
#include "core/group/same_line.h"
#include "core/model/cloud.h"
#include "core/search/births.h"
#include "core/search/k_flats.h"
#include "core/search/prune.h"
#include "core/search/splits.h"

namespace lineclust {
namespace {

Effort effort_for(const Problem& problem, bool rough) {
  return {rough ? 3 : 100, tolerance_for(problem.sample) / (rough ? 1 : 10)};
}

/// The mixture with one piece for each line, and the clutter that is no cloud in the background.
Mixture collapsed(const Cut& cut) {
  Mixture mixture = cut.state.mixture.emptied();
  for (const Group& group : cut.groups) {
    if (!group.clutter || is_cloud(*group.line)) {
      mixture.pieces.push_back(group.line);
    } else {
      mixture.outliers += group.line->mass;
    }
  }
  return mixture;
}

Cut one_line_each(const Problem& problem, Mixture mixture, const Effort& effort) {
  std::vector<int> line_of(mixture.size());
  for (int j = 0; j < mixture.size(); ++j) line_of[j] = is_cloud(*mixture.pieces[j]) ? -1 : j;
  return settle(problem, std::move(mixture), line_of, effort);
}

/// The mixture with its largest line cut across the middle, or with a first line.
Mixture cut_in_two(const Problem& problem, const State& state) {
  const Sample& sample = problem.sample;
  Mixture mixture = state.mixture;
  int largest = -1;
  for (int j = 0; j < state.size(); ++j) {
    if (!is_cloud(state.piece(j)) &&
        (largest < 0 || state.piece(j).mass > state.piece(largest).mass))
      largest = j;
  }
  if (largest >= 0 && !state.share(largest).rows.empty()) {
    const Share& share = state.share(largest);
    const Members members = share.members(sample);
    const Vector along = state.piece(largest).place(members, *sample.frame).along.col(0);
    Pieces halves =
        halves_of(sample, share, along.array() - along.dot(members.weights) / members.weights.sum(),
                  problem.dim(), mixture);
    if (!halves.empty()) {
      halves[0]->known = state.piece(largest).known;
      const Move move{{largest}, std::move(halves), 0, 0, {}, 0};
      return with_moves(state, {&move});
    }
  }
  mixture.pieces.push_back(fit_piece(sample, whole_share(sample.size()), problem.dim(), mixture));
  if (largest < 0 && mixture.has_outliers()) mixture.outliers = 1;
  return mixture;
}

/// How well a state shows as many lines as it has pieces: first that none is starved or a heap, and
/// then its score, with a bonus for lines that stand apart and leave small residuals. The
/// likelihood alone would as soon put a thin piece inside a thick one, or two end to end, or call
/// the largest points outliers.
std::pair<int, double> merit_of(const Problem& problem, const State& state) {
  // A move puts its new pieces first.
  constexpr int kNewest = 2;
  constexpr double kBonus = 0.2;  // for each point of the two lines
  constexpr double kPlainShare = 0.2;
  const Groups groups = single_groups(problem.sample, state);
  int faults = 0;
  double shortfall = 0;
  for (int j = 0; j < state.size(); ++j) {
    faults += 2 * is_starved(state, j) + !lines_under(problem.sample, groups, groups[j]).empty();
    for (int other = 0; other < std::min(j, kNewest); ++other) {
      const double apart = distinctness(problem, state.mixture, groups[j], groups[other]);
      shortfall = std::max(shortfall, (1 - apart) * (groups[j].count() + groups[other].count()));
    }
  }
  return {-faults, state.score() - kBonus * shortfall +
                       kPlainShare * plain_fit(problem.sample, state.mixture.pieces)};
}

/// Moves of the collapsed mixture that part a line where its pieces were joined last, or take one
/// of its largest pieces out of it.
std::vector<Move> partings(const Problem& problem, const Cut& cut) {
  const Groups singles = single_groups(problem.sample, cut.state);
  const Mixture& mixture = cut.state.mixture;
  std::vector<Move> moves;
  int place = 0;
  for (const Group& group : cut.groups) {
    const std::vector<int>& pieces = group.pieces;
    for (std::size_t j = 0; j < pieces.size() && pieces.size() > 1 + (j > 0) && !group.clutter;
         ++j) {
      std::array<Share, 2> shares;
      std::array<Group, 2> parts{singles[pieces[0]], singles[pieces[0]]};
      parts[0].sums = parts[1].sums = Sums();
      for (std::size_t i = 0; i < pieces.size(); ++i) {
        const bool side = j == 0 ? i < group.joint : i == j;
        shares[side] = shares[side] + singles[pieces[i]].share;
        parts[side].sums.add(singles[pieces[i]].sums);
      }
      Move move{{place}, {}, added_residual(parts[0], parts[1], mixture, problem.frame()),
                0,       {}, 0};
      for (const Share& share : shares)
        move.added.push_back(fit_piece(problem.sample, share, problem.dim(), mixture));
      moves.push_back(std::move(move));
    }
    place += !group.clutter || is_cloud(*group.line);
  }
  return moves;
}

/// Among few rows and lines a runner-up may well be close, and a fresh start is cheap. It replaces
/// the `rough` state if it is better, and none of its lines rests on a few points.
State runner_up(const Problem& problem, State rough, int lines, Random& random) {
  constexpr int kFewRows = 400, kFewLines = 4, kIterations = 10, kFewPoints = 10;
  if (problem.sample.size() > kFewRows || lines > kFewLines) return rough;
  Mixture flats = k_flats(problem, rough.mixture, lines, random);
  if (flats.size() == 0) return rough;
  State fresh = refine(problem, std::move(flats), {kIterations, tolerance_for(problem.sample)});
  const Pieces& pieces = fresh.mixture.pieces;
  const bool frail = std::any_of(pieces.begin(), pieces.end(),
                                 [](const AnyPiece& piece) { return piece->count < kFewPoints; });
  return !frail && fresh.score() > rough.score() ? fresh : rough;
}

/// The best state with one more piece.
State with_one_more(const Problem& problem, const State& state, std::vector<Move> parted,
                    bool rough, Random& random) {
  constexpr std::size_t kTried = 4;
  State best = refine(problem, cut_in_two(problem, state), {rough ? 3 : 0, 0});
  int lines = 0;
  for (const AnyPiece& piece : best.mixture.pieces) lines += !is_cloud(*piece);
  if (rough) return runner_up(problem, std::move(best), lines, random);
  Failures none;
  std::vector<Move> moves = splits(problem, state, true, none),
                    born = births(problem, state, Outlook::kSober, random);
  std::vector<Mixture> starts{best.mixture};
  for (std::vector<Move>* some : {&moves, &born, &parted}) {
    sort_by_gain(*some);
    for (std::size_t m = 0; m < std::min(kTried, some->size()); ++m)
      starts.push_back(with_moves(state, {&(*some)[m]}));
  }
  if (Mixture flats = k_flats(problem, state.mixture, lines, random); flats.size() > 0)
    starts.push_back(std::move(flats));
  std::vector<State> states(starts.size());
  problem.executor.for_each(static_cast<Index>(starts.size()), [&](Index s, int) {
    states[s] = refine(problem, starts[s], effort_for(problem, false));
  });
  std::pair<int, double> best_rank = merit_of(problem, best);
  for (State& other : states) {
    const std::pair<int, double> rank = merit_of(problem, other);
    if (rank > best_rank) best = std::move(other);
    best_rank = std::max(best_rank, rank);
  }
  return best;
}

}  // namespace

Cut cut_at(const Problem& problem, const Cut& from, int k, bool rough) {
  if (k == from.k()) return from;
  if (k < from.k()) return with_fewer(problem, from, k, rough);
  Random random(0);
  State state = refine(problem, collapsed(from), {rough ? 0 : 10, tolerance_for(problem.sample)});
  for (int lines = from.k(); lines < k; ++lines) {
    const bool first = lines == from.k() && !rough;
    state = with_one_more(problem, state, first ? partings(problem, from) : std::vector<Move>(),
                          rough, random);
  }
  return one_line_each(problem, state.mixture, {0, 0});
}

Cut with_single_pieces(const Problem& problem, const Cut& cut) {
  Mixture mixture = collapsed(cut);
  std::vector<int> dims = problem.options.dims;
  std::sort(dims.begin(), dims.end());
  std::vector<const Group*> open;
  for (const Group& group : cut.groups) {
    if (!group.clutter) open.push_back(&group);
  }
  if (dims.size() > 1) {
    mixture = mixture.emptied();
    // The lowest dimension goes to the line that loses least by it, and so on.
    for (const int dim : dims) {
      Pieces fits;
      Vector losses(open.size());
      for (const Group* group : open) {
        fits.push_back(fit_piece(problem.sample, group->share, dim, mixture));
        losses[static_cast<Index>(fits.size()) - 1] =
            entropy_of(*fits.back()) - entropy_of(*group->line);
      }
      const Index least = order_of(losses)[0];
      mixture.pieces.push_back(fits[least]);
      open.erase(open.begin() + least);
    }
  }
  return one_line_each(problem, std::move(mixture), effort_for(problem, false));
}

}  // namespace lineclust
