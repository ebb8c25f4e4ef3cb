#include "core/mixture/em.h"

#include <algorithm>

#include "core/mixture/component_fit.h"
#include "core/mixture/criterion.h"
#include "core/mixture/shared_pile.h"
#include "core/mixture/soundness.h"

namespace lineclust {
namespace {

/// A background that expects fewer points than this has faded.
constexpr double kFadedMass = 0.3;

void maximise(const Sample& sample, const Matrix& probability, Outliers outliers,
              Mixture& mixture) {
  for (int j = 0; j < mixture.k(); ++j) {
    Component& component = mixture.components[j];
    const Vector weights = probability.col(j).cwiseProduct(sample.weights);
    const double mass = weights.sum();
    component.weight = std::max(mass, kFadedMass);
    if (mass > component.dim() + 1) refit_component(sample, weights, mixture.tails, component);
  }
  const double mass = probability.col(mixture.k()).dot(sample.weights);
  const double least = outliers == Outliers::kYes ? kFadedMass : 0;
  mixture.background.weight = mass < kFadedMass ? least : mass;
  if (mixture.background.weight == 0) mixture.background = {};
  mixture.normalise_weights();
  shrink_noise(sample, mixture);
  share_piles(mixture);
}

}  // namespace

void refine(const Sample& sample, Outliers outliers, const Effort& effort, const Executor& executor,
            Mixture& mixture) {
  // How many iterations a candidate gets before its pace is judged, and how far it is projected.
  constexpr int kGrace = 3;
  constexpr double kProjection = 8;
  const Vector background = mixture.background.log_density(sample.frame, sample.standard);
  // A profile or a warp may change form between iterations, so the score can dip: keep the best.
  Mixture current = mixture;
  Matrix best_probability;
  int stalls = 0;
  for (int iteration = 0;; ++iteration) {
    executor.checkpoint();
    Posterior result = posterior(current, sample.points, background);
    current.log_likelihood = result.log_density.dot(sample.weights);
    current.score = current.log_likelihood - penalty(sample, current);
    const double gain = current.score - mixture.score;
    const bool improved = iteration == 0 || gain > 0;
    if (improved) {
      mixture = current;
      best_probability = std::move(result.probability);
    }
    stalls = iteration == 0 || gain > effort.tolerance ? 0 : stalls + 1;
    const bool hopeless =
        iteration >= kGrace && mixture.score + kProjection * std::max(gain, 0.0) < effort.rival;
    if (iteration == effort.iterations || stalls == 2 || hopeless) break;
    maximise(sample, improved ? best_probability : result.probability, outliers, current);
  }
  judge_soundness(sample, best_probability, mixture);
}

Mixture carry_over(const Mixture& mixture, const Sample& from, const Sample& to) {
  const Matrix probability = posterior(mixture, from).probability;
  Mixture carried = mixture;
  for (int j = 0; j < mixture.k(); ++j) {
    const Vector weights = member_weights(to, probability.col(j));
    carried.components[j] = start_component(to, weights, mixture.components[j].dim());
  }
  carried.normalise_weights();
  return carried;
}

}  // namespace lineclust
