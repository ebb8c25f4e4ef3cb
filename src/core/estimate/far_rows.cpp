#include "core/estimate/far_rows.h"

#include <optional>

#include "core/estimate/em.h"
#include "core/model/flat_type.h"

namespace lineclust {
namespace {

/// Some points, and how much each counts for one line.
struct Members {
  Matrix points;
  Vector weights;

  void add(const Members& other) {
    const Index size = other.weights.size();
    if (size == 0) return;
    points.conservativeResize(points.rows() + size, other.points.cols());
    points.bottomRows(size) = other.points;
    weights.conservativeResize(points.rows());
    weights.tail(size) = other.weights;
  }
};

/// The members of a line that are `far` from it, or else the others.
Members members_of(const Line& line, const Claim& claim, const Sample& sample, bool far) {
  // In log density, below that at the line's middle. Chance goes so far once in a trillion.
  const double depth = 25 + 1.5 * static_cast<double>(line.map.cols());
  Placement unused;
  const double least =
      line.log_density({line.middle.transpose(), {}}, *sample.frame, unused)[0] - depth;
  const Share share = claim.above(kFaintMember);
  const Rows rows{select_rows(sample.points, share.rows), {}};
  const Vector density = line.log_density(rows, *sample.frame, unused);
  const RowList kept = far ? rows_above(-density, -least) : rows_above(density, least);
  return {select_rows(rows.points, kept), select(share.weights(sample), kept)};
}

}  // namespace

void admit_far_rows(const Table& table, const Sample& searched, const Executor& executor,
                    Mixture& mixture) {
  const std::shared_ptr<const Frame>& frame = searched.frame;
  Mixture tolerant = mixture;
  for (Line& line : tolerant.lines) {
    if (frame->noise.size() == 0) line.tails = kHeavyTails;
  }
  std::vector<std::vector<Members>> far(mixture.size(), std::vector<Members>(kSlices));
  const bool outliers = mixture.background.mass > 0;
  for_each_chunk(table, frame, mixture.size(), outliers, executor, [&](const Chunk& chunk) {
    const Membership membership = expect(chunk.sample, tolerant, executor);
    for (int j = 0; j < mixture.size(); ++j) {
      far[j][chunk.slice].add(
          members_of(mixture.lines[j], membership.claims[j], chunk.sample, true));
    }
  });

  const double rows = table.weights.size() > 0 ? table.weights.sum() : table.size();
  std::optional<Membership> membership;
  Mixture reshaped = mixture;
  for (int j = 0; j < mixture.size(); ++j) {
    Members members;
    for (const Members& part : far[j]) members.add(part);
    if (members.weights.size() == 0) continue;
    if (!membership) membership = expect(searched, tolerant, executor);
    members.weights *= searched.total / rows;
    members.add(members_of(mixture.lines[j], membership->claims[j], searched, false));
    reshaped.lines[j] = tolerant.lines[j];
    stretch_to(reshaped.lines[j], members.points, members.weights, *frame);
  }
  const auto value = [&](const Mixture& own) {
    return log_likelihood(table, to_model(own, frame), executor);
  };
  if (membership && value(reshaped) > value(mixture)) mixture = std::move(reshaped);
}

void admit_rare_rows(const Sample& searched, const Executor& executor, Mixture& mixture) {
  const Frame& frame = *searched.frame;
  const auto is_aliased = [](const Line& line) { return line.aliased.sum() > 0; };
  if (std::none_of(mixture.lines.begin(), mixture.lines.end(), is_aliased)) return;
  RowList rows = rows_above(-expect(searched, mixture, executor).outlier, -0.5);
  const Index held = size_of(rows);
  if (held > 0 && held < searched.size())
    add_rare_rows(searched.points.leftCols(mixture.lines[0].dim()), rows);
  if (size_of(rows) == held) return;
  const Sample part = searched.alone(rows);
  const Background background = std::exchange(mixture.background, {0, false});
  const Membership membership = expect(part, mixture, executor);
  maximise(totals_of(part, mixture, membership, executor), frame, true, mixture);
  mixture.background = background;
}

}  // namespace lineclust
