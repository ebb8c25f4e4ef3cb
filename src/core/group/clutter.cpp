#include "core/group/clutter.h"

#include <cmath>

#include "core/model/heap.h"

namespace lineclust {
namespace {

/// A round group is a line among its like, and clutter where there are far thinner lines. Among
/// segments a group need not be so round.
void mark_round(const Frame& frame, Scene scene, Groups& groups) {
  constexpr double kLeastThin = 0.1;  // their share of the points
  double thin = 0, log_sigma = 0, total = 0;
  for (const Group& group : groups) {
    total += group.count();
    if (group.clutter || group.line->aspect(frame) > kThin || is_heap(*group.line, frame)) continue;
    thin += group.count();
    log_sigma += group.count() * std::log(group.line->blur);
  }
  if (thin < kLeastThin * total) return;
  constexpr double kHairline = 0.05;
  const double round = scene == Scene::kSegments ? kHairline : kVeryRound;
  for (Group& group : groups) {
    group.clutter = group.clutter || (group.line->known == 0 && group.line->aspect(frame) > round &&
                                      group.line->blur > kFarThinner * std::exp(log_sigma / thin));
  }
}

/// Enough points make any short streak of outliers significant. Beside lines that are far larger
/// and longer it is clutter, so that more points from one source bring no more lines.
void mark_specks(const Frame& frame, Groups& groups) {
  constexpr double kSmall = 0.02, kShort = 0.5;
  double total = 0, lengths = 0;
  for (const Group& group : groups) {
    total += group.clutter ? 0 : group.count();
    lengths += group.clutter ? 0 : group.count() * length_of(*group.line, frame);
  }
  const int others = count_lines(groups) - 1;
  for (Group& group : groups) {
    group.clutter =
        group.clutter || (others > 0 && group.line->known == 0 && group.line->has_ends() &&
                          group.count() * others < kSmall * total &&
                          length_of(*group.line, frame) * total < kShort * lengths);
  }
}

}  // namespace

void mark_clutter(const Problem& problem, Scene scene, Groups& groups) {
  if (problem.options.outliers == Outliers::kNo) return;
  mark_round(problem.frame(), scene, groups);
  if (!problem.options.has_limits()) mark_specks(problem.frame(), groups);
}

}  // namespace lineclust
