#include "core/model/steps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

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

/// The weighted distribution function, linear within each bin.
class Cumulative {
 public:
  Cumulative(const Eigen::Ref<const Vector>& positions, const Vector& weights, double low,
             double high)
      : low_(low), width_((high - low) / kBins) {
    const double per_bin = 1 / width_;
    for (Index i = 0; i < positions.size(); ++i) {
      const double bin = bounded((positions[i] - low) * per_bin, 0.0, kBins - 1.0);
      below_[static_cast<int>(bin) + 1] += weights[i];
    }
    for (int b = 0; b < kBins; ++b) below_[b + 1] += below_[b];
  }

  double bin_width() const { return width_; }

  double at(double position) const {
    const double place = bounded((position - low_) / width_, 0.0, kBins - 1e-9);
    const int bin = static_cast<int>(place);
    return below_[bin] + (place - bin) * (below_[bin + 1] - below_[bin]);
  }

  double quantile(double mass) const {
    const auto bin =
        std::upper_bound(below_.begin() + 1, below_.end() - 1, mass) - below_.begin() - 1;
    return low_ + width_ * (bin + (mass - below_[bin]) / (below_[bin + 1] - below_[bin]));
  }

 private:
  double low_, width_;
  std::array<double, kBins + 1> below_{};
};

double step_log_likelihood(double mass, double width) {
  return mass * std::log((mass + kPseudoCount) / width);
}

/// Appends the two ends of the emptiest inner stretch, if they pay. Neither would pay alone.
void cut_gap(const Cumulative& mass, double from, double to, double least_width, double penalty,
             std::vector<double>& knots) {
  const double start = mass.at(from), total = mass.at(to) - start, width = to - from;
  const int cuts = static_cast<int>(bounded(width / least_width, 0, kCutsTried));
  // The run of pieces that most lacks even a third of its share: a maximum subarray.
  double best = 0, running = 0, left = 0, gap_from = 0, gap_to = 0;
  for (int c = 1; c + 1 < cuts; ++c) {
    const double a = from + c * width / cuts, b = from + (c + 1) * width / cuts;
    if (running <= 0) left = a;
    running = std::max(running, 0.0) + total / (3 * cuts) - (mass.at(b) - mass.at(a));
    if (running > best) std::tie(best, gap_from, gap_to) = std::tuple(running, left, b);
  }
  if (3 * best < penalty) return;
  const double before = mass.at(gap_from) - start, within = mass.at(gap_to) - start - before;
  const double gain = step_log_likelihood(before, gap_from - from) +
                      step_log_likelihood(within, gap_to - gap_from) +
                      step_log_likelihood(total - before - within, to - gap_to) -
                      step_log_likelihood(total, width);
  if (gain > 2 * penalty) knots.insert(knots.end(), {gap_from, gap_to});
}

/// Binary segmentation: appends the knots strictly between `from` and `to`.
void cut_steps(const Cumulative& mass, double from, double to, double least_width, double penalty,
               std::vector<double>& knots) {
  const double start = mass.at(from), total = mass.at(to) - start, width = to - from;
  const int cuts = static_cast<int>(bounded(width / least_width, 0, kCutsTried));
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
  if (best <= 0) return cut_gap(mass, from, to, least_width, penalty, knots);
  cut_steps(mass, from, best_cut, least_width, penalty, knots);
  knots.push_back(best_cut);
  cut_steps(mass, best_cut, to, least_width, penalty, knots);
}

/// The weight to leave in each tail.
double tail_mass(Ends ends, double total, double sd, double blur) {
  // An even spread's density, blurred, starts to fall this many noise levels before its end.
  constexpr double kShoulderBlurs = 1.5;
  const double usual =
      ends == Ends::kBlurred ? kShoulderBlurs * blur * total / (std::sqrt(12.0) * sd) : kTailMass;
  return std::min(usual, total / 4);
}

/// A tail's scale, and the log likelihood that its points lose to it.
struct Tail {
  double scale, loss;
};

/// `beyond` is how far each point lies past the end of a step of this height, or 0. The scale
/// balances the tail's area against that loss. It is never less than the points' spacing, which is
/// how far the true end is expected to lie beyond the last of them.
Tail fit_tail(const Vector& beyond, const Vector& weights, double height, double grain,
              bool normal) {
  const double least = std::max(1 / height, grain / 2);
  if (normal) {
    const double squares = weights.dot(beyond.cwiseAbs2());
    const double scale = std::max(std::cbrt(squares / (kHalfNormalArea * height)), least);
    return {scale, squares / (2 * square(scale))};
  }
  const double sum = weights.dot(beyond), scale = std::max(std::sqrt(sum / height), least);
  return {scale, sum / scale};
}

}  // namespace

double fit_steps(const Eigen::Ref<const Vector>& positions, const Vector& weights, double grain,
                 double blur, Ends ends, Profile& profile) {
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
  const double in_tail = tail_mass(ends, total, profile.sd, blur);
  const double first = mass.quantile(in_tail), last = mass.quantile(total - in_tail);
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
  const bool normal = profile.normal_tails = ends == Ends::kBlurred;
  const Tail left =
      fit_tail((first - positions.array()).max(0), weights, heights.front(), grain, normal);
  const Tail right =
      fit_tail((positions.array() - last).max(0), weights, heights.back(), grain, normal);
  profile.left_tail = left.scale;
  profile.right_tail = right.scale;
  area += (normal ? kHalfNormalArea : 1) *
          (left.scale * heights.front() + right.scale * heights.back());
  masses.front() += in_tail;
  masses.back() += in_tail;

  double log_likelihood = -left.loss - right.loss;
  for (std::size_t s = 0; s < heights.size(); ++s) {
    profile.log_heights.push_back(std::log(heights[s] / area));
    log_likelihood += masses[s] * profile.log_heights.back();
  }
  return log_likelihood - profile.penalty(total);
}

}  // namespace lineclust
