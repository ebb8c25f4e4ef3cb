#include "core/search/idle_columns.h"

#include "core/prepare/dependence.h"
#include "core/search/looks.h"

namespace lineclust {
namespace {

/// A shallower valley may be chance.
constexpr double kValley = 0.1;

/// What a search in some of the columns comes to.
struct Trial {
  double cost = kInfinity;  ///< of a row, in all the columns and in the user's units
  double aspect = 1;        ///< the mean over the rows of their line's, with 1 for an outlier
  bool valley = false;      ///< whether the values along a line or an idle column fall into groups
  bool allowed = false;     ///< whether the user allows its number of lines
};

/// Gives each idle column a profile of its own in place of a normal density, as it has along a
/// line. One with a valley gains nothing: it may tell lines apart.
void add_profiles(const Frame& frame, const Table& rows, Trial& trial) {
  constexpr double kGrain = 0.1;
  const Matrix standard = frame.to_standard(rows.points);
  for (Index c = frame.used(); c < standard.cols(); ++c) {
    const Vector sizes = standard.col(c).cwiseAbs();
    const Vector tame = select(Vector(standard.col(c)), rows_above(-sizes, -kFarDeviation));
    if (tame.size() < 2) continue;
    const Positions positions(tame, Vector::Ones(tame.size()));
    if (valley_depth(positions, 2 * kGrain) > kValley) {
      trial.valley = true;
      continue;
    }
    const Profile profile = fit_profile(positions, kGrain);
    trial.cost -= (profile.gain - profile.penalty(tame.size())) / tame.size() +
                  (sizes.cwiseMin(kFarDeviation).squaredNorm() / sizes.size() - 1) / 2 -
                  std::log(profile.sd);
  }
}

Trial try_columns(const Setup& setup, const Table& rows, const Columns& columns) {
  const Options& options = setup.options;
  const Table arranged = columns.arrange(rows);
  const Frame frame = make_frame(arranged, options, columns.idle);
  Random unused(0);
  const Found found = search(setup, arranged, arranged, frame, unused);
  const Sample& sample = found.sample;
  const Candidate& best = found.ledger.cheapest();
  if (columns.idle > 0 && best.k() == 0) return {};
  const double draws = sample.total_draws;
  const Index parameters = 2 * frame.rest.size() + frame.kept() * (frame.used() - frame.kept());
  const double cost = best.cost + draws * (std::log(draws) - 1) +
                      parameters * parameter_penalty(sample.total) -
                      (sample.rest.size() > 0 ? sample.rest.dot(sample.weights) : 0);
  Trial trial{cost / sample.total + frame.log_unit()};
  for (const auto& own : best.lines) {
    if (own->line.clutter) continue;
    trial.aspect -= own->line.count / sample.total * std::max(1 - aspect_of(own->line), 0.0);
    trial.valley = trial.valley || own->footprint.valley > 2 * kValley;
  }
  trial.allowed = std::binary_search(options.k.begin(), options.k.end(), best.k());
  add_profiles(frame, arranged, trial);
  return trial;
}

}  // namespace

Table Columns::arrange(const Table& table) const {
  return std::is_sorted(order.begin(), order.end()) ? table : table.with_columns(order);
}

Columns choose_columns(const Setup& setup, const Table& distinct) {
  const Options& options = setup.options;
  Columns all{row_range(distinct.points.cols())}, some;
  // Whatever the user says about a column, such as its noise, shows that it matters.
  if (size_of(all.order) <= options.dim() + 1 || options.sigma.size() > 0 ||
      options.resolution.size() > 0 || options.through != Through::kNone ||
      distinct.errors.size() > 0 || options.direction.size() > 0)
    return all;
  some.order = related_first(distinct, options.dim(), some.idle);
  if (some.idle == 0) return all;
  Random fixed(0);
  const Table few = draw_rows(distinct, kFirstRows, fixed);
  const Trial without = try_columns(setup, few, some);
  if (without.cost == kInfinity) return all;
  const Trial with = try_columns(setup, few, all);
  // Parallel lines are described more briefly as one line and an unrelated column, so the cost
  // alone would merge them. Where there is a sign of that, only round lines show that a column is
  // noise.
  const bool doubtful = without.valley || (with.allowed && !without.allowed);
  const bool blurs = with.aspect > std::max(without.aspect, doubtful ? kRound : 0);
  return blurs && without.cost < with.cost ? some : all;
}

}  // namespace lineclust
