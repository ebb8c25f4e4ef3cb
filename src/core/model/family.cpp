#include "core/model/family.h"

#include <stdexcept>

#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// A mean stays this far inside the family's range, as in glm(), so that its logarithm is finite.
constexpr double kRangeMargin = std::numeric_limits<double>::epsilon();
/// The exponential of this can be squared, and that of its negative is not yet 0.
constexpr double kLargestExponent = -kLeastExponent - 1;
/// Up to this mean or number of trials, a draw counts the events one by one.
constexpr double kFewEvents = 16;

template <typename Function>
Vector each_of(Vector values, const Function& function) {
  for (Index i = 0; i < values.size(); ++i) values[i] = function(values[i]);
  return values;
}

Vector bounded_exp(const Vector& values) {
  return exp_of(values.cwiseMax(-kLargestExponent).cwiseMin(kLargestExponent));
}

/// 1 / x, finite at 0 and still so when raised to the fourth power.
double bounded_inverse(double x) {
  return 1 / std::copysign(std::max(std::abs(x), square(kRangeMargin)), x);
}

double normal_density(double z) { return std::exp(-z * z / 2) / std::sqrt(2 * kPi); }

double normal_below(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }

/// Newton's method on the log of the smaller tail. That is concave, so it converges from any start.
double normal_quantile(double p) {
  constexpr int kSteps = 8;
  const double tail = std::max(std::min(p, 1 - p), kTiny);
  double z = -std::sqrt(-2 * std::log(2 * tail));
  for (int step = 0; step < kSteps; ++step) {
    const double below = normal_below(z);
    z -= std::log(below / tail) * below / normal_density(z);
  }
  return p < 0.5 ? z : -z;
}

/// Marsaglia and Tsang's method, for a shape of at least 1.
double draw_gamma(Random& random, double shape) {
  const double d = shape - 1.0 / 3, c = 1 / std::sqrt(9 * d);
  while (true) {
    const double z = random.normal(), root = 1 + c * z, v = root * root * root;
    if (v > 0 && std::log(random.uniform()) < z * z / 2 + d * (1 - v + std::log(v))) return d * v;
  }
}

/// Of so many uniform numbers, how many are below `chance`. Their median has a beta distribution,
/// and settles half of them at once.
double draw_binomial(Random& random, double trials, double chance) {
  double successes = 0;
  while (trials > kFewEvents) {
    const double rank = std::floor(trials / 2) + 1, left = draw_gamma(random, rank);
    const double median = left / (left + draw_gamma(random, trials + 1 - rank));
    if (median < chance) {
      successes += rank;
      trials -= rank;
      chance = (chance - median) / (1 - median);
    } else {
      trials = rank - 1;
      chance /= median;
    }
  }
  for (int trial = 0; trial < trials; ++trial) successes += random.uniform() < chance ? 1 : 0;
  return successes;
}

/// The arrivals at unit rate until a time. That of a given rank comes at a gamma-distributed time.
double draw_poisson(Random& random, double time) {
  double count = 0;
  while (time > kFewEvents) {
    const double rank = std::floor(time * 7 / 8), arrival = draw_gamma(random, rank);
    if (arrival >= time) return count + draw_binomial(random, rank - 1, time / arrival);
    count += rank;
    time -= arrival;
  }
  while ((time += std::log(random.uniform())) > 0) ++count;
  return count;
}

}  // namespace

/// Stirling's series, at an argument that is first raised to where it is exact to rounding.
double log_gamma(double x) {
  constexpr double kLargeEnough = 16;
  double product = 1;
  while (x < kLargeEnough) product *= x++;
  const double s = 1 / (x * x);
  const double series = 1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s / 1188)));
  return (x - 0.5) * std::log(x) - x + std::log(std::sqrt(2 * kPi) / product) + series / x;
}

Family::Family(int kind_code, int link_code)
    : kind_(static_cast<Kind>(kind_code)), link_(static_cast<Link>(link_code)) {
  if (kind_ < Kind::kGaussian || kind_ > Kind::kBinomial || link_ < Link::kIdentity ||
      link_ > Link::kCauchit)
    throw std::invalid_argument("the family or its link is unknown");
}

