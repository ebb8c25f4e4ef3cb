#include "core/search/search.h"

#include "core/estimate/constraint.h"
#include "core/model/cloud.h"
#include "core/model/heap.h"
#include "core/search/k_flats.h"
#include "core/search/move.h"

namespace lineclust {
namespace {

/// The search goes on to this many rows if the pieces are small, or the outliers could hide a faint
/// line.
constexpr Index kMostRows = 200000;

/// In a crowd that too few rows show, most pieces run through parts of several lines, and take
/// longer to mend than to find anew. Gives the background all but the full and very thin ones.
Mixture without_doubtful(const Mixture& mixture, const Frame& frame) {
  constexpr double kLeastCount = 50, kMostAspect = 0.02;
  Mixture kept = mixture.emptied();
  for (const AnyPiece& piece : mixture.pieces) {
    if (piece->count > kLeastCount && piece->aspect(frame) < kMostAspect)
      kept.pieces.push_back(piece);
    else
      kept.outliers += piece->mass;
  }
  kept.typical_sigma = typical_sigma(kept.pieces);
  return kept;
}

class Search {
 public:
  /// No search of more rows follows the `last`, which must therefore finish its work.
  Search(const Options& options, bool last, const Executor& executor, const Progress& progress)
      : options_(options), last_(last), executor_(executor), progress_(progress) {}

  /// The best of a few starts from nothing.
  Stage afresh(const Sample& sample) {
    Stage best = from_two_starts(sample);
    if (const auto frame = other_first_frame(problem(sample))) {
      keep_better(from_two_starts(sample.in_frame(*frame)), best);
    }
    if (options_.through == Through::kEstimated || options_.parallel) best = constrained(best);
    return best;
  }

  /// The stage carried over to more rows.
  Stage on_more(const Table& distinct, const Stage& stage, Heaps heaps, bool last) {
    last_ = last;
    Sample sample = search_sample(distinct, *stage.sample.frame, heaps);
    Mixture mixture = stage.state.mixture;
    if (sample.indexed && options_.outliers != Outliers::kNo && is_crowded(stage.sample, mixture))
      mixture = without_doubtful(mixture, *sample.frame);
    const double growth = sample.total / stage.sample.total;
    for (AnyPiece& piece : mixture.pieces) {
      piece->mass *= growth;
      piece->count *= growth;
    }
    if (mixture.has_outliers()) mixture.outliers *= growth;
    return from(std::move(sample), std::move(mixture), stage.metric_penalty);
  }

 private:
  Problem problem(const Sample& sample) const { return {sample, options_, executor_}; }

  static void keep_better(Stage other, Stage& best) {
    if (other.score() > best.score()) best = std::move(other);
  }

  /// From below, with every point an outlier, and from above, with every point in one piece.
  Stage from_two_starts(const Sample& sample) {
    Mixture mixture;
    mixture.constraint = first_constraint(options_, *sample.frame);
    if (sample.known.size() > 0) return with_classes(sample, from_two_starts(sample.unlabelled()));
    Mixture whole = mixture;
    whole.pieces.push_back(
        fit_piece(sample, whole_share(sample.size()), problem(sample).dim(), mixture));
    open_background(problem(sample), whole);
    mixture.outliers = sample.total;
    Options open = options_;
    open.outliers = Outliers::kChoose;
    Search below(open, last_, executor_, progress_);
    Stage best = below.from(sample, mixture, 0);
    if (options_.outliers != Outliers::kChoose) {
      mixture = best.state.size() > 0 ? best.state.mixture : whole;
      mixture.outliers =
          options_.outliers == Outliers::kNo ? kTraceOfOutliers : std::max(mixture.outliers, 1.0);
      best = from(best.state.size() > 0 ? best.sample : sample, mixture, best.metric_penalty);
    }
    if (!last_ && is_crowded(best.sample, best.state.mixture)) return best;
    if (!looks_right(best.sample, best.state)) keep_better(from(sample, whole, 0), best);
    if (!looks_right(best.sample, best.state)) try_several_at_once(sample, whole, best);
    if (options_.outliers == Outliers::kNo) return best;
    if (best.state.size() == 0) keep_better(without_background(sample, whole), best);
    if (may_tile_a_cloud(best)) {
      mixture = whole.emptied();
      mixture.pieces.push_back(
          fit_piece(sample, whole_share(sample.size()), sample.points.cols(), mixture));
      keep_better(from(sample, mixture, 0), best);
    }
    return best;
  }

