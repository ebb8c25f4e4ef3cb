#include "core/estimate/constraint.h"

#include "core/estimate/shared_terms.h"
#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

bool is_bound(const Line& line, const Sums& sums) { return !line.clutter && sums.precision > 0; }

/// One Gauss-Newton step for the common point, with each flat free to turn about it. A flat pulls
/// on the point across itself, and less the further the point is from its members.
Vector point_step(const std::vector<Sums>& sums, const std::vector<Line>& lines, const Frame& frame,
                  const Vector& point) {
  Matrix curvature = Matrix::Zero(point.size(), point.size());
  Vector pull = Vector::Zero(point.size());
  for (std::size_t j = 0; j < lines.size(); ++j) {
    if (!is_bound(lines[j], sums[j])) continue;
    Line line = lines[j];
    const Matrix scatter = sums[j].scatter(point);
    line.aim(scatter, sums[j].precision, frame);
    line.move_to(point, sums[j], frame);
    const Matrix readout = line.readout(), back = readout.transpose();
    const Vector gap = sums[j].moments.mean - point, along = back * gap;
    const Matrix spread = back * Matrix(scatter * readout) / sums[j].precision;
    const Matrix across = sums[j].precision * line.across() * Matrix(line.across().transpose());
    curvature += std::max(1 - along.dot(pseudo_inverse(spread) * along), 0.0) * across;
    pull += across * gap;
  }
  // Lines that are nearly parallel meet far away, and must get there by steps.
  const Vector step = pseudo_inverse(curvature) * pull;
  return step * std::min(1.0, (1 + point.norm()) / (step.norm() + kTiny));
}

/// The point that is nearest to the lines as they are.
Vector nearest_point(const std::vector<Sums>& sums, const std::vector<Line>& lines, Index p) {
  Matrix curvature = Matrix::Zero(p, p);
  Vector pull = Vector::Zero(p);
  for (std::size_t j = 0; j < lines.size(); ++j) {
    if (!is_bound(lines[j], sums[j])) continue;
    const Matrix across = sums[j].count * lines[j].across() * Matrix(lines[j].across().transpose());
    curvature += across;
    pull += across * lines[j].centre;
  }
  return pseudo_inverse(curvature) * pull;
}

}  // namespace

void update_constraint(const std::vector<Sums>& sums, const Frame& frame, Mixture& mixture) {
  Constraint& constraint = mixture.constraint;
  if (constraint.free_point) {
    if (constraint.point.size() == 0)
      constraint.point = nearest_point(sums, mixture.lines, frame.kept());
    for (int step = 0; step < 2; ++step)
      constraint.point += point_step(sums, mixture.lines, frame, constraint.point);
  }
  if (!constraint.parallel) return;
  Matrix scatter = Matrix::Zero(frame.kept(), frame.kept());
  double precision = 0;
  for (int j = 0; j < mixture.size(); ++j) {
    if (!is_bound(mixture.lines[j], sums[j])) continue;
    const Matrix own =
        sums[j].scatter(constraint.point.size() > 0 ? constraint.point : sums[j].moments.mean);
    scatter += frame.shared.size() > 0 ? beyond_own_terms(own, sums[j].precision, frame) : own;
    precision += sums[j].precision;
  }
  if (precision == 0) return;
  constraint.scatter = scatter;
  constraint.precision = precision;
}

// What the lines share can itself be drawn onto a few rows.
double spare_rows(const Constraint& constraint, const Line& line) {
  return line.count - line.anchors - (constraint.parallel || constraint.free_point);
}

void fit_under(const Constraint& constraint, const Sums& sums, const Frame& frame, Line& line) {
  line.count = sums.count;
  if (!(sums.precision > 0)) return;
  const bool through = constraint.point.size() > 0 && !line.clutter;
  const bool parallel = constraint.precision > 0 && !line.clutter;
  const Vector& anchor = through ? constraint.point : sums.moments.mean;
  if (parallel && frame.shared.size() > 0) {
    line.anchors = static_cast<int>(line.dim() - frame.shared.sum()) + !through;
    line.aim(with_shared_terms(sums.scatter(anchor), sums.precision, constraint, frame),
             sums.precision, frame);
    return line.move_to(anchor, sums, frame);
  }
  line.anchors =
      parallel ? 1 : static_cast<int>(line.dim()) + !through - (frame.direction.size() > 0);
  line.aim(parallel ? constraint.scatter : sums.scatter(anchor),
           parallel ? constraint.precision : sums.precision, frame);
  line.move_to(anchor, sums, frame);
}

}  // namespace lineclust
