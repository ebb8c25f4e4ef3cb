#include "core/mixture/proposals.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/hypergraph/faces.h"
#include "core/mixture/component_fit.h"
#include "core/mixture/trial_flat.h"
#include "core/spectral/eigenvectors.h"
#include "core/spectral/kmeans.h"

namespace lineclust {
namespace {

/// The hypergraph is built on a quick subsample, and on a larger one if that proposes nothing.
/// Sampled faces cost more for each point than the exact kernel for lines does.
constexpr Index kQuickSize = 110, kThoroughSize = 1200, kThoroughSizeForFlats = 500;
/// The quantiles of the residuals: from two lines that hold all the points to a thin one in
/// clutter.
constexpr double kQuantiles[] = {0.2, 0.05, 0.012};
constexpr std::size_t kFacesPerThreshold = 3, kProposals = 2;

/// Up to `size` rows, each kept with a chance in proportion to its weight.
std::vector<Index> draw_pool(const Vector& weights, Index size, Random& random) {
  std::vector<Index> rows;
  for (Index i = 0; i < weights.size(); ++i) {
    if (random.uniform() < weights[i]) rows.push_back(i);
  }
  if (static_cast<Index>(rows.size()) <= size) return rows;
  std::vector<Index> kept = random.subset(static_cast<Index>(rows.size()), size);
  for (Index& row : kept) row = rows[row];
  return kept;
}

/// Two sets of weights for the points that are still unexplained: those in the background or the
/// fringe of a flat, and those in a component so broad that it may hide thinner ones. They are
/// searched apart, because the second may outnumber the first by far.
std::array<Vector, 2> unexplained(const Sample& sample, const Mixture& mixture,
                                  const Posterior& posterior) {
  constexpr double kBroadAspect = 0.15, kBroadRatio = 2.5, kFringeDeviations = 2.5;
  Vector stray = posterior.probability.col(mixture.k()), hidden = Vector::Zero(sample.size());
  for (int j = 0; j < mixture.k(); ++j) {
    const Component& component = mixture.components[j];
    const auto probability = posterior.probability.col(j);
    if (component.aspect() > kBroadAspect ||
        component.sigma > kBroadRatio * mixture.least_sigma()) {
      hidden += probability;
    }
    const double fringe =
        component.sigma * (std::sqrt(component.codim() - 1.0) + kFringeDeviations);
    stray.array() += (component.place(sample.points).squares.array() >= square(fringe))
                         .select(probability.array(), 0);
  }
  return {stray, hidden};
}

std::vector<Face> candidate_faces(const Problem& problem, const Matrix& pool, Index dim,
                                  Random& random) {
  const std::vector<double> quantiles(std::begin(kQuantiles), std::end(kQuantiles));
  // A larger pool has more faces that are heavy by chance.
  const std::size_t count = dim * dim * (kFacesPerThreshold + pool.rows() / kQuickSize / dim);
  std::vector<Face> faces;
  for (Hypergraph& graph : build_hypergraphs(pool, dim, quantiles, random, problem.executor)) {
    for (Face& face : heaviest_faces(pool, std::move(graph.faces), count)) {
      if (problem.options.random_proposals) face.rows = random.subset(pool.rows(), dim + 1);
      faces.push_back(std::move(face));
    }
  }
  return faces;
}

/// The flats of the heavy faces of a pool, each grown against the mixture.
std::vector<TrialFlat> try_faces(const Problem& problem, const Posterior& posterior,
                                 const Vector& open, const Matrix& pool, Index dim,
                                 Random& random) {
  const std::vector<Face> faces = candidate_faces(problem, pool, dim, random);
  std::vector<TrialFlat> trials(faces.size());
  problem.executor.for_each(static_cast<Index>(faces.size()), [&](Index f, int) {
    trials[f] = grow_flat(problem.sample, posterior.log_density, open,
                          flat_through(pool, faces[f].rows), faces[f].threshold);
  });
  return trials;
}

}  // namespace

std::vector<Component> propose_components(const Problem& problem, const Mixture& mixture,
                                          const Posterior& posterior, Index dim, Random& random) {
  const Sample& sample = problem.sample;
  const std::array<Vector, 2> open_sets = unexplained(sample, mixture, posterior);
  std::vector<TrialFlat> trials;
  for (const Index size : {kQuickSize, dim == 1 ? kThoroughSize : kThoroughSizeForFlats}) {
    for (const Vector& open : open_sets) {
      const Matrix pool = select_rows(sample.points, draw_pool(open, size, random));
      if (pool.rows() < dim + 2 || (size > kQuickSize && pool.rows() <= kQuickSize)) continue;
      for (TrialFlat& trial : try_faces(problem, posterior, open, pool, dim, random)) {
        trials.push_back(std::move(trial));
      }
    }
    std::stable_sort(trials.begin(), trials.end(),
                     [](const TrialFlat& a, const TrialFlat& b) { return a.gain > b.gain; });
    if (!trials.empty() && trials.front().gain > 0) break;
  }

  std::vector<Component> proposals;
  Vector taken = Vector::Zero(sample.size());
  for (const TrialFlat& trial : trials) {
    if (proposals.size() == kProposals || trial.weights.size() == 0) break;
    if (2 * trial.weights.cwiseMin(taken).sum() > trial.weights.sum()) continue;
    taken += trial.weights;
    proposals.push_back(start_component(sample, trial.weights, dim));
  }
  return proposals;
}

std::vector<Component> spectral_components(const Problem& problem, const Vector& weights,
                                           const std::vector<int>& dims, Random& random) {
  constexpr int kRestarts = 3;
  constexpr Index kPointsPerCluster = 30;
  const auto k = static_cast<int>(dims.size());
  const Index dim = *std::max_element(dims.begin(), dims.end());
  const std::vector<Index> rows = draw_pool(
      weights, std::clamp(k * kPointsPerCluster, kQuickSize, kThoroughSizeForFlats), random);
  const auto n = static_cast<Index>(rows.size());
  if (n < k * (dim + 2) || problem.options.random_proposals) return {};

  const Sample pool = problem.sample.part(rows, Vector::Ones(n));
  // The paper's rule: the share of triples that lie within one of k equal lines.
  const Counts similarity =
      build_hypergraphs(pool.points, dim, {1 / square(k)}, random, problem.executor)[0].similarity;
  const Matrix embedding = leading_eigenpairs(similarity.data(), n, k, problem.executor).vectors;
  const Labels labels = kmeans(embedding, k, kRestarts, random, problem.executor);
  std::vector<Component> components;
  for (int j = 0; j < k; ++j) {
    const Vector members = (labels.array() == j).cast<double>();
    if (members.sum() < dims[j] + 2) return {};
    components.push_back(start_component(pool, members, dims[j]));
  }
  return components;
}

}  // namespace lineclust
