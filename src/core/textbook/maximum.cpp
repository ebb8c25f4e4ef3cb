#include "core/textbook/maximum.h"

#include "core/estimate/converge.h"
#include "core/model/generalised_type.h"
#include "core/score/bic.h"
#include "core/search/moves.h"
#include "core/search/starts.h"

namespace lineclust {
namespace {

/// The starts are tried on so many rows, and compared on so many.
constexpr Index kTrialRows = 600, kComparedRows = 3000;

struct Maximum {
  Mixture mixture;
  double log_likelihood = -kInfinity;
  bool collapsed = false;
};

using Maxima = std::vector<Maximum>;

/// The likelihood of normal noise has no bound as a line closes in on a few rows, and has spurious
/// peaks on the way there.
bool has_collapsed(const Mixture& mixture, const Likelihood& likelihood) {
  constexpr double kFewRowsEach = 4, kFarThinner = 0.1;
  double typical = 0;
  for (const Line& line : mixture.lines) typical += line.sigma * line.count / likelihood.total();
  return std::any_of(mixture.lines.begin(), mixture.lines.end(), [&](const Line& line) {
    const double rows = line.count / likelihood.total() * likelihood.size() / (line.anchors + 1);
    return mixture.size() > 1 && line.type->has_dispersion() && line.known == 0 &&
           (rows < 1 || (rows < kFewRowsEach && line.sigma < kFarThinner * typical));
  });
}

/// Converges each for so many cycles, and keeps the `most` that are best and differ. Any that has
/// collapsed, or falls below `least`, comes last.
void keep_best(const Likelihood& likelihood, Index cycles, double least, std::size_t most,
               const Executor& executor, Maxima& maxima) {
  constexpr double kSame = 1e-6;
  executor.for_each(static_cast<Index>(maxima.size()), [&](Index i, int) {
    maxima[i].log_likelihood = likelihood.converge(maxima[i].mixture, cycles);
    maxima[i].collapsed = has_collapsed(maxima[i].mixture, likelihood);
  });
  const auto rank = [&](const Maximum& own) {
    return std::tuple(own.log_likelihood < least - kSame, own.collapsed, -own.log_likelihood);
  };
  std::stable_sort(maxima.begin(), maxima.end(),
                   [&](const Maximum& a, const Maximum& b) { return rank(a) < rank(b); });
  const auto end =
      std::unique(maxima.begin(), maxima.end(), [](const Maximum& a, const Maximum& b) {
        return std::abs(a.log_likelihood - b.log_likelihood) < kSame;
      });
  maxima.resize(std::min<std::size_t>(end - maxima.begin(), most));
}

/// Converges them in full. Many rows get fewer cycles, as they start nearer to their end.
void finish(const Likelihood& likelihood, double least, const Executor& executor, Maxima& maxima) {
  constexpr Index kRowsInAllCycles = 10000000, kLeastCycles = 15, kMostCycles = 300;
  const Index rows = likelihood.size() * maxima[0].mixture.size();
  keep_best(likelihood, std::clamp(kRowsInAllCycles / rows, kLeastCycles, kMostCycles), least,
            maxima.size(), executor, maxima);
}

/// The same likelihood with one line more: the largest shares its rows with a copy.
Maximum with_twin(Maximum fewer) {
  std::vector<Line>& lines = fewer.mixture.lines;
  const auto lighter = [](const Line& a, const Line& b) {
    return std::pair(a.known == 0, a.mass) < std::pair(b.known == 0, b.mass);
  };
  Line& largest = *std::max_element(lines.begin(), lines.end(), lighter);
  largest.mass /= 2;
  if (largest.odds.size() > 0) largest.odds[0] -= std::log(2.0);
  Line twin = largest;
  twin.known = 0;
  lines.push_back(std::move(twin));
  return fewer;
}

/// k lines, each through rows drawn at random. Their number is drawn too, evenly on a log scale.
Move random_start(const Problem& problem, int k, Random& random) {
  const double n = problem.sample.size(), least = std::min(n, 2.0 * (problem.dim() + 2));
  const auto size =
      static_cast<Index>(least * std::pow(std::max(n / k / least, 1.0), random.uniform()));
  Move move{{}, {}, {}, false, false};
  for (int j = 0; j < k; ++j) {
    const Share share = in_full(random.subset(problem.sample.size(), size));
    move.added.push_back(new_line(problem.sample, share, problem.dim(), Form::kBand));
    move.added.back().mass = problem.sample.total_draws / k;
  }
  return move;
}

/// Mixtures of k lines after a few steps: from the search's starts, from its moves on the best with
/// `fewer` lines if there is one, and at random.
Maxima starts_for(const Problem& problem, int k, const Maxima& fewer) {
  constexpr std::size_t kBestOfEach = 5, kRandomStarts = 12;
  Random random(k);
  Maxima begun;
  const auto add = [&](const State& from, Moves moves, std::size_t most) {
    const std::size_t limit = begun.size() + most;
    for (const Outcome& outcome : Ledger().try_all(problem, from, std::move(moves))) {
      if (outcome.k == k && begun.size() < limit)
        begun.push_back({after(from, {&outcome}).mixture()});
    }
  };
  const State empty = empty_state(problem);
  if (k == 1) {
    const Line line =
        new_line(problem.sample, all_rows(problem.sample), problem.dim(), Form::kBand);
    Mixture one{{line}, {}, empty.constraint};
    one.lines[0].known = problem.sample.known.size() > 0;
    refine(problem.sample, {1, false}, problem.executor, one,
           expect(problem.sample, one, problem.executor));
    return {{one}};
  }
  Moves moves = starts_with(problem, k, random);
  add(empty, std::exchange(moves, {}), kBestOfEach);
  while (moves.size() < kRandomStarts) moves.push_back(random_start(problem, k, random));
  add(empty, std::move(moves), kRandomStarts);
  if (fewer.empty()) return begun;
  Candidate best{{}, {}, fewer[0].mixture.constraint};
  for (const Line& line : fewer[0].mixture.lines) best.lines.push_back(unpriced(line));
  const State state = carry_over(problem, best, true);
  const Round round{problem, state, std::vector<bool>(k - 1, true), true};
  add(state, propose(round, Stage::kEachRound, random), kBestOfEach + k);
  return begun;
}

/// A mixture after lines a and b have traded their rows on one `side`.
Mixture traded(const Problem& problem, Mixture mixture, const Matrix& posterior, int a, int b,
               const Vector& side) {
  // Every row keeps this much of each line, so that no term is left undetermined.
  constexpr double kTrace = 1e-3;
  const Sample& sample = problem.sample;
  const Vector moved = side.cwiseProduct(posterior.col(b) - posterior.col(a));
  for (const int j : {a, b}) {
    const Vector own = posterior.col(j) + (j == a ? 1.0 : -1.0) * moved;
    const Share share{row_range(sample.size()), own.cwiseMax(kTrace)};
    const int known = mixture.lines[j].known;
    mixture.lines[j] = new_line(sample, share, problem.dim(), Form::kBand);
    mixture.lines[j].known = known;
  }
  refine(sample, {2, false}, problem.executor, mixture, expect(sample, mixture, problem.executor));
  return mixture;
}

/// Two lines may each follow one class at some values of the predictors, such as a factor's level,
/// and the other class elsewhere. No step of EM mends that. These starts trade the rows beyond the
/// middle of each predictor, and as often of a random blend of them.
Maxima trades_for(const Problem& problem, Mixture best, Random& random) {
  constexpr Index kMostTrades = 30;
  const Sample& sample = problem.sample;
  const Index k = best.size(), dim = problem.dim(), cuts = 2 * dim - 1;
  const Membership membership = expect(sample, best, problem.executor);
  Matrix posterior = Matrix::Zero(sample.size(), k);
  std::vector<std::pair<int, int>> pairs;
  for (int j = 0; j < k; ++j) {
    const Share share = membership.claims[j].above(0);
    for (Index i = 0; i < size_of(share.rows); ++i)
      posterior(share.rows[i], j) = share.probability[i];
    best.lines[j].mass = posterior.col(j).dot(sample.draws) + kTraceOfOutliers;
    for (int other = 0; other < j; ++other) pairs.emplace_back(other, j);
  }
  const Index count = cuts * static_cast<Index>(pairs.size());
  Maxima begun;
  for (const Index trade : random.subset(count, std::min(count, kMostTrades))) {
    Vector blend = Vector::Unit(dim, trade % cuts % dim);
    for (Index c = 0; c < dim && trade % cuts >= dim; ++c) blend[c] = random.normal();
    const Vector place = Matrix(sample.points.leftCols(dim)) * blend;
    const Vector side = (place.array() > place.mean()).cast<double>();
    const auto [a, b] = pairs[trade / cuts];
    begun.push_back({traded(problem, best, posterior, a, b, side)});
  }
  return begun;
}

/// The few best of some starts, after some cycles.
Maxima finalists_of(const Likelihood& likelihood, const Executor& executor, Maxima maxima) {
  constexpr Index kFirstCycles = 4, kSecondCycles = 12;
  constexpr std::size_t kSecondRound = 8, kFinalists = 3;
  keep_best(likelihood, kFirstCycles, -kInfinity, kSecondRound, executor, maxima);
  keep_best(likelihood, kSecondCycles, -kInfinity, kFinalists, executor, maxima);
  return maxima;
}

/// Trades rows between the lines of the best maximum, for as long as that finds a better one.
void improve_by_trades(const Problem& problem, const Likelihood& likelihood, Maxima& maxima) {
  constexpr int kMostRounds = 5;
  constexpr double kBetter = 0.01;
  const bool alike = problem.options.parallel && problem.options.shared.size() == 0;
  if (alike || problem.sample.frame->levels || maxima[0].mixture.size() < 2) return;
  Random random(maxima[0].mixture.size());
  for (int round = 0; round < kMostRounds; ++round) {
    Maxima found =
        finalists_of(likelihood, problem.executor, trades_for(problem, maxima[0].mixture, random));
    if (found[0].collapsed || found[0].log_likelihood < maxima[0].log_likelihood + kBetter) return;
    found.resize(1);
    finish(likelihood, -kInfinity, problem.executor, found);
    if (found[0].collapsed) return;
    maxima.insert(maxima.begin(), std::move(found[0]));
  }
}

/// The few best maxima for k lines, from those for `fewer`, and from any that are `simpler`.
Maxima maxima_for(const Problem& problem, const Likelihood& likelihood, int k, const Maxima& fewer,
                  const Maxima& simpler) {
  Maxima maxima = finalists_of(likelihood, problem.executor, starts_for(problem, k, fewer));
  double least = -kInfinity;
  if (!fewer.empty()) {
    least = fewer[0].log_likelihood;
    maxima.push_back(with_twin(fewer[0]));
  }
  if (!simpler.empty()) {
    least = std::max(least, simpler[0].log_likelihood);
    maxima.push_back(simpler[0]);
    maxima.back().mixture.constraint = empty_state(problem).constraint;
  }
  if (maxima.empty()) throw std::runtime_error("a class has too few rows for its line");
  finish(likelihood, least, problem.executor, maxima);
  improve_by_trades(problem, likelihood, maxima);
  return maxima;
}

/// From maxima on some of the rows to the best on all of them, with their covariates.
Maximum on_all_rows(const Likelihood& likelihood, Index covariates, Maxima maxima,
                    const Maximum* fewer, const Executor& executor) {
  // One that is further behind than this would not catch up.
  constexpr double kFarBehind = 10;
  while (covariates == 0 && (maxima.size() > 2 ||
                             maxima.back().log_likelihood < maxima[0].log_likelihood - kFarBehind))
    maxima.pop_back();
  for (Maximum& own : maxima) {
    if (covariates > 0) start_odds(1 + covariates, own.mixture);
  }
  const double least = fewer != nullptr ? fewer->log_likelihood : -kInfinity;
  finish(likelihood, least, executor, maxima);
  if (fewer == nullptr || maxima[0].log_likelihood >= least) return maxima[0];
  maxima = {with_twin(*fewer)};
  finish(likelihood, least, executor, maxima);
  return maxima[0];
}

/// A line on tied responses would have no noise at all, so it keeps that of their rounding. That is
/// never so much as to bind one line for all.
std::shared_ptr<const Frame> frame_for(const Table& drawn, const Options& options) {
  Frame frame = make_frame(distinct_rows(drawn), options, 0);
  const Index last = frame.kept() - 1;
  const double step = frame.resolution[last] * frame.tied[last];
  frame.resolution.setZero();
  const Sample sample = to_sample(drawn, std::make_shared<const Frame>(frame), false);
  if (family_of(options.family).is_linear())
    frame.resolution[last] =
        std::min(step, new_line(sample, all_rows(sample), last, Form::kBand).sigma);
  return std::make_shared<const Frame>(std::move(frame));
}

/// The maxima by k so far, and the choice among them.
struct Ranking {
  std::vector<Maximum> maxima;
  std::vector<CriterionRow> rows;

