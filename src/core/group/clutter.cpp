#include "core/group/clutter.h"

#include <cmath>

#include "core/model/heap.h"

namespace lineclust {
namespace {

/// A round group is a line among its like, and clutter where there are far thinner lines.
void mark_round(const Frame& frame, Groups& groups) {
  constexpr double kLeastThin = 0.1;  // their share of the points
  double thin = 0, log_sigma = 0, total = 0;
  for (const Group& group : groups) {
    total += group.count();
    if (group.clutter || group.line->aspect(frame) > kThin || is_heap(*group.line, frame)) continue;
    thin += group.count();
    log_sigma += group.count() * std::log(group.line->blur);
  }
  if (thin < kLeastThin * total) return;
  for (Group& group : groups) {
    group.clutter =
        group.clutter || (group.line->known == 0 && group.line->aspect(frame) > kVeryRound &&
                          group.line->blur > kFarThinner * std::exp(log_sigma / thin));
  }
}

/// Enough points make any short streak of outliers significant. Beside lines that are far larger
/// and longer it is clutter, so that more points from one source bring no more lines.
void mark_specks(const Frame& frame, Groups& groups) {
  constexpr double kSmall = 0.02, kShort = 0.5;
  const auto length = [&](const Group& group) {
    return Matrix(frame.inverse_metric * group.line->flat.basis * group.line->spread.asDiagonal())
        .norm();
  };
  double total = 0, lengths = 0;
  for (const Group& group : groups) {
    total += group.clutter ? 0 : group.count();
    lengths += group.clutter ? 0 : group.count() * length(group);
  }
  const int others = count_lines(groups) - 1;
  for (Group& group : groups) {
    group.clutter =
        group.clutter ||
        (others > 0 && group.line->known == 0 && group.line->has_ends() &&
         group.count() * others < kSmall * total && length(group) * total < kShort * lengths);
  }
}

}  // namespace

void mark_clutter(const Problem& problem, Groups& groups) {
  if (problem.options.outliers == Outliers::kNo) return;
  mark_round(problem.frame(), groups);
  if (!problem.options.has_limits()) mark_specks(problem.frame(), groups);
}

}  // namespace lineclust