Vector Family::link(const Vector& mean) const {
  switch (link_) {
    case Link::kLog:
      return log_of(mean.cwiseMax(kTiny));
    case Link::kInverse:
      return each_of(mean, bounded_inverse);
    case Link::kSqrt:
      return mean.cwiseMax(0).cwiseSqrt();
    case Link::kLogit:
      return each_of(within_range(mean), [](double p) { return std::log(p / (1 - p)); });
    case Link::kProbit:
      return each_of(within_range(mean), normal_quantile);
    case Link::kCloglog:
      return each_of(within_range(mean), [](double p) { return std::log(-std::log1p(-p)); });
    case Link::kCauchit:
      return each_of(within_range(mean), [](double p) { return std::tan(kPi * (p - 0.5)); });
    default:
      return mean;
  }
}

Vector Family::unbounded_mean(const Vector& predictor) const {
  switch (link_) {
    case Link::kLog:
      return bounded_exp(predictor);
    case Link::kInverse:
      return each_of(predictor, bounded_inverse);
    case Link::kSqrt:
      return predictor.array() * predictor.array().abs();
    case Link::kLogit:
      return (1 + bounded_exp(-predictor).array()).inverse();
    case Link::kProbit:
      return each_of(predictor, normal_below);
    case Link::kCloglog:
      return each_of(bounded_exp(predictor), [](double rate) { return -std::expm1(-rate); });
    case Link::kCauchit:
      return each_of(predictor, [](double x) { return std::atan2(1, -x) / kPi; });
    default:
      return predictor;
  }
}

Vector Family::within_range(Vector mean) const {
  if (kind_ != Kind::kGaussian) mean = mean.cwiseMax(kRangeMargin);
  if (kind_ == Kind::kBinomial) mean = mean.cwiseMin(1 - kRangeMargin);
  return mean;
}

Vector Family::mean(const Vector& predictor) const {
  return within_range(unbounded_mean(predictor));
}

Vector Family::mean_slope(const Vector& predictor) const {
  switch (link_) {
    case Link::kLog:
      return mean(predictor);
    case Link::kInverse:
      return -unbounded_mean(predictor).cwiseAbs2();
    case Link::kSqrt:
      return (2 * predictor.cwiseAbs()).cwiseMax(kRangeMargin);
    case Link::kLogit:
      return variance(mean(predictor));
    case Link::kProbit:
      return each_of(predictor, normal_density).cwiseMax(kRangeMargin);
    case Link::kCloglog:
      return bounded_exp(predictor - bounded_exp(predictor)).cwiseMax(kRangeMargin);
    case Link::kCauchit:
      return (kPi * (1 + predictor.array().square())).inverse().max(kRangeMargin);
    default:
      return Vector::Ones(predictor.size());
  }
}

Vector Family::variance(const Vector& mean) const {
  if (kind_ == Kind::kGaussian) return Vector::Ones(mean.size());
  if (kind_ == Kind::kPoisson) return mean;
  return mean.array() * (1 - mean.array());
}

Vector Family::times_trials(Vector values, const Vector& trials) const {
  if (kind_ == Kind::kBinomial && trials.size() > 0) values.array() *= trials.array();
  return values;
}

Vector Family::kernel_at_mean(const Vector& response, const Vector& mean) const {
  if (kind_ == Kind::kGaussian) return -0.5 * (response - mean).cwiseAbs2();
  const Vector events = response.cwiseProduct(log_of(mean));
  if (kind_ == Kind::kPoisson) return events - mean;
  return events.array() + (1 - response.array()) * log_of(1 - mean.array()).array();
}

Vector Family::log_kernel(const Vector& response, const Vector& trials,
                          const Vector& predictor) const {
  if (kind_ == Kind::kPoisson && link_ == Link::kLog) {
    const Vector capped = predictor.cwiseMin(kLargestExponent);
    return response.cwiseProduct(capped) - exp_of(capped);
  }
  if (kind_ == Kind::kBinomial && link_ == Link::kLogit) {
    // log(1 + exp(x)) = max(x, 0) + log(1 + exp(-|x|)), which cannot overflow.
    const Vector rest = log_of(1 + bounded_exp(-predictor.cwiseAbs()).array());
    return times_trials(response.cwiseProduct(predictor) - predictor.cwiseMax(0) - rest, trials);
  }
  return times_trials(kernel_at_mean(response, mean(predictor)), trials);
}