  /// The index of the best among those whose k passes; -1 for none.
  template <typename Test>
  int best(const Test& passes) const {
    int found = -1;
    const auto worth = [&](int i) { return std::pair(!maxima[i].collapsed, rows[i].score); };
    for (int i = 0; i < static_cast<int>(rows.size()); ++i) {
      if (passes(rows[i].k) && (found < 0 || worth(i) > worth(found))) found = i;
    }
    return found;
  }
};

}  // namespace

Textbook most_likely(const Table& table, const Table& drawn, const Options& options,
                     const Executor& executor, const Progress& progress) {
  // It stops after so many further lines have not lowered BIC.
  constexpr int kPatience = 2;
  const std::shared_ptr<const Frame> frame = frame_for(drawn, options);
  Random random(0);
  const Table some = draw_rows(drawn, kComparedRows, random);
  Table bare = some;
  bare.covariates = Matrix();
  Frame bare_frame = *frame;
  bare_frame.covariate_centre = Vector();
  const Likelihood compared(bare, std::make_shared<const Frame>(bare_frame), executor);
  const Likelihood all(table, frame, executor);
  const Sample sample =
      search_sample(bare, *frame).thinned(std::max(kTrialRows, kTrialRows * options.dim() / 8));
  const Bic bic(all.total());
  Options parallel = options;
  parallel.parallel = true;

  const auto is_allowed = [&](int k) {
    return std::binary_search(options.k.begin(), options.k.end(), k);
  };
  const auto any = [](int) { return true; };
  Ranking ranking;
  Maxima own, simpler;
  for (int k = table.known.size() > 0 ? table.known.maxCoeff() : 1; k <= options.k.back(); ++k) {
    const bool enough = ranking.best(is_allowed) >= 0;
    if (enough && (k > ranking.rows[ranking.best(any)].k + kPatience ||
                   k * (options.dim() + 2) > table.size()))
      break;
    progress(table.size(), k);
    if (!options.parallel && !frame->levels)
      simpler = maxima_for({{parallel, bic, executor}, sample}, compared, k, simpler, {});
    own = maxima_for({{options, bic, executor}, sample}, compared, k, own, simpler);
    const bool whole = some.size() == table.size() && table.covariates.size() == 0;
    const Maximum* fewer = ranking.maxima.empty() ? nullptr : &ranking.maxima.back();
    Maximum best = whole ? own[0] : on_all_rows(all, table.covariates.cols(), own, fewer, executor);
    const double price = bic.of_model(to_model(best.mixture, frame));
    ranking.rows.push_back({k, best.log_likelihood, best.log_likelihood - price, 0});
    ranking.maxima.push_back(std::move(best));
  }

  const int natural = ranking.best(any);
  double sum = 0;
  for (std::size_t i = 0; i < ranking.rows.size(); ++i) {
    const bool counts = !ranking.maxima[i].collapsed || static_cast<int>(i) == natural;
    sum += ranking.rows[i].probability =
        counts ? std::exp(ranking.rows[i].score - ranking.rows[natural].score) : 0;
  }
  for (CriterionRow& row : ranking.rows) row.probability /= sum;
  Mixture mixture = ranking.maxima.at(ranking.best(is_allowed)).mixture;
  // One line reports its noise as glm() does, and several that of the maximum.
  for (Line& line : mixture.lines) line.unbiased = mixture.size() > 1;
  return {std::move(mixture), frame, ranking.rows[natural].k, std::move(ranking.rows)};
}

}  // namespace lineclust
