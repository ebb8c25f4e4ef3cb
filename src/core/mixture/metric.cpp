#include "core/mixture/metric.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/component_fit.h"
#include "core/mixture/dependence.h"
#include "core/mixture/em.h"

namespace lineclust {
namespace {

constexpr Effort kTuningEffort{10, 0.1};
/// A column that is played down counts as having this many times the variance of the others' noise.
constexpr double kNoisyColumn = 400;
/// The price of a metric that was picked from a few tried.
constexpr double kChoicePenalty = 2;

Tuned refit_in(const Problem& problem, const Sample& sample, const Mixture& mixture,
               const Matrix& noise_covariance, double metric_penalty) {
  Frame frame = sample.frame;
  frame.whiten(noise_covariance);
  Tuned tuned{sample.in_frame(frame), {}, metric_penalty};
  tuned.mixture = carry_over(mixture, sample, tuned.sample);
  refine(tuned.sample, problem.options.outliers, kTuningEffort, problem.executor, tuned.mixture);
  return tuned;
}

/// EM's estimate of the noise covariance, in standard coordinates. The noise along a flat cannot
/// be seen, so it enters at its present value.
Matrix noise_covariance(const Sample& sample, const Mixture& mixture) {
  const Matrix probability = posterior(mixture, sample).probability;
  const Index p = sample.points.cols();
  Matrix scatter = Matrix::Zero(p, p);
  double total = 0, variance = 0;
  for (int j = 0; j < mixture.k(); ++j) {
    const Component& component = mixture.components[j];
    const std::vector<Index> rows = rows_above(probability.col(j), 1e-3);
    const Vector weights = select(probability.col(j).cwiseProduct(sample.weights), rows);
    const Placement placement = component.place(select_rows(sample.points, rows));
    const Vector root =
        placement
            .without_flare(weights.cwiseProduct(component.tail_weights(placement, mixture.tails)))
            .cwiseSqrt();
    const Matrix scaled = root.asDiagonal() * placement.residuals / component.sigma;
    scatter += scaled.transpose() * scaled +
               weights.sum() * component.flat.basis * component.flat.basis.transpose();
    total += weights.sum();
    variance += weights.sum() * square(component.sigma);
  }
  // One point's worth of the present metric keeps the estimate positive definite.
  scatter = (scatter + Matrix::Identity(p, p)) / (total + 1);
  const Frame& frame = sample.frame;
  Matrix covariance = frame.inverse_metric * scatter * frame.inverse_metric.transpose();
  // A rounded column that is constant on every flat still has the noise of its rounding.
  const double unit = (variance + square(frame.least_sigma)) / (total + 1);
  covariance.diagonal() =
      covariance.diagonal().cwiseMax(frame.resolution.cwiseAbs2() / (12 * unit));
  return covariance;
}

/// With two or more directions across a flat, the residuals show the shape of the noise. The noise
/// of the columns is taken to be independent unless their correlations earn their penalty.
Tuned tune_by_residuals(const Problem& problem, const Mixture& mixture) {
  constexpr int kRounds = 8;
  const double p = problem.sample.points.cols();
  const double mass = problem.sample.weights.sum() * (1 - mixture.background.weight);
  const double price = std::log1p(mass) / 2, correlations_price = price * p * (p - 1) / 2;
  Tuned best{problem.sample, mixture, std::numeric_limits<double>::infinity()};
  for (int round = 0; round < kRounds; ++round) {
    Matrix covariance = noise_covariance(best.sample, best.mixture);
    const double log_determinant =
        symmetric_eigen(covariance).values.cwiseMax(1e-100).array().log().sum();
    const bool correlated =
        mass > 2 * p && mass / 2 * (covariance.diagonal().array().log().sum() - log_determinant) >
                            correlations_price;
    if (!correlated) covariance = Vector(covariance.diagonal()).asDiagonal();
    Tuned next = refit_in(problem, best.sample, best.mixture, covariance,
                          correlated ? correlations_price : 0);
    const double gain = next.score() - best.score();
    if (gain > 0) best = std::move(next);
    if (!(gain > 1 + 1e-3 * mass)) break;
  }
  return best;
}

bool has_fat_flat(const Sample& sample, const Mixture& mixture) {
  constexpr double kFatAspect = 0.15;
  return std::any_of(mixture.components.begin(), mixture.components.end(), [&](const Component& c) {
    return standard_aspect(sample.frame, c.flat, c.spread(), c.sigma) > kFatAspect;
  });
}

bool has_pile(const Mixture& mixture) {
  return std::any_of(mixture.components.begin(), mixture.components.end(), [](const Component& c) {
    return c.dim() == 1 && c.profiles.front().pile.rho < 1;
  });
}

/// With one direction across a flat, the metric only tilts it, between the orthogonal fit and the
/// regression of one column on the others. So for fat flats, try those.
Tuned tune_by_tilt(const Problem& problem, const Mixture& mixture) {
  std::vector<Mixture> starts{mixture};
  if (mixture.background.weight > 0 && problem.options.outliers == Outliers::kChoose) {
    // A wrongly tilted flat leaves its own corners to the background.
    starts.push_back(mixture);
    starts.back().background = {};
  }
  const Index p = problem.sample.points.cols();
  std::optional<Tuned> best;
  for (Index c = 0; c <= p; ++c) {
    if (c == p && problem.sample.frame.metric.isIdentity()) break;
    Matrix covariance = Matrix::Identity(p, p);
    if (c < p) covariance(c, c) = kNoisyColumn;
    for (const Mixture& start : starts) {
      Tuned next = refit_in(problem, problem.sample, start, covariance, c < p ? kChoicePenalty : 0);
      if (!best || next.score() > best->score()) best = std::move(next);
    }
  }
  return *best;
}

/// In the plane, a pile is a blob with the shape of the noise. Search for the ratio of its sides.
Tuned tune_by_pile(const Problem& problem, const Mixture& mixture) {
  constexpr int kMostSteps = 6;
  Tuned best{problem.sample, mixture, kChoicePenalty};
  for (const double factor : {4.0, 1 / 4.0, 2.0, 1 / 2.0}) {
    for (int step = 0; step < kMostSteps; ++step) {
      Matrix covariance = best.sample.frame.inverse_metric.cwiseAbs2();
      covariance(0, 0) *= factor;
      Tuned next = refit_in(problem, best.sample, best.mixture, covariance, kChoicePenalty);
      if (!(next.score() > best.score())) break;
      best = std::move(next);
    }
  }
  return best;
}

bool has_only_hyperplanes(const Mixture& mixture) {
  return std::all_of(mixture.components.begin(), mixture.components.end(),
                     [](const Component& component) { return component.codim() == 1; });
}

}  // namespace

bool metric_matters(const Sample& sample, const Mixture& mixture) {
  return mixture.k() > 0 && sample.frame.fixed_sigma == 0 &&
         (!has_only_hyperplanes(mixture) || has_pile(mixture) || has_fat_flat(sample, mixture));
}

Tuned tune_metric(const Problem& problem, const Mixture& mixture) {
  if (!has_only_hyperplanes(mixture)) return tune_by_residuals(problem, mixture);
  return has_pile(mixture) ? tune_by_pile(problem, mixture) : tune_by_tilt(problem, mixture);
}

std::optional<Frame> quiet_frame(const Sample& sample, Index dim) {
  const Index p = sample.points.cols();
  if (p == dim + 1 || sample.frame.fixed_sigma > 0) return std::nullopt;
  // Columns that carry flats pass by far, and a column of noise that slipped in would spoil it all.
  constexpr double kMargin = 1;
  const std::vector<bool> related = related_columns(sample, kMargin);
  const Index kept = std::count(related.begin(), related.end(), true);
  if (kept == p || kept <= dim) return std::nullopt;
  Matrix covariance = Matrix::Identity(p, p);
  for (Index c = 0; c < p; ++c) covariance(c, c) = related[c] ? 1 : kNoisyColumn * (p - kept);
  Frame frame = sample.frame;
  frame.whiten(covariance);
  return frame;
}

}  // namespace lineclust