  /// Among few rows, one line at a time does not pay.
  void try_several_at_once(const Sample& sample, const Mixture& like, Stage& best) {
    constexpr int kFewRows = 200, kMostLines = 5, kIterations = 10;
    constexpr double kSlack = 10;  // what a climb may still add to the score
    if (sample.size() > kFewRows) return;
    for (int k = 2; k <= kMostLines; ++k) {
      Mixture flats = k_flats(problem(sample), like, k, random_);
      if (flats.size() == 0) return;
      const State state =
          refine(problem(sample), std::move(flats), {kIterations, tolerance_for(sample)});
      if (state.score() > best.score() - kSlack) keep_better(from(sample, state.mixture, 0), best);
    }
  }

  /// Bands that fill the box lose to the background until all are found, so it is shut at first.
  Stage without_background(const Sample& sample, Mixture whole) {
    Options shut = options_;
    shut.outliers = Outliers::kNo;
    whole.outliers = kTraceOfOutliers;
    Stage stage = Search(shut, last_, executor_, progress_).from(sample, whole, 0);
    open_background(problem(sample), stage.state.mixture);
    return from(stage.sample, stage.state.mixture, stage.metric_penalty);
  }

  /// Clutter that is thin in some columns is far denser than the box, and thin pieces can tile it.
  bool may_tile_a_cloud(const Stage& stage) const {
    const Frame& frame = *stage.sample.frame;
    return frame.kept() > problem(stage.sample).dim() + 1 && frame.axes.size() == 0 &&
           stage.state.size() > 3;
  }

  /// Starts from the labelled rows: on their own, and beside the pieces found without them.
  Stage with_classes(const Sample& labelled, const Stage& blind) {
    const Sample sample = labelled.in_frame(*blind.sample.frame);
    const Index dim = problem(sample).dim();
    Mixture alone = blind.state.mixture.emptied(), beside = alone;
    for (int j = 0; j < blind.state.size(); ++j) {
      beside.pieces.push_back(
          fit_piece(sample, blind.state.share(j), blind.state.piece(j).dim(), alone));
    }
    for (int known = 1; known <= sample.known.maxCoeff(); ++known) {
      // One labelled row fixes no line, so all the others together count as a few more.
      Share share = whole_share(sample.size());
      share.probability =
          (sample.known.array() == known).select(share.probability, (dim + 1.0) / sample.size());
      AnyPiece piece = fit_piece(sample, share, dim, alone);
      piece->known = known;
      piece->mass = sample.total / sample.known.maxCoeff();
      alone.pieces.push_back(piece);
      if (std::none_of(beside.pieces.begin(), beside.pieces.end(),
                       [&](const AnyPiece& other) { return other->known == known; })) {
        beside.pieces.push_back(piece);
      }
    }
    Stage best = from(sample, alone, blind.metric_penalty);
    keep_better(from(sample, beside, blind.metric_penalty), best);
    return best;
  }

  /// Estimates what the lines share from pieces that were free, and searches on under that.
  Stage constrained(const Stage& free) {
    const Sample& sample = free.sample;
    const Index p = sample.points.cols();
    Mixture mixture = free.state.mixture;
    Constraint& constraint = mixture.constraint;
    if (options_.parallel) {
      constraint.scatter = weighted_moments(sample.points, sample.weights).covariance;
      constraint.precision = 1;
    } else {
      constraint.free_point = true;
    }
    const Totals totals = totals_of(sample, mixture.pieces, free.state.membership);
    if (constraint.free_point) constraint.point = nearest_point(totals.sums, mixture.pieces, p);
    update_constraint(totals.sums, mixture.pieces, *sample.frame, constraint);
    Mixture fresh = mixture.emptied();
    for (int j = 0; j < mixture.size(); ++j) {
      mixture.pieces[j] =
          fit_piece(sample, free.state.share(j), free.state.piece(j).dim(), mixture);
      mixture.pieces[j]->known = free.state.piece(j).known;
    }
    Stage best = from(sample, mixture, free.metric_penalty);
    if (sample.known.size() > 0) return best;
    fresh.pieces.push_back(
        fit_piece(sample, whole_share(sample.size()), problem(sample).dim(), fresh));
    keep_better(from(sample, fresh, free.metric_penalty), best);
    return best;
  }

