#include "core/search/idle_columns.h"

#include "core/model/cloud.h"
#include "core/model/profile_fit.h"
#include "core/prepare/dependence.h"

namespace lineclust {
namespace {

/// The score of one row, as a density and with the coordinates that the pieces leave out. Two
/// frames can be compared by it, though their samples differ in weight.
double score_per_row(const Stage& stage) {
  const Sample& sample = stage.sample;
  const double score =
      stage.score() / sample.total - (std::log(sample.total) - 1) / sample.group_weight;
  if (sample.rest.size() == 0) return score;
  const Frame& frame = *sample.frame;
  const Index turns = frame.kept() * (frame.used() - frame.kept());
  return score + (sample.rest.dot(sample.weights) -
                  (2 * frame.rest.size() + turns) * parameter_penalty(sample.total)) /
                     sample.total;
}

/// Whether the pieces are lines in their own right. Lines along an idle column are seen end on, and
/// look round.
bool holds_lines(const Stage& stage) {
  double lines = 0, round = 0;
  for (const AnyPiece& piece : stage.state.mixture.pieces) {
    if (!is_cloud(*piece))
      (piece->aspect(*stage.sample.frame) > kRound ? round : lines) += piece->mass;
  }
  return lines > round;
}

/// What the idle columns would gain a row if each had a profile of its own in place of a normal
/// density, as it has within the pieces of a fit that keeps it. A wild value costs nothing there.
double profile_gain(const Frame& frame, const Table& rows) {
  const Matrix standard = frame.to_standard(rows.points);
  double gain = 0;
  for (Index c = frame.used(); c < standard.cols(); ++c) {
    const Vector sizes = standard.col(c).cwiseAbs();
    const Vector tame = select(Vector(standard.col(c)), rows_above(-sizes, -kFarDeviation));
    if (tame.size() < 2) continue;
    // Levels would be worth much to a profile, and the pieces may not follow them.
    constexpr double kGrain = 0.1;
    const Profile profile = fit_profile(tame, Vector::Ones(tame.size()), kGrain, kGrain);
    Vector log_density = Vector::Zero(tame.size());
    profile.add_log_density(tame, log_density);
    gain += log_density.mean() - profile.penalty(tame.size()) / tame.size() +
            (sizes.cwiseMin(kFarDeviation).squaredNorm() / sizes.size() + std::log(2 * kPi)) / 2;
  }
  return gain;
}

bool is_better(const Found& narrow, const Found& wide, const Table& rows) {
  return holds_lines(narrow.stage) &&
         score_per_row(narrow.stage) +
                 profile_gain(*narrow.stage.sample.frame, narrow.in_order(rows)) >
             score_per_row(wide.stage);
}

}  // namespace

Table Found::in_order(const Table& table) const {
  return std::is_sorted(columns.begin(), columns.end()) ? table : table.with_columns(columns);
}

Found search_columns(const Table& table, const Table& distinct, const Options& options,
                     Random random, const Executor& executor, const Progress& progress) {
  const auto search = [&](const Table& all, const Table& some, RowList columns, Index idle) {
    Found found{{}, std::move(columns)};
    const Table rows = found.in_order(some);
    found.stage = find_pieces(found.in_order(all), rows, make_frame(rows, options, idle), options,
                              random, executor, progress);
    return found;
  };
  const Index p = table.points.cols(),
              dim = *std::max_element(options.dims.begin(), options.dims.end());
  Index idle = 0;
  RowList columns;
  // Whatever the user says about a column, such as its noise, shows that it matters.
  if (p > dim + 1 && options.sigma.size() == 0 && options.resolution.size() == 0 &&
      options.through == Through::kNone && table.errors.size() == 0) {
    columns = related_first(distinct, dim, idle);
  }
  if (idle == 0) return search(table, distinct, row_range(p), 0);
  Found narrow = search(table, distinct, columns, idle);
  // Noise columns are slow to search, so a few rows may settle it.
  if (distinct.size() > 2 * kFirstRows && holds_lines(narrow.stage)) {
    Random fixed(0);
    const Table few = draw_rows(distinct, kFirstRows, fixed);
    if (is_better(search(few, few, columns, idle), search(few, few, row_range(p), 0), few))
      return narrow;
  }
  Found wide = search(table, distinct, row_range(p), 0);
  return is_better(narrow, wide, distinct) ? narrow : wide;
}

}  // namespace lineclust
