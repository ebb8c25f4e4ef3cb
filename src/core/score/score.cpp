#include "core/score/score.h"

#include "core/score/weights.h"

namespace lineclust {
namespace {

constexpr Index weights_of(TermSizes sizes, Index steps) {
  return steps * (sizes[0] + 1) + sizes[1] * (steps + 1);
}

/// The three tariffs, and then the three numbers of the temperature.
constexpr Index kWeightCount = weights_of(kLineTerms, Score::kSteps) +
                               weights_of(kPairTerms, Score::kSteps) +
                               weights_of(kBackgroundTerms, Score::kBackgroundSteps) + 3;

const double* checked(const Vector& weights) {
  const bool own = weights.size() == 0;
  if ((own ? static_cast<Index>(std::size(kFittedWeights)) : weights.size()) != kWeightCount)
    throw std::invalid_argument("the weights of the score do not match its measures");
  return own ? kFittedWeights : weights.data();
}

}  // namespace

Tariff::Tariff(TermSizes sizes, Index steps, const double*& next)
    : inner_(Eigen::MatrixXf::Zero(Score::kSteps, sizes[0] + 1)), outer_(steps + 1, sizes[1]) {
  for (Index m = 0; m <= sizes[0]; ++m) {
    for (Index s = 0; s < steps; ++s) inner_(s, m) = static_cast<float>(*next++);
  }
  for (Index s = 0; s <= steps; ++s) {
    for (Index a = 0; a < sizes[1]; ++a) outer_(s, a) = static_cast<float>(*next++);
  }
}

double Tariff::price(const Terms& terms) const {
  // So many steps at a time stay in registers.
  constexpr int kWide = 32;
  using Block = Eigen::Array<float, kWide, 1>;
  static_assert(Score::kSteps % kWide == 0 && Score::kBackgroundSteps <= Score::kSteps);
  const Index size = terms.measures.size(), steps = outer_.rows() - 1;
  Eigen::Array<float, Score::kSteps, 1> hidden;
  for (Index first = 0; first < steps; first += kWide) {
    Block part = inner_.col(size).segment<kWide>(first);
    for (Index m = 0; m < size; ++m)
      part += static_cast<float>(terms.measures[m]) * inner_.col(m).segment<kWide>(first).array();
    hidden.segment<kWide>(first) = part / (1 + part.abs());
  }
  double sum = 0;
  for (Index a = 0; a < terms.amounts.size(); ++a) {
    const double level =
        outer_(steps, a) + (outer_.col(a).head(steps).array() * hidden.head(steps)).sum();
    sum += terms.amounts[a] * (std::max(level, 0.0) + std::log1p(std::exp(-std::abs(level))));
  }
  return sum;
}

Score::Score(const Vector& weights)
    : next_(checked(weights)),
      line(kLineTerms, kSteps, next_),
      pair(kPairTerms, kSteps, next_),
      background(kBackgroundTerms, kBackgroundSteps, next_) {}

double Score::temperature(double residuals, bool fewer) const {
  return (next_[0] + next_[1] * residuals) * (fewer ? next_[2] : 1);
}

}  // namespace lineclust