  /// Climbs, and climbs again for as long as a better metric turns up.
  Stage from(Sample sample, Mixture start, double metric_penalty) {
    constexpr int kRounds = 3;
    const bool hopeful = sample.size() < 2 * kFirstRows;
    Stage stage{std::move(sample), {}, metric_penalty};
    stage.state =
        climb(problem(stage.sample), std::move(start), hopeful, last_, random_, progress_);
    for (int round = 0; round < kRounds; ++round) {
      std::optional<Stage> tuned = better_metric(problem(stage.sample), stage);
      if (!tuned) break;
      stage = std::move(*tuned);
      stage.state =
          climb(problem(stage.sample), stage.state.mixture, hopeful, last_, random_, progress_);
    }
    return stage;
  }

  const Options& options_;
  bool last_;
  const Executor& executor_;
  const Progress& progress_;
  /// A fixed stream on sorted rows: the same points give the same fit, whatever their order.
  Random random_{0};
};

/// Whether most points are on heaps even when those are levelled. Then they are lines along the
/// axes, as walls are, and need their full weight.
bool heaps_are_lines(const Stage& stage) {
  double mass = 0;
  for (const AnyPiece& piece : stage.state.mixture.pieces)
    mass += is_heap(*piece, *stage.sample.frame) ? piece->mass : 0;
  return 2 * mass > stage.sample.total;
}

/// Where the predictors explain nothing, there is still one regression: a level one.
State one_regression(const Problem& problem, const Mixture& like) {
  Mixture one = like.emptied();
  one.outliers = kTraceOfOutliers;
  one.pieces.push_back(
      fit_piece(problem.sample, whole_share(problem.sample.size()), problem.dim(), one));
  one.typical_sigma = typical_sigma(one.pieces);
  return refine(problem, std::move(one), {0, 0});
}

bool wants_more_rows(const Stage& stage) {
  constexpr double kManyOutliers = 0.05;
  return is_crowded(stage.sample, stage.state.mixture) ||
         stage.state.mixture.outliers > kManyOutliers * stage.sample.total;
}

}  // namespace

Constraint first_constraint(const Options& options, const Frame& frame) {
  if (options.through != Through::kGiven) return {};
  const Vector standard = frame.to_standard(options.point.transpose()).row(0).head(frame.kept());
  return {frame.metric * standard, false, {}, 0};
}

Stage find_pieces(const Table& table, const Table& distinct, const Frame& frame,
                  const Options& options, Random random, const Executor& executor,
                  const Progress& progress) {
  // A piece of many dimensions needs more rows.
  const Index first = std::max<Index>(kFirstRows, Index{50} * options.dims.front());
  const bool small = distinct.size() <= 3 * first / 2 && table.size() <= kSearchRows;
  Search search(options, small, executor, progress);
  Random fixed(0);
  const Table few = small ? distinct : draw_rows(distinct, first, fixed);
  Heaps heaps = frame.regression || table.group.size() > 0 ? Heaps::kKept : Heaps::kLevelled;
  Stage stage = search.afresh(search_sample(few, frame, heaps));
  if (heaps == Heaps::kLevelled && heaps_are_lines(stage)) {
    heaps = Heaps::kKept;
    stage = search.afresh(search_sample(few, frame, heaps));
  }
  if (!small) stage = search.on_more(distinct, stage, heaps, table.size() <= kSearchRows);
  if (table.size() > kSearchRows && wants_more_rows(stage))
    stage = search.on_more(distinct_rows(draw_rows(table, kMostRows, random)), stage, heaps, true);
  if (frame.regression && stage.state.size() == 0)
    stage.state = one_regression({stage.sample, options, executor}, stage.state.mixture);
  return stage;
}

}  // namespace lineclust
