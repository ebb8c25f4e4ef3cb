#include "core/mixture/profile.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/mixture/steps.h"

namespace lineclust {
namespace {

/// Where to look for a pile, and how far around: the highest step if it is between the ends, or
/// else the mean if the points crowd there more than a bell's would.
std::optional<std::pair<double, double>> likely_pile(const Eigen::Ref<const Vector>& positions,
                                                     const Vector& weights, const Profile& steps) {
  const std::vector<double>&heights = steps.log_heights, &knots = steps.knots;
  const auto highest = std::max_element(heights.begin(), heights.end()) - heights.begin();
  if (highest > 0 && highest + 1 < static_cast<Index>(heights.size())) {
    return std::pair{(knots[highest] + knots[highest + 1]) / 2,
                     (knots[highest + 1] - knots[highest]) / 2};
  }
  // A bell has 16% of its points within a fifth of a standard deviation of the mean.
  constexpr double kReach = 0.2, kBellShare = 0.16;
  const double expected = kBellShare * weights.sum(), reach = kReach * steps.sd;
  const double near = ((positions.array() - steps.mean).abs() < reach).select(weights, 0).sum();
  if (near < expected + 1.5 * std::sqrt(expected)) return std::nullopt;
  return std::pair{steps.mean, 2 * reach};
}

/// The forms of ends, other than sharp ones, that are worth a try.
std::vector<Ends> likely_ends(const Eigen::Ref<const Vector>& positions, const Vector& weights,
                              const Profile& normal, double blur) {
  // Sizes and amounts often trail off on one side. A blur shows only if many points lie within it.
  constexpr double kMarkedSkew = 0.7, kPointsPerBlur = 10;
  const double total = weights.sum();
  const double skew =
      weights.dot(((positions.array() - normal.mean) / normal.sd).cube().matrix()) / total;
  std::vector<Ends> ends;
  if (std::abs(skew) > kMarkedSkew) ends.push_back(skew > 0 ? Ends::kLongRight : Ends::kLongLeft);
  if (total * blur > kPointsPerBlur * std::sqrt(12.0) * normal.sd) ends.push_back(Ends::kBlurred);
  return ends;
}

/// One step with a pile, between the ends of `steps`.
std::optional<Profile> piled_profile(const Eigen::Ref<const Vector>& positions,
                                     const Vector& weights, const Profile& steps, double blur) {
  constexpr double kLeastLength = 4;  // the sd in blurs, below which no pile could be resolved
  const auto place =
      steps.sd > kLeastLength * blur ? likely_pile(positions, weights, steps) : std::nullopt;
  if (!place) return std::nullopt;
  const Pile pile = fit_pile(positions, weights, steps.knots.front(), steps.knots.back(),
                             place->first, place->second, blur);
  if (pile.rho == 1) return std::nullopt;
  Profile piled = steps;
  piled.set_pile(pile);
  return piled;
}

}  // namespace

double step_penalty(double mass) { return std::log1p(mass) + 2; }

void Profile::set_pile(const Pile& new_pile) {
  pile = new_pile;
  knots = {knots.front(), knots.back()};
  Vector ends = Vector::Zero(2);
  pile.add_log_height(Eigen::Vector2d(knots[0], knots[1]), ends);
  log_heights = {-std::log(pile.area(knots[0], knots[1]) + left_tail * std::exp(ends[0]) +
                           right_tail * std::exp(ends[1]))};
}

void Profile::add_log_density(const Eigen::Ref<const Vector>& positions,
                              Eigen::Ref<Vector> total) const {
  const auto u = positions.array();
  if (knots.empty()) {
    total.array() -= (u - mean).square() * (0.5 / square(sd)) + std::log(sd * std::sqrt(2 * kPi));
    return;
  }
  const auto beyond =
      (knots.front() - u).max(0) * (1 / left_tail) + (u - knots.back()).max(0) * (1 / right_tail);
  if (normal_tails) {
    total.array() += log_heights.front() - 0.5 * beyond.square();
  } else {
    total.array() += log_heights.front() - beyond;
  }
  if (pile.rho < 1) pile.add_log_height(positions, total);
  for (std::size_t s = 1; s < log_heights.size(); ++s) {
    // A ramp too steep to resolve is a step, and unlike a comparison it vectorises.
    constexpr double kSteep = 1e100;
    total.array() +=
        (log_heights[s] - log_heights[s - 1]) * ((u - knots[s]) * kSteep).max(0).min(1);
  }
}

double Profile::penalty(double mass) const {
  if (knots.empty()) return 0;
  // Ends are sharper parameters than a mean and a spread; a pile has a place and a power.
  constexpr double kEndsPenalty = 1;
  return kEndsPenalty +
         (static_cast<double>(knots.size()) - (pile.rho < 1 ? 1 : 2)) * step_penalty(mass);
}

Profile fit_profile(const Eigen::Ref<const Vector>& positions, const Vector& weights, double grain,
                    double blur) {
  const double total = weights.sum();
  Profile normal;
  normal.mean = positions.dot(weights) / total;
  const double variance = weights.dot((positions.array() - normal.mean).square().matrix()) / total;
  // A new point varies about the estimates by more than the fitted ones do, as the steps' tails
  // allow.
  const double predictive = variance * (total + 1) / std::max(total - 3, 1.0);
  // The second floor keeps a bin wider than the rounding error of a position.
  normal.sd = std::max({std::sqrt(predictive), grain / 2, 1e-9 * std::abs(normal.mean)});
  Profile best = normal;
  double best_score =
      -total * (std::log(normal.sd * std::sqrt(2 * kPi)) + variance / (2 * square(normal.sd)));
  const auto consider = [&](const Profile& profile, double score) {
    if (score > best_score) best = profile;
    best_score = std::max(best_score, score);
  };

  Profile sharp = normal;
  consider(sharp, fit_steps(positions, weights, grain, blur, Ends::kSharp, sharp));
  for (const Ends ends : likely_ends(positions, weights, normal, blur)) {
    Profile steps = normal;
    consider(steps, fit_steps(positions, weights, grain, blur, ends, steps));
  }
  if (const auto piled = piled_profile(positions, weights, sharp, std::max(blur, grain / 3))) {
    Vector log_density = Vector::Zero(positions.size());
    piled->add_log_density(positions, log_density);
    consider(*piled, log_density.dot(weights) - piled->penalty(total));
  }
  return best;
}

}  // namespace lineclust
