#include "core/mixture/shared_pile.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

constexpr double kSamePlace = 4;      // in noise levels
constexpr double kAlikePowers = 1.5;  // the greatest ratio to their geometric mean

bool has_pile(const Component& line) { return line.dim() == 1 && line.profiles[0].pile.rho < 1; }

Vector pile_point(const Component& line) {
  return line.flat.centre + line.profiles[0].pile.at * line.flat.basis;
}

/// The point nearest to all the lines. A light pull towards the piles settles it for parallel ones.
Vector crossing_of(const std::vector<Component*>& lines) {
  constexpr double kPull = 0.02;
  const Index p = lines.front()->flat.centre.size();
  Matrix sum = Matrix::Zero(p, p);
  Vector target = Vector::Zero(p);
  for (const Component* line : lines) {
    const Matrix& axis = line->flat.basis;
    const Matrix across =
        line->weight * (Matrix::Identity(p, p) - (1 - kPull) * axis * axis.transpose());
    sum += across;
    target += across * pile_point(*line);
  }
  const Eigenpairs pairs = symmetric_eigen(sum);
  return pairs.vectors * (pairs.vectors.transpose() * target).cwiseQuotient(pairs.values);
}

void share(const std::vector<Component*>& lines) {
  double log_rho = 0, total = 0;
  for (const Component* line : lines) {
    log_rho += line->weight * std::log(line->profiles[0].pile.rho);
    total += line->weight;
  }
  const double rho = std::exp(log_rho / total);
  const Vector crossing = crossing_of(lines);
  for (Component* line : lines) {
    Profile& profile = line->profiles[0];
    Pile pile = profile.pile;
    const double at = line->flat.basis.col(0).dot(crossing - line->flat.centre);
    if (std::abs(at - pile.at) < kSamePlace * pile.blur) pile.at = at;
    if (std::abs(std::log(pile.rho / rho)) < std::log(kAlikePowers)) pile.rho = rho;
    profile.set_pile(pile);
  }
}

}  // namespace

void share_piles(Mixture& mixture) {
  std::vector<std::vector<Component*>> groups;
  for (Component& line : mixture.components) {
    if (!has_pile(line)) continue;
    const auto group = std::find_if(groups.begin(), groups.end(), [&](const auto& lines) {
      return (pile_point(*lines.front()) - pile_point(line)).norm() < kSamePlace * line.sigma;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&line);
  }
  for (const auto& lines : groups) {
    if (lines.size() > 1) share(lines);
  }
}

}  // namespace lineclust
