#include "core/mixture/mixture.h"

#include <cmath>

namespace lineclust {

double Mixture::least_sigma() const {
  double least = std::numeric_limits<double>::infinity();
  for (const Component& component : components) least = std::min(least, component.sigma);
  return least;
}

void Mixture::normalise_weights() {
  double total = background.weight;
  for (const Component& component : components) total += component.weight;
  background.weight /= total;
  for (Component& component : components) component.weight /= total;
}

Matrix joint_log_density(const Mixture& mixture, const Matrix& points, const Vector& background) {
  Matrix joint(points.rows(), mixture.k() + 1);
  for (int j = 0; j < mixture.k(); ++j) {
    const Component& component = mixture.components[j];
    joint.col(j) = component.log_density(component.place(points), mixture.tails);
  }
  joint.col(mixture.k()) = background.array() + std::log(mixture.background.weight);
  return joint;
}

Posterior posterior(const Mixture& mixture, const Matrix& points, const Vector& background) {
  // Odds below exp(-kNegligible) are lost in a sum of doubles; most are, and need no exponential.
  constexpr double kNegligible = 36;
  Matrix joint = joint_log_density(mixture, points, background);
  Vector largest = joint.col(0), sum = Vector::Zero(points.rows());
  for (Index j = 1; j < joint.cols(); ++j) largest = largest.cwiseMax(joint.col(j));
  for (Index j = 0; j < joint.cols(); ++j) {
    auto column = joint.col(j);
    column -= largest;
    const std::vector<Index> rows = rows_above(column, -kNegligible);
    const Vector odds = select(column, rows).array().exp();
    column.setZero();
    for (Index i = 0; i < odds.size(); ++i) column[rows[i]] = odds[i];
    sum += column;
  }
  joint.array().colwise() *= sum.cwiseInverse().eval().array();
  return {std::move(joint), largest.array() + sum.array().log()};
}

Posterior posterior(const Mixture& mixture, const Sample& sample) {
  return posterior(mixture, sample.points,
                   mixture.background.log_density(sample.frame, sample.standard));
}

}  // namespace lineclust
