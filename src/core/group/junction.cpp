#include "core/group/junction.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// The far thinner lines that come from outside a thick group and end in it, if it is a junction.
std::vector<int> lines_ending_in(const Problem& problem, const Groups& groups, const Group& thick) {
  // In standard deviations of the group's points.
  constexpr double kReach = 3;
  const Frame& frame = problem.frame();
  if (thick.clutter || thick.line->dim() > 1 || !thick.line->has_ends() || thick.line->known > 0 ||
      thick.line->aspect(frame) < kThin) {
    return {};
  }
  const Matrix precision = pseudo_inverse(thick.sums.moments.covariance);
  const auto holds = [&](const Vector& point) {
    const Vector offset = point - thick.sums.moments.mean;
    return offset.dot(precision * offset) < square(kReach);
  };
  std::vector<int> lines;
  double count = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Piece& line = *groups[g].line;
    if (groups[g].clutter || kFarThinner * line.blur > thick.line->blur) continue;
    // What is wide beside the length of a line is clutter, and would tilt it.
    if (thick.line->blur > kRound * line.spread[0]) continue;
    const Vector half = std::sqrt(3.0) * line.spread[0] * line.flat.basis.col(0);
    if (holds(line.middle() - half) == holds(line.middle() + half)) continue;
    lines.push_back(static_cast<int>(g));
    count += groups[g].count();
  }
  return lines.size() > 1 && count > 2 * thick.count() ? lines : std::vector<int>();
}

}  // namespace

std::vector<int> lines_under(const Sample& sample, const Groups& groups, const Group& heap) {
  constexpr double kBand = 3;  // in noise levels
  constexpr double kCovered = 0.6;
  const Frame& frame = *sample.frame;
  if (heap.clutter || heap.line->known > 0 || !is_heap(*heap.line, frame)) return {};
  const Members members = heap.share.members(sample);
  Vector covered = Vector::Zero(members.size());
  std::vector<int> lines;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Piece& line = *groups[g].line;
    if (groups[g].clutter || is_heap(line, frame)) continue;
    const Placement placement = line.place(members, frame);
    const Vector inside =
        (placement.squares.array() < square(kBand) * placement.variances(line.sigma).array())
            .cast<double>();
    if (inside.dot(members.weights) < 1) continue;
    lines.push_back(static_cast<int>(g));
    covered = covered.cwiseMax(inside);
  }
  return covered.dot(members.weights) > kCovered * members.weights.sum() ? lines
                                                                         : std::vector<int>();
}

void share_junctions(const Problem& problem, Cut& cut) {
  const Sample& sample = problem.sample;
  if (sample.group.size() > 0 || problem.options.max_sigma < kInfinity) return;
  Mixture mixture = cut.state.mixture.emptied();
  std::vector<int> line_of;
  bool shared = false;
  for (std::size_t g = 0; g < cut.groups.size(); ++g) {
    const Group& group = cut.groups[g];
    std::vector<int> lines = lines_ending_in(problem, cut.groups, group);
    if (lines.empty()) lines = lines_under(sample, cut.groups, group);
    if (lines.empty()) {
      for (const int j : group.pieces) mixture.pieces.push_back(cut.state.mixture.pieces[j]);
      line_of.resize(mixture.size(), group.clutter ? -1 : static_cast<int>(g));
      continue;
    }
    shared = true;
    const Rows rows = sample.take(group.share.rows);
    Matrix squares(rows.size(), lines.size());
    for (Index l = 0; l < squares.cols(); ++l)
      squares.col(l) = cut.groups[lines[l]].line->place(rows, *sample.frame).squares;
    const Vector nearest = squares.rowwise().minCoeff();
    for (Index l = 0; l < squares.cols(); ++l) {
      const Share part =
          Share{group.share.rows,
                (squares.col(l).array() == nearest.array()).select(group.share.probability, 0)}
              .above(0);
      if (part.count(sample) < group.line->anchors + 0.5) continue;
      mixture.pieces.push_back(fit_piece(sample, part, group.line->dim(), mixture));
      line_of.push_back(lines[l]);
    }
  }
  if (shared) cut = settle(problem, std::move(mixture), line_of, {0, 0});
}

}  // namespace lineclust
