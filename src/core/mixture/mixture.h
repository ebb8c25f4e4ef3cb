// The mixture of flats and background, and the probabilities that it gives the points.
#pragma once

#include <optional>
#include <utility>

#include "core/mixture/background.h"
#include "core/mixture/component.h"

namespace lineclust {

/// From worst to best: some flat has too few points of its own; some flat cannot be told from
/// another; every component is a flat of its own.
enum class Standing { kStarved, kIndistinct, kSound };

struct Mixture {
  std::vector<Component> components;
  Background background;
  double tails = kNormalTails;  ///< the degrees of freedom of the noise

  // Set by refine(), for the sample that it ran on.
  double log_likelihood = 0;
  double score = 0;  ///< log likelihood less penalty; higher is better
  Standing standing = Standing::kStarved;
  std::optional<std::pair<int, int>> twins;  ///< two components that are one flat

  bool sound() const { return standing == Standing::kSound; }
  int k() const { return static_cast<int>(components.size()); }
  double least_sigma() const;
  void normalise_weights();
};

struct Posterior {
  Matrix probability;  ///< n x (k + 1); the background is last
  Vector log_density;  ///< n
};

/// The E step. `points` are in working coordinates; `background` is Background::log_density().
Posterior posterior(const Mixture& mixture, const Matrix& points, const Vector& background);
Posterior posterior(const Mixture& mixture, const Sample& sample);

/// n x (k + 1): the log of weight times density.
Matrix joint_log_density(const Mixture& mixture, const Matrix& points, const Vector& background);

}  // namespace lineclust
