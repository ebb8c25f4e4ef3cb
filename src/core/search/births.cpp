#include "core/search/births.h"

#include <cmath>

#include "core/model/cloud.h"
#include "core/search/faces.h"

namespace lineclust {
namespace {

/// Two pools of rows that are still unexplained: those in the background or the fringe of a piece,
/// and those in a piece so broad that it may hide thinner ones. They are searched apart, because
/// the second may outnumber the first by far.
std::array<RowList, 2> unexplained(const Sample& sample, const State& state, Random& random) {
  constexpr double kBroadRatio = 2, kFringe = 2.5;
  Vector stray = state.membership.outlier, hidden = Vector::Zero(sample.size());
  for (int j = 0; j < state.size(); ++j) {
    const Piece& piece = state.piece(j);
    const Share& share = state.share(j);
    const Placement placement = piece.place(sample.take(share.rows), *sample.frame);
    const Vector limit = placement.variances(piece.sigma) *
                         square(std::sqrt(std::max(piece.codim() - 1.0, 0.0)) + kFringe);
    const bool broad = piece.aspect(*sample.frame) > kThin ||
                       piece.blur > kBroadRatio * state.mixture.typical_sigma;
    for (Index i = 0; i < limit.size(); ++i) {
      if (is_cloud(piece) || placement.squares[i] > limit[i])
        stray[share.rows[i]] += share.probability[i];
      else if (broad)
        hidden[share.rows[i]] += share.probability[i];
    }
  }
  std::array<RowList, 2> pools;
  for (Index i = 0; i < sample.size(); ++i) {
    const double chance = random.uniform();
    if (chance < stray[i] + hidden[i]) pools[chance >= stray[i]].push_back(i);
  }
  return pools;
}

/// Zeroes the gains outside the stretch with the greatest total gain less `intensity` for each unit
/// of length (the maximum subarray), and returns that stretch's length.
double best_stretch(const Vector& positions, double intensity, Vector& gains) {
  constexpr int kBins = 128;
  const double low = positions.minCoeff(), width = (positions.maxCoeff() - low) / kBins + 1e-300;
  const Labels bin = positions.unaryExpr([&](double position) {
    return static_cast<int>(bounded((position - low) / width, 0, kBins - 1));
  });
  Vector net = Vector::Constant(kBins, -intensity * width);
  for (Index i = 0; i < bin.size(); ++i) net[bin[i]] += gains[i];
  int first = 0, last = 0, start = 0;
  double best = net[0], running = 0;
  for (int b = 0; b < kBins; ++b) {
    if (running <= 0) std::tie(running, start) = std::tuple(0.0, b);
    running += net[b];
    if (running > best) std::tie(best, first, last) = std::tuple(running, start, b);
  }
  for (Index i = 0; i < bin.size(); ++i) gains[i] *= bin[i] >= first && bin[i] <= last;
  return (last - first + 1) * width;
}

/// What an even band around a rough piece would add to the log likelihood, if it ran as far as
/// pays. As intensities of a Poisson process, it adds log(1 + odds) for each point, and costs the
/// number of points that it expects. Sets its share of the rows.
double band_gain(const Sample& sample, const State& state, const Vector& rival, const Piece& piece,
                 Share& share) {
  constexpr double kStretch = 4, kLeastLogOdds = -6;
  const RowList near = rows_in_reach(sample, piece, state.mixture.outliers, 0, kStretch);
  if (near.empty()) return -kInfinity;
  const Placement placement = size_of(near) < sample.size()
                                  ? piece.place(sample.take(near), *sample.frame)
                                  : piece.place(sample, *sample.frame);
  const Vector sides = piece.has_ends() ? Vector(std::sqrt(12.0) * piece.spread) : Vector();
  const Vector log_odds = std::log(piece.mass / sides.prod()) + piece.log_noise(placement).array() -
                          select(rival, near).array();
  const RowList likely = rows_above(log_odds, kLeastLogOdds);
  if (likely.empty()) return -kInfinity;
  share.rows = select(near, likely);
  const Vector odds = select(log_odds, likely).array().min(600).exp();
  Vector gains = select(sample.weights, share.rows).array() * (1 + odds.array()).log();
  double expected = piece.mass;
  for (Index a = 0; a < sides.size(); ++a) {
    const Vector positions = select(Vector(placement.along.col(a)), likely);
    expected *= best_stretch(positions, expected / sides[a], gains) / sides[a];
  }
  share.probability = (gains.array() > 0).select(odds.array() / (1 + odds.array()), 0);
  share = share.above(0);
  return gains.sum() - expected;
}

/// Grows a seed into a piece, against the `rival` log intensity of each row.
Move grow(const Problem& problem, const State& state, const Vector& rival, const RowList& seed) {
  constexpr double kSettled = 0.5;
  constexpr Index kRounds = 6;
  const Sample& sample = problem.sample;
  const Index dim = problem.dim();
  Share share{seed, Vector::Ones(size_of(seed))};
  Move move;
  for (Index round = 0; round < kRounds * std::min<Index>(dim, 3); ++round) {
    const AnyPiece piece = fit_piece(sample, share, dim, state.mixture, Detail::kRough);
    move.price = piece_penalty(*piece, state.mixture, sample);
    const double before =
        std::exchange(move.gain, band_gain(sample, state, rival, *piece, share) - move.price);
    if (!(move.gain > -kInfinity) || share.count(sample) < dim + 1.5) return {};
    if (std::abs(move.gain - before) < kSettled + 0.01 * std::abs(move.gain)) break;
  }
  move.added.push_back(fit_piece(sample, share, dim, state.mixture));
  move.claimed = share.above(share.probability.maxCoeff() / 2).rows;
  return move;
}

/// Withdraws each proposal whose rows mostly lie in others that are far denser. It gains much, as
/// it holds many rows, and would keep those out.
void withdraw_outdone(Index rows, std::vector<Move>& moves) {
  constexpr double kDenser = 0.7;  // in log intensity
  const auto each = [](const Move& move) { return move.gain / size_of(move.claimed); };
  Vector best = Vector::Zero(rows);
  for (const Move& move : moves) {
    for (const Index row : move.claimed) best[row] = std::max(best[row], each(move));
  }
  for (Move& move : moves) {
    const auto outdone = std::count_if(move.claimed.begin(), move.claimed.end(), [&](Index row) {
      return best[row] > std::max(each(move), 0.0) + kDenser;
    });
    if (2 * outdone > size_of(move.claimed)) move = {};
  }
}

/// Adds the proposals from one pool. It looks far only if little of the pool is explained nearby.
void propose(const Problem& problem, const State& state, const Vector& rival, const RowList& pool,
             std::size_t least, Random& random, std::vector<Move>& moves) {
  constexpr double kEnough = 0.25;
  Vector explained = Vector::Zero(problem.sample.size());
  for (const Range range : {Range::kNear, Range::kFar}) {
    if (select(explained, pool).sum() > kEnough * size_of(pool)) return;
    const std::vector<Seed> seeds = heavy_faces(problem, pool, range, least, random);
    std::vector<Move> grown(seeds.size());
    problem.executor.for_each(static_cast<Index>(seeds.size()), [&](Index s, int) {
      grown[s] = grow(problem, state, rival, seeds[s].rows);
    });
    for (Move& move : grown) {
      if (move.gain > 0) {
        for (const Index row : move.claimed) explained[row] = 1;
      }
      moves.push_back(std::move(move));
    }
  }
}

std::vector<Move> births_by_row(const Problem& problem, const State& state, Outlook outlook,
                                Random& random) {
  constexpr std::size_t kSoberSeeds = 4, kHopefulSeeds = 16;
  const bool hopeful = outlook == Outlook::kHopeful;
  const std::array<RowList, 2> pools = unexplained(problem.sample, state, random);
  Vector rival = state.membership.log_intensity;
  for (const RowList& pool : pools) {
    for (const Index row : pool) rival[row] -= hopeful ? 1 : 0;
  }
  std::vector<Move> moves;
  for (const RowList& pool : pools)
    propose(problem, state, rival, pool, hopeful ? kHopefulSeeds : kSoberSeeds, random, moves);
  if (size_of(pools[0]) > problem.dim() + 1) moves.push_back(grow(problem, state, rival, pools[0]));
  withdraw_outdone(problem.sample.size(), moves);
  return moves;
}

}  // namespace

std::vector<Move> births(const Problem& problem, const State& state, Outlook outlook,
                         Random& random) {
  if (problem.sample.group.size() == 0) return births_by_row(problem, state, outlook, random);
  // Proposals look at single rows, and EM then judges them by whole groups.
  const Sample rows = problem.sample.unlabelled();
  Mixture mixture = state.mixture;
  open_background(problem, mixture);
  return births_by_row(problem.on(rows), refine(problem.on(rows), mixture, {0, 0}), outlook,
                       random);
}

}  // namespace lineclust
