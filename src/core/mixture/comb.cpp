#include "core/mixture/comb.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/component_fit.h"
#include "core/mixture/em.h"

namespace lineclust {
namespace {

constexpr Index kBinsPerSigma = 2, kMostBins = 1000;
/// Two bands can be reached by adding one and then the other.
constexpr std::size_t kLeastTeeth = 3;

/// Each point's ridge, numbered from 0: the stretch between two valleys of the smoothed histogram.
Labels ridges_of(const Vector& offsets, const Vector& weights, double sigma) {
  constexpr double kValleyShare = 0.5;
  constexpr Index kReach = 3 * kBinsPerSigma;
  const double low = offsets.minCoeff(), range = offsets.maxCoeff() - low;
  const double width = std::max(sigma / kBinsPerSigma, range / kMostBins);
  const Labels bin = ((offsets.array() - low) / width).cast<int>();
  const Vector kernel = (-Vector::LinSpaced(2 * kReach + 1, -3, 3).array().square() / 2).exp();
  Vector density = Vector::Zero(bin.maxCoeff() + kernel.size());
  for (Index i = 0; i < bin.size(); ++i)
    density.segment(bin[i], kernel.size()) += weights[i] * kernel;

  Labels ridge = Labels::Zero(density.size());
  double peak = 0;
  for (Index b = 1, valley = 0; b < density.size(); ++b) {
    if (density[valley] < kValleyShare * std::min(peak, density[b])) {
      ridge.tail(density.size() - valley).array() += 1;
      peak = 0;
    }
    if (density[b] > peak || density[b] < density[valley]) valley = b;
    peak = std::max(peak, density[b]);
  }
  return bin.unaryExpr([&](int b) { return ridge[b + kReach]; });
}

/// `offsets` are the points' positions across the ridges, and `sigma` is about a ridge's noise.
std::optional<Mixture> comb_of(const Problem& problem, const Vector& offsets, double sigma) {
  constexpr double kLeastShare = 0.25;  // of the heaviest tooth's weight
  constexpr Effort kEffort{5, 0.2};
  const Sample& sample = problem.sample;
  const Index dim = sample.points.cols() - 1;
  const Labels ridge = ridges_of(offsets, sample.weights, sigma);
  Vector masses = Vector::Zero(ridge.maxCoeff() + 1);
  for (Index i = 0; i < ridge.size(); ++i) masses[ridge[i]] += sample.weights[i];
  const std::vector<Index> teeth =
      rows_above(masses, std::max(kLeastShare * masses.maxCoeff(), 3.0 * (dim + 2)));
  if (teeth.size() < kLeastTeeth || static_cast<int>(teeth.size()) > problem.options.k.back() + 1) {
    return std::nullopt;
  }

  Mixture comb;
  for (const Index r : teeth) {
    comb.components.push_back(start_component(
        sample, (ridge.array() == static_cast<int>(r)).select(sample.weights, 0), dim));
  }
  comb.background.weight = std::max(0.01, 1 - select(masses, teeth).sum() / masses.sum());
  comb.normalise_weights();
  refine(sample, problem.options.outliers, kEffort, problem.executor, comb);
  return comb;
}

}  // namespace

std::vector<Mixture> combs(const Problem& problem, const std::vector<Component>& proposals,
                           const Mixture& rival) {
  // In standard units: fine enough for about eight bands across a column.
  constexpr double kColumnSigma = 0.08;
  const Sample& sample = problem.sample;
  std::vector<Mixture> found;
  const std::vector<int>& dims = problem.options.dims;
  if (dims.size() > 1 || dims.front() + 1 < sample.points.cols()) return found;
  const auto consider = [&](const Vector& offsets, double sigma) {
    std::optional<Mixture> comb = comb_of(problem, offsets, sigma);
    if (comb && comb->score > rival.score) found.push_back(std::move(*comb));
  };
  for (const Component& tooth : proposals) {
    const Matrix& basis = tooth.flat.basis;
    consider(sample.points * symmetric_eigen(basis * basis.transpose()).vectors.rightCols(1),
             tooth.sigma);
  }
  for (Index c = 0; c < sample.standard.cols(); ++c) consider(sample.standard.col(c), kColumnSigma);
  return found;
}

}  // namespace lineclust
