#include "core/group/clutter.h"

#include <cmath>

#include "core/model/heap.h"

namespace lineclust {
namespace {

/// A round group is a line among its like, and clutter where there are far thinner lines. Among
/// segments it need not be so round, and a sparse one need not be round at all.
void mark_round(const Frame& frame, Scene scene, Groups& groups) {
  constexpr double kLeastThin = 0.1;  // their share of the points
  constexpr double kSparse = 0.5;
  const auto density = [&](const Group& group) {
    return group.count() / length_of(*group.line, frame);
  };
  double thin = 0, log_sigma = 0, log_density = 0, total = 0;
  for (const Group& group : groups) {
    total += group.count();
    if (group.clutter || group.line->aspect(frame) > kThin || is_heap(*group.line, frame)) continue;
    thin += group.count();
    log_sigma += group.count() * std::log(group.line->blur);
    log_density += group.count() * std::log(density(group));
  }
  if (thin < kLeastThin * total) return;
  for (Group& group : groups) {
    if (group.line->known > 0 || !(group.line->blur > kFarThinner * std::exp(log_sigma / thin)))
      continue;
    const double aspect = group.line->aspect(frame);
    group.clutter = group.clutter || aspect > kVeryRound ||
                    (scene == Scene::kSegments &&
                     (aspect > kThin || density(group) < kSparse * std::exp(log_density / thin)));
  }
}

/// Enough points make any short, blunt streak of outliers significant. Beside lines that are far
/// larger and longer it is clutter, so that more points from one source bring no more lines.
void mark_specks(const Frame& frame, Groups& groups) {
  constexpr double kSmall = 0.02, kShort = 0.5, kHairline = 0.05;
  double total = 0, lengths = 0;
  for (const Group& group : groups) {
    total += group.clutter ? 0 : group.count();
    lengths += group.clutter ? 0 : group.count() * length_of(*group.line, frame);
  }
  const int others = count_lines(groups) - 1;
  for (Group& group : groups) {
    group.clutter =
        group.clutter ||
        (others > 0 && group.line->known == 0 && group.line->has_ends() &&
         group.line->aspect(frame) > kHairline && group.count() * others < kSmall * total &&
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
