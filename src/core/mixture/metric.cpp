#include "core/mixture/metric.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/dependence.h"
#include "core/mixture/em.h"

namespace lineclust {
namespace {

constexpr Effort kTuningEffort{10, 0.1};
/// A column that is played down counts as having this many times the variance of the others' noise.
constexpr double kNoisyColumn = 400;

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

/// With one direction across, the metric only tilts a flat, between the orthogonal fit and the
/// regression of one column on the others. That matters for fat flats alone.
std::optional<Tuned> tune_by_trial(const Problem& problem, const Mixture& mixture) {
  constexpr double kFatAspect = 0.15, kChoicePenalty = 2;
  const auto is_fat = [](const Component& component) { return component.aspect() > kFatAspect; };
  const Sample& sample = problem.sample;
  if (sample.frame.metric.isIdentity() &&
      std::none_of(mixture.components.begin(), mixture.components.end(), is_fat)) {
    return std::nullopt;
  }
  const Index p = sample.points.cols();
  std::optional<Tuned> best;
  for (Index c = 0; c <= p; ++c) {
    Matrix covariance = Matrix::Identity(p, p);
    if (c < p) covariance(c, c) = kNoisyColumn;
    Tuned next = refit_in(problem, sample, mixture, covariance, c < p ? kChoicePenalty : 0);
    if (!best || next.score() > best->score()) best = std::move(next);
  }
  return best;
}

}  // namespace

std::optional<Tuned> tune_metric(const Problem& problem, const Mixture& mixture) {
  if (mixture.k() == 0 || problem.sample.frame.fixed_sigma > 0) return std::nullopt;
  const auto is_hyperplane = [](const Component& component) { return component.codim() == 1; };
  if (std::all_of(mixture.components.begin(), mixture.components.end(), is_hyperplane)) {
    return tune_by_trial(problem, mixture);
  }
  return tune_by_residuals(problem, mixture);
}

std::optional<Frame> quiet_frame(const Sample& sample, Index dim) {
  const Index p = sample.points.cols();
  if (p == dim + 1 || sample.frame.fixed_sigma > 0) return std::nullopt;
  const std::vector<bool> related = related_columns(sample);
  const Index kept = std::count(related.begin(), related.end(), true);
  if (kept == p || kept <= dim) return std::nullopt;
  Matrix covariance = Matrix::Identity(p, p);
  for (Index c = 0; c < p; ++c) covariance(c, c) = related[c] ? 1 : kNoisyColumn * (p - kept);
  Frame frame = sample.frame;
  frame.whiten(covariance);
  return frame;
}

}  // namespace lineclust
