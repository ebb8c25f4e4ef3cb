#include "core/mixture/profile.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace lineclust {
namespace {

constexpr int kBins = 256;
/// A stretch is cut at one of at most this many places.
constexpr int kCutsTried = 32;
/// The weight left in each tail. It lets EM move an end outwards past the last point.
constexpr double kTailMass = 0.75;
/// Added to each step's weight, so that a gap is unlikely and not impossible.
constexpr double kPseudoCount = 0.3;
/// Steps narrower than this many grains would trace the rounding of the data.
constexpr double kLeastStepGrains = 3;

/// A step has a height and a place; the place is searched for, which costs more than a parameter.
double step_penalty(double mass) { return std::log1p(mass) + 2; }

/// The weighted distribution function, linear within each bin.
class Cumulative {
 public:
  Cumulative(const Eigen::Ref<const Vector>& positions, const Vector& weights, double low,
             double high)
      : low_(low), width_((high - low) / kBins) {
    const double per_bin = 1 / width_;
    for (Index i = 0; i < positions.size(); ++i) {
      const double bin = std::clamp((positions[i] - low) * per_bin, 0.0, kBins - 1.0);
      below_[static_cast<int>(bin) + 1] += weights[i];
    }
    for (int b = 0; b < kBins; ++b) below_[b + 1] += below_[b];
  }

  double bin_width() const { return width_; }

  double at(double position) const {
    const double place = std::clamp((position - low_) / width_, 0.0, kBins - 1e-9);
    const int bin = static_cast<int>(place);
    return below_[bin] + (place - bin) * (below_[bin + 1] - below_[bin]);
  }

  double quantile(double mass) const {
    const auto bin = std::upper_bound(below_.begin(), below_.end() - 1, mass) - below_.begin() - 1;
    return low_ + width_ * (bin + (mass - below_[bin]) / (below_[bin + 1] - below_[bin]));
  }

 private:
  double low_, width_;
  std::array<double, kBins + 1> below_{};
};

double step_log_likelihood(double mass, double width) {
  return mass * std::log((mass + kPseudoCount) / width);
}

/// Binary segmentation: appends the knots strictly between `from` and `to`.
void cut_steps(const Cumulative& mass, double from, double to, double least_width, double penalty,
               std::vector<double>& knots) {
  const double start = mass.at(from), total = mass.at(to) - start, width = to - from;
  const int cuts = static_cast<int>(std::min<double>(kCutsTried, width / least_width));
  double best = 0, best_cut = 0;
  for (int c = 1; c < cuts; ++c) {
    const double share = static_cast<double>(c) / cuts, cut = from + share * width;
    const double left = mass.at(cut) - start;
    // Pearson's statistic is at least the gain in log likelihood, and needs no logarithm.
    if (square(left - share * total) <= penalty * total * share * (1 - share)) continue;
    const double gain = step_log_likelihood(left, cut - from) +
                        step_log_likelihood(total - left, to - cut) -
                        step_log_likelihood(total, width) - penalty;
    if (gain > best) {
      best = gain;
      best_cut = cut;
    }
  }
  if (best <= 0) return;
  cut_steps(mass, from, best_cut, least_width, penalty, knots);
  knots.push_back(best_cut);
  cut_steps(mass, best_cut, to, least_width, penalty, knots);
}

/// Gives `profile` its steps and tails, and returns their log likelihood.
double fit_steps(const Eigen::Ref<const Vector>& positions, const Vector& weights, double grain,
                 double blur, Profile& profile) {
  constexpr double kFaintWeight = 0.02, kWidestReach = 8;
  const double total = weights.sum();
  double low = profile.mean - profile.sd, high = profile.mean + profile.sd;
  for (Index i = 0; i < positions.size(); ++i) {
    const double position = weights[i] > kFaintWeight ? positions[i] : profile.mean;
    low = std::min(low, position);
    high = std::max(high, position);
  }
  const Cumulative mass(positions, weights, std::max(low, profile.mean - kWidestReach * profile.sd),
                        std::min(high, profile.mean + kWidestReach * profile.sd));
  const double tail_mass = std::min(kTailMass, total / 4);
  const double first = mass.quantile(tail_mass), last = mass.quantile(total - tail_mass);
  std::vector<double>& knots = profile.knots;
  knots = {first};
  cut_steps(mass, first, last, std::max({mass.bin_width(), kLeastStepGrains * grain, 2 * blur}),
            step_penalty(total), knots);
  knots.push_back(last);

  std::vector<double> masses, heights;
  double area = 0;
  for (std::size_t s = 0; s + 1 < knots.size(); ++s) {
    masses.push_back(mass.at(knots[s + 1]) - mass.at(knots[s]));
    heights.push_back((masses.back() + kPseudoCount) / (knots[s + 1] - knots[s]));
    area += masses.back() + kPseudoCount;
  }
  // A tail of length t costs height * t + overshoot / t. It is never shorter than the points'
  // spacing, which is how far the true end is expected to lie beyond the last of them.
  const double left_overshoot = weights.dot((first - positions.array()).max(0).matrix());
  const double right_overshoot = weights.dot((positions.array() - last).max(0).matrix());
  const auto tail = [&](double overshoot, double height) {
    return std::max({std::sqrt(overshoot / height), 1 / height, grain / 2});
  };
  profile.left_tail = tail(left_overshoot, heights.front());
  profile.right_tail = tail(right_overshoot, heights.back());
  area += profile.left_tail * heights.front() + profile.right_tail * heights.back();
  masses.front() += tail_mass;
  masses.back() += tail_mass;

  double log_likelihood =
      -left_overshoot / profile.left_tail - right_overshoot / profile.right_tail;
  for (std::size_t s = 0; s < heights.size(); ++s) {
    profile.log_heights.push_back(std::log(heights[s] / area));
    log_likelihood += masses[s] * profile.log_heights.back();
  }
  return log_likelihood;
}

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
  total.array() += log_heights.front() - (knots.front() - u).max(0) * (1 / left_tail) -
                   (u - knots.back()).max(0) * (1 / right_tail);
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
  const double normal_score =
      -total * (std::log(normal.sd * std::sqrt(2 * kPi)) + variance / (2 * square(normal.sd)));

  Profile steps = normal;
  const double steps_score =
      fit_steps(positions, weights, grain, blur, steps) - steps.penalty(total);
  if (const auto piled = piled_profile(positions, weights, steps, std::max(blur, grain / 3))) {
    Vector log_density = Vector::Zero(positions.size());
    piled->add_log_density(positions, log_density);
    if (log_density.dot(weights) - piled->penalty(total) > std::max(steps_score, normal_score))
      return *piled;
  }
  return steps_score > normal_score ? steps : normal;
}

}  // namespace lineclust
