#include "core/score/fitted_score.h"

#include "core/score/weights.h"

namespace lineclust {
namespace {

/// So many hidden units at a time stay in registers.
constexpr int kUnitsAtOnce = 16;

void require_match(bool condition) {
  if (!condition) throw std::invalid_argument("the weights of the score do not match its measures");
}

}  // namespace

Network::Network(const Layout& layout, const double*& next, const double* end) {
  require_match(next < end && *next >= 1 && *next <= kMostHidden);
  const auto hidden = static_cast<Index>(*next++);
  const auto measures = static_cast<Index>(layout.measures.size());
  const auto amounts = static_cast<Index>(layout.amounts.size());
  require_match(end - next >= hidden * (measures + 1) + amounts * (hidden + 1));
  inner_.setZero((hidden + kUnitsAtOnce - 1) / kUnitsAtOnce * kUnitsAtOnce, measures + 1);
  outer_.resize(hidden + 1, amounts);
  for (Index m = 0; m <= measures; ++m) {
    for (Index h = 0; h < hidden; ++h) inner_(h, m) = static_cast<float>(*next++);
  }
  for (Index h = 0; h <= hidden; ++h) {
    for (Index a = 0; a < amounts; ++a) outer_(h, a) = static_cast<float>(*next++);
  }
}

double Network::price(const Terms& terms) const {
  using Block = Eigen::Array<float, kUnitsAtOnce, 1>;
  const Index size = terms.measures.size(), units = outer_.rows() - 1;
  Eigen::Array<float, kMostHidden, 1> hidden;
  for (Index first = 0; first < units; first += kUnitsAtOnce) {
    Block part = inner_.col(size).segment<kUnitsAtOnce>(first);
    for (Index m = 0; m < size; ++m) {
      part += static_cast<float>(terms.measures[m]) *
              inner_.col(m).segment<kUnitsAtOnce>(first).array();
    }
    hidden.segment<kUnitsAtOnce>(first) = part / (1 + part.abs());
  }
  double sum = 0;
  for (Index a = 0; a < terms.amounts.size(); ++a) {
    const double level =
        outer_(units, a) + (outer_.col(a).head(units).array() * hidden.head(units)).sum();
    sum += terms.amounts[a] * (std::max(level, 0.0) + std::log1p(std::exp(-std::abs(level))));
  }
  return sum;
}

Shipped shipped_weights() {
  return {Eigen::Map<const Vector>(kFittedWeights, std::size(kFittedWeights)), kMeasuresHash,
          kCasesHash, kRecipeHash};
}

FittedScore::FittedScore(const Vector& weights) {
  const bool shipped = weights.size() == 0;
  require_match(!shipped || hash_of_layouts() == kMeasuresHash);
  const double* next = shipped ? std::begin(kFittedWeights) : weights.data();
  const double* end = shipped ? std::end(kFittedWeights) : next + weights.size();
  do {
    std::vector<Network>& member = members_.emplace_back();
    for (const Layout& layout : layouts()) member.emplace_back(layout, next, end);
  } while (end - next > Evidence::kTerms);
  require_match(end - next == Evidence::kTerms);
  log_temperature_ = Eigen::Map<const Vector>(next, Evidence::kTerms);
}

double FittedScore::price(std::size_t layout, const Terms& terms) const {
  double sum = 0;
  for (const auto& member : members_) sum += member[layout].price(terms);
  return sum / static_cast<double>(members_.size());
}

double FittedScore::of_line(const Line&, const Terms& terms, const Sample&) const {
  return price(0, terms);
}

double FittedScore::of_pair(const Terms& terms) const { return price(1, terms); }

double FittedScore::of_background(const Background& background, const Sample& sample) const {
  return price(2, measure_background(background, sample));
}

// The gain from a false line grows with the rows, and has a long tail.
double FittedScore::temperature(const Evidence& evidence) const {
  return std::exp(log_temperature_.dot(evidence.terms()));
}

}  // namespace lineclust
