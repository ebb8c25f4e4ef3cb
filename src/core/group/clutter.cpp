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

/// Enough points make any blunt streak of outliers significant. Beside lines that are far larger it
/// is clutter, so that more points from one source bring no more lines.
void mark_specks(const Frame& frame, Groups& groups) {
  // As shares of the average line's points, for a short streak and for one as long as the lines.
  constexpr double kShortShare = 0.02, kLongShare = 0.005;
  constexpr double kHairline = 0.05;
  double total = 0, lengths = 0;
  for (const Group& group : groups) {
    total += group.clutter ? 0 : group.count();
    lengths += group.clutter ? 0 : group.count() * length_of(*group.line, frame);
  }
  const int others = count_lines(groups) - 1;
  for (Group& group : groups) {
    const Piece& line = *group.line;
    if (group.clutter || others == 0 || line.known > 0 || !line.has_ends()) continue;
    const double share =
        std::min(kShortShare, kLongShare * lengths / (total * length_of(line, frame)));
    group.clutter = line.aspect(frame) > kHairline && group.count() * others < share * total;
  }
}

}  // namespace

void mark_clutter(const Problem& problem, Scene scene, Groups& groups) {
  if (problem.options.outliers == Outliers::kNo) return;
  mark_round(problem.frame(), scene, groups);
  if (!problem.options.has_limits()) mark_specks(problem.frame(), groups);
}

}  // namespace lineclust
