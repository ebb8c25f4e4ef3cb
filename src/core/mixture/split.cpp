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

/// Values whose signs cut the points in two: side by side, crossing, and end to end.
std::vector<Vector> cuts(const Sample& own, const Component& parent) {
  const Placement placement = parent.place(own.points);
  const Matrix scatter = weighted_moments(placement.residuals, own.weights).covariance;
  const Vector across = placement.residuals * symmetric_eigen(scatter).vectors.col(0);
  const Vector along = placement.along.col(0).array() - parent.profiles.front().mean;
  return {across, across.cwiseProduct(along), along};
}

std::vector<Split> split_component(const Problem& problem, const Mixture& mixture, int j,
                                   const Vector& probability, Index dim, bool spectral,
                                   Random random) {
  const Component& parent = mixture.components[j];
  const auto [own, stride] = own_points(problem.sample, probability, kTrialPoints * parent.dim());
  if (own.size() < 2) return {};
  std::vector<std::vector<Component>> starts;
  for (const Vector& cut : cuts(own, parent)) {
    const Vector first = (cut.array() > 0).select(own.weights, 0), second = own.weights - first;
    if (first.sum() > 0 && second.sum() > 0) {
      starts.push_back(
          {start_component(own, first, parent.dim()), start_component(own, second, dim)});
    }
  }
  if (spectral) {
    const std::vector<int> dims{static_cast<int>(parent.dim()), static_cast<int>(dim)};
    starts.push_back(spectral_components(problem, probability, dims, random));
  }

  Mixture whole;
  whole.tails = mixture.tails;
  whole.components = {parent};
  whole.normalise_weights();
  refine(own, Outliers::kNo, {1, 0}, problem.executor, whole);
  std::vector<Split> splits;
  for (std::vector<Component>& start : starts) {
    if (start.empty()) continue;
    Mixture halves = whole;
    halves.components = std::move(start);
    Effort effort = kTrialEffort;
    effort.rival = whole.score;
    refine(own, Outliers::kNo, effort, problem.executor, halves);
    for (Component& part : halves.components) part.weight *= parent.weight;
    const double gain =
        halves.score - whole.score + (stride - 1) * (halves.log_likelihood - whole.log_likelihood);
    splits.push_back({j, std::move(halves.components), gain});
  }
  return splits;
}

}  // namespace

std::vector<Split> try_splits(const Problem& problem, const Mixture& mixture,
                              const Matrix& probability, Index dim, Random& random) {
  // The spectral partition costs the most, so only the component of greatest bulk gets it.
  const auto bulkiest = std::max_element(mixture.components.begin(), mixture.components.end(),
                                         [](const Component& a, const Component& b) {
                                           return a.weight * a.sigma < b.weight * b.sigma;
                                         }) -
                        mixture.components.begin();
  std::vector<std::vector<Split>> by_component(mixture.k());
  const std::uint64_t seed = random.next();
  problem.executor.for_each(mixture.k(), [&](Index j, int) {
    by_component[j] = split_component(problem, mixture, static_cast<int>(j), probability.col(j),
                                      dim, j == bulkiest, Random(seed));
  });
  std::vector<Split> splits;
  for (const auto& some : by_component) splits.insert(splits.end(), some.begin(), some.end());
  return splits;
}

}  // namespace lineclust
