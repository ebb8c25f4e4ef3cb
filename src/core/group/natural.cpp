#include "core/group/natural.h"

#include <cmath>
#include <queue>

#include "core/group/clutter.h"
#include "core/group/gaps.h"
#include "core/group/junction.h"
#include "core/group/same_line.h"

namespace lineclust {
namespace {

/// How many times as thick as its pieces a line may be. Where most points lie on lines that are
/// straight and single, the more of those there are, the likelier that two others meet by chance.
double most_thickening(const Groups& groups, const std::vector<bool>& bonded, Scene scene) {
  constexpr double kAlways = 1.5, kManyLone = 8;
  if (scene == Scene::kSegments) return kAlways;
  double lone = 0, points = 0, total = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (groups[g].clutter) continue;
    total += groups[g].count();
    lone += !bonded[g];
    points += bonded[g] ? 0 : groups[g].count();
  }
  return 2 * points > total ? kAlways + std::pow(kManyLone / lone, 3) : kInfinity;
}

double thickening(const Group& group, const Mixture& mixture) {
  Pieces pieces;
  for (const int j : group.pieces) pieces.push_back(mixture.pieces[j]);
  return group.line->blur / typical_sigma(pieces);
}

void join_all(const Problem& problem, const Mixture& mixture, Scene scene, Groups& groups) {
  const Frame& frame = problem.frame();
  int rivals = count_lines(groups);
  std::priority_queue<std::tuple<Bond, double, Index, Index>> queue;
  std::vector<bool> gone(groups.size(), false), bonded(2 * groups.size(), false);
  const auto add_pairs = [&](Index last) {
    std::vector<Bond> bonds(last, Bond::kNone);
    problem.executor.for_each(last, [&](Index other, int) {
      if (!gone[other])
        bonds[other] = bond_between(problem, mixture, groups[last], groups[other], rivals);
    });
    for (Index other = 0; other < last; ++other) {
      if (bonds[other] == Bond::kNone) continue;
      bonded[last] = bonded[other] = true;
      const double cost = added_residual(groups[last], groups[other], mixture, frame);
      queue.emplace(bonds[other], -cost / std::min(groups[last].count(), groups[other].count()),
                    last, other);
    }
  };
  for (Index g = 0; g < static_cast<Index>(groups.size()); ++g) add_pairs(g);
  const double thickest = most_thickening(groups, bonded, scene);
  while (!queue.empty()) {
    const auto [bond, cost, a, b] = queue.top();
    queue.pop();
    if (gone[a] || gone[b]) continue;
    Group both = joined(problem.sample, mixture, groups[a], groups[b]);
    if (user_sigma(*both.line, frame) > problem.options.max_sigma || has_long_gap(problem, both))
      continue;
    if (thickening(both, mixture) > thickest &&
        (groups[a].line->known == 0 || groups[b].line->known == 0))
      continue;
    groups.push_back(std::move(both));
    gone[a] = gone[b] = true;
    gone.push_back(false);
    --rivals;
    add_pairs(static_cast<Index>(groups.size()) - 1);
  }
  Groups left;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (!gone[g]) left.push_back(std::move(groups[g]));
  }
  groups = std::move(left);
}

bool has_many_segments(const Frame& frame, const Groups& groups) {
  // A line across the whole scene has a length of over 1.
  constexpr double kShort = 0.3;
  constexpr int kMany = 30;
  return std::count_if(groups.begin(), groups.end(), [&](const Group& group) {
           return !group.clutter && group.line->has_ends() &&
                  length_of(*group.line, frame) < kShort;
         }) > kMany;
}

/// Many pieces may still be few lines, so the scene is of segments only if joining leaves many.
Scene join_by_scene(const Problem& problem, Cut& cut) {
  // The user's limits say what a segment is.
  if (!problem.options.has_limits() && has_many_segments(problem.frame(), cut.groups)) {
    Groups segments = cut.groups;
    join_all(problem, cut.state.mixture, Scene::kSegments, segments);
    if (has_many_segments(problem.frame(), segments)) {
      cut.groups = std::move(segments);
      return Scene::kSegments;
    }
  }
  join_all(problem, cut.state.mixture, Scene::kLines, cut.groups);
  return Scene::kLines;
}

}  // namespace

Cut natural_cut(const Problem& problem, const State& state) {
  Cut cut{state, single_groups(problem.sample, state)};
  if (problem.options.max_gap < kInfinity) cut = cut_at_gaps(problem, std::move(cut));
  for (Group& group : cut.groups) {
    group.clutter =
        group.clutter || (group.line->known == 0 &&
                          user_sigma(*group.line, problem.frame()) > problem.options.max_sigma);
  }
  const Scene scene = join_by_scene(problem, cut);
  const int whole = cut.k();
  cut = part_fragments(problem, scene, std::move(cut));
  if (cut.k() > whole) join_all(problem, cut.state.mixture, scene, cut.groups);
  share_junctions(problem, cut);
  mark_clutter(problem, scene, cut.groups);
  return cut;
}

}  // namespace lineclust
