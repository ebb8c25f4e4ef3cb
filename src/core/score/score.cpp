#include "core/score/score.h"

#include "core/score/weights.h"

namespace lineclust {
namespace {

constexpr Index weights_of(TermSizes sizes, Index steps) {
  return steps * (sizes[0] + 1) + sizes[1] * (steps + 1);
}

/// The three tariffs, and then the two numbers of the temperature.
constexpr Index kWeightCount = weights_of(kLineTerms, Score::kSteps) +
                               weights_of(kPairTerms, Score::kSteps) +
                               weights_of(kBackgroundTerms, Score::kBackgroundSteps) + 2;

const double* checked(const Vector& weights) {
  const bool own = weights.size() == 0;
  if ((own ? static_cast<Index>(std::size(kFittedWeights)) : weights.size()) != kWeightCount)
    throw std::invalid_argument("the weights of the score do not match its measures");
  return own ? kFittedWeights : weights.data();
}

}  // namespace

Tariff::Tariff(TermSizes sizes, Index steps, const double*& next)
    : inner_(next, steps, sizes[0] + 1), outer_(next + inner_.size(), sizes[1], steps + 1) {
  next += inner_.size() + outer_.size();
}

double Tariff::price(const Terms& terms) const {
  const Index size = terms.measures.size(), steps = inner_.rows();
  Vector hidden = inner_.col(size);
  for (Index m = 0; m < size; ++m) hidden += terms.measures[m] * inner_.col(m);
  hidden.array() /= 1 + hidden.array().abs();
  double sum = 0;
  for (Index a = 0; a < terms.amounts.size(); ++a) {
    const double level = outer_(a, steps) + outer_.row(a).head(steps).dot(hidden);
    sum += terms.amounts[a] * (std::max(level, 0.0) + std::log1p(std::exp(-std::abs(level))));
  }
  return sum;
}

Score::Score(const Vector& weights)
    : next_(checked(weights)),
      line(kLineTerms, kSteps, next_),
      pair(kPairTerms, kSteps, next_),
      background(kBackgroundTerms, kBackgroundSteps, next_) {}

double Score::temperature(double residuals) const { return next_[0] + next_[1] * residuals; }

}  // namespace lineclust
