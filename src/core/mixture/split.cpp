#include "core/mixture/split.h"

#include <algorithm>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/component_fit.h"
#include "core/mixture/em.h"

namespace lineclust {
namespace {

/// A split is tried on at most this many points for each dimension of the flat.
constexpr Index kTrialPoints = 250;
constexpr Effort kTrialEffort{6, 0.2};

/// The points of one component, and how many of the sample each of them stands for.
std::pair<Sample, double> own_points(const Sample& sample, const Vector& probability, Index size) {
  const Vector weights = probability.cwiseProduct(sample.weights);
  const std::vector<Index> all = rows_above(probability, std::min(0.1, probability.maxCoeff() / 2));
  const double stride = std::max(1.0, static_cast<double>(all.size()) / size);
  std::vector<Index> rows;
  for (Index i = 0; i < std::min<Index>(size, all.size()); ++i) {
    rows.push_back(all[static_cast<std::size_t>(i * stride)]);
  }
  return {sample.part(rows, select(weights, rows)), stride};
}

enum class Way { kSpectral, kSideBySide, kCrossing, kEndToEnd };

/// Values whose signs cut the points in two.
Vector cut(const Sample& own, const Component& parent, Way way) {
  const Placement placement = parent.place(own.points);
  Vector along = placement.along.col(0).array() - parent.profiles.front().mean;
  if (way == Way::kEndToEnd) return along;
  const Matrix scatter = weighted_moments(placement.residuals, own.weights).covariance;
  const Vector across = placement.residuals * symmetric_eigen(scatter).vectors.col(0);
  return way == Way::kCrossing ? Vector(across.cwiseProduct(along)) : across;
}

/// The parts to start from: those of one cut, or of the spectral partition. None if it fails.
std::vector<Component> halves_of(const Problem& problem, const Sample& own, const Component& parent,
                                 const Vector& probability, Way way, Index dim, Random random) {
  if (way == Way::kSpectral) {
    return spectral_components(problem, probability,
                               {static_cast<int>(parent.dim()), static_cast<int>(dim)}, random);
  }
  const Vector first = (cut(own, parent, way).array() > 0).select(own.weights, 0),
               second = own.weights - first;
  if (!(first.sum() > 0 && second.sum() > 0)) return {};
  return {start_component(own, first, parent.dim()), start_component(own, second, dim)};
}

/// A split with no parts if it could not be made.
Split try_split(const Problem& problem, const Mixture& mixture, int j, const Vector& probability,
                Way way, Index dim, Random random) {
  const Component& parent = mixture.components[j];
  const auto [own, stride] = own_points(problem.sample, probability, kTrialPoints * parent.dim());
  if (own.size() < 2) return {};
  Mixture whole;
  whole.tails = mixture.tails;
  Mixture halves = whole;
  halves.components = halves_of(problem, own, parent, probability, way, dim, random);
  if (halves.k() == 0) return {};

  whole.components = {parent};
  whole.normalise_weights();
  refine(own, Outliers::kNo, {1, 0}, problem.executor, whole);
  Effort effort = kTrialEffort;
  effort.rival = whole.score;
  refine(own, Outliers::kNo, effort, problem.executor, halves);
  for (Component& part : halves.components) part.weight *= parent.weight;
  const double gain =
      halves.score - whole.score + (stride - 1) * (halves.log_likelihood - whole.log_likelihood);
  return {j, std::move(halves.components), gain};
}

}  // namespace

std::vector<Split> try_splits(const Problem& problem, const Mixture& mixture,
                              const Matrix& probability, Index dim, Random& random) {
  if (mixture.k() == 0) return {};
  // The spectral partition costs the most, so only the component of greatest bulk gets it.
  const auto bulkiest = std::max_element(mixture.components.begin(), mixture.components.end(),
                                         [](const Component& a, const Component& b) {
                                           return a.weight * a.sigma < b.weight * b.sigma;
                                         });
  std::vector<std::pair<int, Way>> trials{{bulkiest - mixture.components.begin(), Way::kSpectral}};
  for (int j = 0; j < mixture.k(); ++j) {
    for (const Way way : {Way::kSideBySide, Way::kCrossing, Way::kEndToEnd})
      trials.emplace_back(j, way);
  }
  std::vector<Split> splits(trials.size());
  const Random stream(random.next());
  problem.executor.for_each(static_cast<Index>(trials.size()), [&](Index t, int) {
    const auto [j, way] = trials[t];
    splits[t] = try_split(problem, mixture, j, probability.col(j), way, dim, stream);
  });
  splits.erase(std::remove_if(splits.begin(), splits.end(),
                              [](const Split& split) { return split.parts.empty(); }),
               splits.end());
  return splits;
}

}  // namespace lineclust
