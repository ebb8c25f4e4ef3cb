#include "core/search/idle_columns.h"

#include "core/prepare/dependence.h"

namespace lineclust {
namespace {

/// What the idle columns would gain a row if each had a profile of its own in place of a normal
/// density, as it has along a line. One with a valley gains nothing: it tells lines apart.
double profile_gain(const Frame& frame, const Table& rows) {
  constexpr double kGrain = 0.1, kValley = 0.1;
  const Matrix standard = frame.to_standard(rows.points);
  double gain = 0;
  for (Index c = frame.used(); c < standard.cols(); ++c) {
    const Vector sizes = standard.col(c).cwiseAbs();
    const Vector tame = select(Vector(standard.col(c)), rows_above(-sizes, -kFarDeviation));
    if (tame.size() < 2) continue;
    const Positions positions(tame, Vector::Ones(tame.size()));
    const Profile profile = fit_profile(positions, kGrain);
    if (valley_depth(positions, 2 * kGrain) > kValley) continue;
    gain += (profile.gain - profile.penalty(tame.size())) / tame.size() +
            (sizes.cwiseMin(kFarDeviation).squaredNorm() / sizes.size() - 1) / 2 -
            std::log(profile.sd);
  }
  return gain;
}

/// The least cost of a row, with the coordinates that the lines leave out and in the user's units,
/// so that two frames can be compared.
double cost_per_row(const Table& rows, const Columns& columns, const Options& options,
                    const Score& score, const Executor& executor) {
  const Table arranged = columns.arrange(rows);
  const Frame frame = make_frame(arranged, options, columns.idle);
  Random unused(0);
  const Found found =
      search(arranged, arranged, frame, options, score, unused, executor, [](Index, int) {});
  const Sample& sample = found.sample;
  const Candidate& best = found.ledger.cheapest();
  if (columns.idle > 0 && best.k() == 0) return kInfinity;
  const double draws = sample.total_draws;
  const Index parameters = 2 * frame.rest.size() + frame.kept() * (frame.used() - frame.kept());
  const double cost = best.cost + draws * (std::log(draws) - 1) +
                      parameters * parameter_penalty(sample.total) -
                      (sample.rest.size() > 0 ? sample.rest.dot(sample.weights) : 0);
  return cost / sample.total + frame.log_unit() - profile_gain(frame, arranged);
}

}  // namespace

Table Columns::arrange(const Table& table) const {
  return std::is_sorted(order.begin(), order.end()) ? table : table.with_columns(order);
}

Columns choose_columns(const Table& distinct, const Options& options, const Score& score,
                       const Executor& executor) {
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
  return cost_per_row(few, some, options, score, executor) <
                 cost_per_row(few, all, options, score, executor)
             ? some
             : all;
}

}  // namespace lineclust
