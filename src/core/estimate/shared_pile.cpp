#include "core/estimate/shared_pile.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/symmetric_eigen.h"
#include "core/model/flat_piece.h"

namespace lineclust {
namespace {

constexpr double kSamePlace = 4;      // in noise levels
constexpr double kAlikePowers = 1.5;  // the greatest ratio to their geometric mean

bool has_pile(const Piece& piece) {
  return piece.has_ends() && piece.dim() == 1 &&
         static_cast<const FlatPiece&>(piece).profiles[0].pile.rho < 1;
}

Vector pile_point(const FlatPiece& line) {
  return line.flat.centre + line.profiles[0].pile.at * line.flat.basis;
}

/// The point nearest to all the lines. A light pull towards the piles settles it for parallel ones.
Vector crossing_of(const std::vector<FlatPiece*>& lines) {
  constexpr double kPull = 0.02;
  const Index p = lines.front()->flat.centre.size();
  Matrix sum = Matrix::Zero(p, p);
  Vector target = Vector::Zero(p);
  for (const FlatPiece* line : lines) {
    const Matrix across = line->mass * (line->projector() + kPull * Matrix::Identity(p, p));
    sum += across;
    target += across * pile_point(*line);
  }
  return pseudo_inverse(sum) * target;
}

void share(const std::vector<FlatPiece*>& lines) {
  double log_rho = 0, total = 0;
  for (const FlatPiece* line : lines) {
    log_rho += line->mass * std::log(line->profiles[0].pile.rho);
    total += line->mass;
  }
  const double rho = std::exp(log_rho / total);
  const Vector crossing = crossing_of(lines);
  for (FlatPiece* line : lines) {
    Profile& profile = line->profiles[0];
    Pile pile = profile.pile;
    const double at = line->flat.basis.col(0).dot(crossing - line->flat.centre);
    if (std::abs(at - pile.at) < kSamePlace * pile.blur) pile.at = at;
    if (std::abs(std::log(pile.rho / rho)) < std::log(kAlikePowers)) pile.rho = rho;
    profile.set_pile(pile);
  }
}

}  // namespace

bool share_piles(Mixture& mixture) {
  std::vector<std::vector<FlatPiece*>> groups;
  for (AnyPiece& piece : mixture.pieces) {
    if (!has_pile(*piece)) continue;
    auto& line = static_cast<FlatPiece&>(*piece);
    const auto group = std::find_if(groups.begin(), groups.end(), [&](const auto& lines) {
      return (pile_point(*lines.front()) - pile_point(line)).norm() < kSamePlace * line.sigma;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&line);
  }
  bool shared = false;
  for (const auto& lines : groups) {
    if (lines.size() > 1) share(lines);
    shared = shared || lines.size() > 1;
  }
  return shared;
}

}  // namespace lineclust