Vector Family::saturated_kernel(const Vector& response, const Vector& trials) const {
  return times_trials(kernel_at_mean(response, within_range(response)), trials);
}

Vector Family::log_constant(const Vector& response, const Vector& trials) const {
  if (kind_ == Kind::kGaussian) return Vector::Constant(response.size(), -std::log(2 * kPi) / 2);
  if (kind_ == Kind::kPoisson) return each_of(response, [](double y) { return -log_gamma(y + 1); });
  Vector constant = Vector::Zero(response.size());
  for (Index i = 0; i < trials.size(); ++i) {
    const double n = trials[i], successes = n * response[i];
    constant[i] = log_gamma(n + 1) - log_gamma(successes + 1) - log_gamma(n - successes + 1);
  }
  return constant;
}

Family::Working Family::working(const Vector& response, const Vector& trials,
                                const Vector& predictor) const {
  const Vector expected = mean(predictor);
  Working result{response - expected, variance(expected)};
  const bool canonical = is_linear() || (kind_ == Kind::kPoisson && link_ == Link::kLog) ||
                         (kind_ == Kind::kBinomial && link_ == Link::kLogit);
  if (canonical) {
    result.residuals.array() /= result.weights.array();
  } else {
    const Vector slope = mean_slope(predictor);
    result.residuals.array() /= slope.array();
    result.weights = slope.cwiseAbs2().cwiseQuotient(result.weights);
    if (kind_ != Kind::kGaussian) pull_into_range(response, trials, predictor, result);
  }
  result.weights = times_trials(std::move(result.weights), trials);
  return result;
}

/// Beyond the range the likelihood is flat. A row whose response is at that edge has no more to
/// gain, and any other is drawn back to where scoring started.
void Family::pull_into_range(const Vector& response, const Vector& trials, const Vector& predictor,
                             Working& working) const {
  const Vector unbounded = unbounded_mean(predictor), expected = within_range(unbounded);
  if (unbounded == expected) return;
  const Vector near = start_mean(response, trials), target = link(near);
  const Vector weights = mean_slope(target).cwiseAbs2().cwiseQuotient(variance(near));
  for (Index i = 0; i < response.size(); ++i) {
    if (unbounded[i] == expected[i]) continue;
    const bool agrees = std::abs(response[i] - expected[i]) <= kRangeMargin;
    working.residuals[i] = agrees ? 0 : target[i] - predictor[i];
    working.weights[i] = agrees ? 0 : weights[i];
  }
}

/// Those of glm(), which stay off the edges. A gaussian response may lie where its link is not
/// defined, and then starts at a small share of the usual size.
Vector Family::start_mean(const Vector& response, const Vector& trials) const {
  constexpr double kSmallCount = 0.1, kSmallShare = 0.01;
  if (kind_ == Kind::kPoisson) return response.array() + kSmallCount;
  if (kind_ == Kind::kBinomial) {
    const Vector n = times_trials(Vector::Ones(response.size()), trials);
    return (n.array() * response.array() + 0.5) / (n.array() + 1);
  }
  if (link_ == Link::kIdentity || response.size() == 0) return response;
  const double small = kSmallShare * response.cwiseAbs().mean() + kRangeMargin;
  const bool signed_link = link_ == Link::kInverse;
  return each_of(response, [=](double y) { return y > 0 || (signed_link && y < 0) ? y : small; });
}

Vector Family::start(const Vector& response, const Vector& trials) const {
  return link(start_mean(response, trials));
}

double Family::draw(Random& random, double mean, double trials, double sd) const {
  if (kind_ == Kind::kGaussian) return mean + sd * random.normal();
  if (!std::isfinite(mean) || !std::isfinite(trials)) return mean * trials;
  if (kind_ == Kind::kPoisson) return draw_poisson(random, mean);
  return trials > 0 ? draw_binomial(random, trials, mean) / trials : 0;
}

}  // namespace lineclust
