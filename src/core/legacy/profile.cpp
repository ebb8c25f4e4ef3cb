#include "core/legacy/profile.h"

#include <algorithm>
#include <cmath>

namespace lineclust::legacy {

void Profile::add_log_density(const Eigen::Ref<const Vector>& positions,
                              Eigen::Ref<Vector> total) const {
  const auto u = positions.array();
  if (window[0] > -kInfinity) {
    // Finite, so that a point beyond every window still has a nearest line.
    total.array() -= (u < window[0] || u > window[1]).cast<double>() * 1e6;
  }
  if (trail.width != 0) {
    const Vector v = (u - trail.from) * (1 / trail.width), root = (1 + v.array().square()).sqrt();
    const Vector values = (v.array().abs() + root.array()).log() * v.array().sign();
    total.array() -= (root.array() * std::abs(trail.width) * trail.sd * std::sqrt(2 * kPi)).log() +
                     ((values.array() - trail.mean) / trail.sd).square() / 2;
    return;
  }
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

double Profile::draw(Random& random) const {
  if (trail.width != 0)
    return trail.from + trail.width * std::sinh(trail.mean + trail.sd * random.normal());
  if (knots.empty()) return mean + sd * random.normal();
  if (pile.rho < 1) {
    // The power law's distribution function is sign(u) |u|^rho, up to location and scale.
    const double below = std::pow(std::abs(pile.at - knots[0]), pile.rho);
    const double level =
        random.uniform() * (below + std::pow(std::abs(knots[1] - pile.at), pile.rho)) - below;
    return pile.at + std::copysign(std::pow(std::abs(level), 1 / pile.rho), level) +
           pile.blur * random.normal();
  }
  double level = random.uniform();
  for (std::size_t s = 0; s < log_heights.size(); ++s) {
    const double height = std::exp(log_heights[s]), area = height * (knots[s + 1] - knots[s]);
    if (level < area) return knots[s] + level / height;
    level -= area;
  }
  const double beyond = normal_tails ? std::abs(random.normal()) : -std::log(random.uniform());
  const double left =
      left_tail * std::exp(log_heights.front()) * (normal_tails ? kHalfNormalArea : 1);
  return level < left ? knots.front() - left_tail * beyond : knots.back() + right_tail * beyond;
}

int Profile::parameters() const {
  // A normal spread has a mean and an sd, an even one two ends; all else adds two.
  const int steps = std::max(static_cast<int>(log_heights.size()), 1);
  return 2 * (steps + (pile.rho < 1) + (trail.width != 0));
}

void Profile::archive(Archive& archive) {
  archive.number("mean", mean);
  archive.number("sd", sd, Archive::kPositive);
  archive.field("knots", knots);
  archive.field("log_heights", log_heights);
  require(knots.size() == (log_heights.empty() ? 0 : log_heights.size() + 1) &&
              std::is_sorted(knots.begin(), knots.end()),
          "knots");
  const Archive::Range tail = knots.empty() ? Archive::kNotNegative : Archive::kPositive;
  archive.number("left_tail", left_tail, tail);
  archive.number("right_tail", right_tail, tail);
  archive.number("normal_tails", normal_tails);
  archive.number("pile_at", pile.at);
  archive.number("pile_rho", pile.rho, Archive::kPositive);
  archive.number("pile_blur", pile.blur, Archive::kPositive);
  require(pile.rho == 1 || (pile.rho < 1 && knots.size() == 2), "pile_rho");
  if (archive.reading() ? archive.has("trail_from") : trail.width != 0) {
    archive.number("trail_from", trail.from);
    archive.number("trail_width", trail.width);
    archive.number("trail_mean", trail.mean);
    archive.number("trail_sd", trail.sd, Archive::kPositive);
  }
  if (archive.reading() ? archive.has("from") : window[0] > -kInfinity) {
    archive.number("from", window[0]);
    archive.number("to", window[1]);
  }
}

}  // namespace lineclust::legacy
