#include "core/mixture/moves.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/comb.h"
#include "core/mixture/component_fit.h"
#include "core/mixture/split.h"

namespace lineclust {
namespace {

/// Of each kind of move, this many of the most promising get a run of EM.
constexpr std::size_t kTried = 2;
constexpr double kHeavyTails = 4;

template <typename Move>
void keep_best(std::vector<Move>& moves) {
  std::stable_sort(moves.begin(), moves.end(),
                   [](const Move& a, const Move& b) { return a.gain > b.gain; });
  if (moves.size() > kTried) moves.erase(moves.begin() + kTried, moves.end());
}

/// Dropping component `a`, or merging it into `b`.
struct Removal {
  int a, b;
  double gain;
};

Mixture without(Mixture mixture, int j) {
  mixture.components.erase(mixture.components.begin() + j);
  return mixture;
}

std::vector<Removal> best_drops(const Sample& sample, const Mixture& mixture,
                                const Posterior& posterior) {
  // A dropped component's points go to the other flats, or at worst to a small background.
  constexpr double kFallbackWeight = 0.05;
  const Vector fallback =
      kFallbackWeight *
      (mixture.background.log_density(sample.frame, sample.standard) - posterior.log_density)
          .array()
          .min(0)
          .max(-600)
          .exp();
  std::vector<Removal> drops;
  for (int j = 0; j < mixture.k(); ++j) {
    double gain = mixture.components[j].weight * sample.weights.sum();
    for (const Index i : rows_above(posterior.probability.col(j), 1e-3)) {
      gain += sample.weights[i] * std::log(std::max(1 - posterior.probability(i, j), fallback[i]));
    }
    drops.push_back({j, j, gain});
  }
  keep_best(drops);
  return drops;
}

/// Ranks pairs by how much thicker than its parts their common flat would be.
std::vector<Removal> best_merges(const Mixture& mixture) {
  std::vector<Matrix> covariances;
  for (const Component& component : mixture.components) {
    const Matrix axes = component.flat.basis * component.spread().asDiagonal();
    covariances.emplace_back(axes * axes.transpose());
  }
  std::vector<Removal> merges;
  for (int b = 0; b < mixture.k(); ++b) {
    for (int a = 0; a < mixture.k(); ++a) {
      const Component &first = mixture.components[a], &second = mixture.components[b];
      if (std::pair(first.dim(), a) >= std::pair(second.dim(), b)) continue;
      const double weight = first.weight + second.weight, share = first.weight / weight;
      const Vector gap = first.middle() - second.middle();
      const Vector spread = symmetric_eigen(share * covariances[a] + (1 - share) * covariances[b] +
                                            share * (1 - share) * gap * gap.transpose())
                                .values;
      const double variance = std::abs(spread.tail(second.codim()).mean()) +
                              share * square(first.sigma) + (1 - share) * square(second.sigma);
      merges.push_back({a, b,
                        first.weight * std::log(square(first.sigma) / variance) +
                            second.weight * std::log(square(second.sigma) / variance)});
    }
  }
  keep_best(merges);
  return merges;
}

/// A component about as thick as it is long, and much thicker than another, may be clutter.
bool is_blob(const Mixture& mixture, const Component& component) {
  constexpr double kBlobAspect = 0.3, kBlobRatio = 3;
  return component.aspect() > kBlobAspect && component.sigma > kBlobRatio * mixture.least_sigma();
}

bool has_blob(const Mixture& mixture) {
  return std::any_of(mixture.components.begin(), mixture.components.end(),
                     [&](const Component& component) { return is_blob(mixture, component); });
}

/// The mixture with a bell for its background, which also takes over any component that is a blob.
std::optional<Mixture> with_bell(const Sample& sample, const Mixture& mixture) {
  if (mixture.k() == 0) return std::nullopt;
  const Matrix probability = posterior(mixture, sample).probability;
  Vector clutter = probability.col(mixture.k());
  Mixture result = mixture;
  for (int j = mixture.k() - 1; j >= 0; --j) {
    if (!is_blob(mixture, mixture.components[j])) continue;
    clutter += probability.col(j);
    result = without(result, j);
  }
  clutter.array() *= sample.weights.array();
  // Next to fat flats, a bell would only be one more of them.
  constexpr double kThinAspect = 0.2;
  const auto thin = [](const Component& component) { return component.aspect() < kThinAspect; };
  if (clutter.sum() < 5.0 * sample.points.cols() ||
      std::none_of(result.components.begin(), result.components.end(), thin)) {
    return std::nullopt;
  }
  result.background.fit_bell(sample, clutter, result.components.front().codim());
  result.background.weight = clutter.sum() / sample.weights.sum();
  result.normalise_weights();
  return result;
}

/// For flats of different dimensions: each pair with its dimensions exchanged.
void add_exchanges(const Sample& sample, const Mixture& mixture, std::vector<Mixture>& starts) {
  const Matrix probability = posterior(mixture, sample).probability;
  for (int a = 0; a < mixture.k(); ++a) {
    for (int b = 0; b < a; ++b) {
      const Index first = mixture.components[a].dim(), second = mixture.components[b].dim();
      if (first == second) continue;
      Mixture start = mixture;
      start.components[a] =
          start_component(sample, member_weights(sample, probability.col(a)), second);
      start.components[b] =
          start_component(sample, member_weights(sample, probability.col(b)), first);
      start.normalise_weights();
      starts.push_back(std::move(start));
    }
  }
}

void add_splits(const Problem& problem, const Mixture& mixture, const Matrix& probability,
                Index dim, Random& random, std::vector<Mixture>& starts) {
  std::vector<Split> splits = try_splits(problem, mixture, probability, dim, random);
  keep_best(splits);
  for (const Split& split : splits) {
    Mixture start = mixture;
    start.components[split.parent] = split.parts.front();
    start.components.push_back(split.parts.back());
    starts.push_back(std::move(start));
  }
}

}  // namespace

void open_background(const Options& options, Mixture& mixture) {
  constexpr double kFoothold = 0.01;
  if (options.outliers != Outliers::kNo) {
    mixture.background.weight = std::max(mixture.background.weight, kFoothold);
  }
  mixture.normalise_weights();
}

Mixture merged(const Sample& sample, const Mixture& mixture, const Matrix& probability, int a,
               int b) {
  const Vector weights = member_weights(sample, probability.col(a) + probability.col(b));
  Mixture result = mixture;
  result.components[b] = start_component(sample, weights, mixture.components[b].dim());
  result = without(result, a);
  result.normalise_weights();
  return result;
}

Mixture cut_in_two(const Sample& sample, const Mixture& mixture) {
  const auto largest =
      std::max_element(mixture.components.begin(), mixture.components.end(),
                       [](const Component& a, const Component& b) { return a.weight < b.weight; });
  const auto j = largest - mixture.components.begin();
  const Vector weights = member_weights(sample, posterior(mixture, sample).probability.col(j));
  const Vector along = largest->flat.along(sample.points).col(0);
  const Vector first = (along.array() > along.dot(weights) / weights.sum()).select(weights, 1e-12);
  Mixture result = mixture;
  result.components[j] = start_component(sample, first, largest->dim());
  result.components.push_back(
      start_component(sample, (weights - first).cwiseMax(1e-12), largest->dim()));
  result.normalise_weights();
  return result;
}

std::vector<Mixture> grown(const Problem& problem, const Mixture& mixture, Index dim,
                           Random& random) {
  const Posterior current = posterior(mixture, problem.sample);
  std::vector<Component> proposals = propose_components(problem, mixture, current, dim, random);
  std::vector<Mixture> starts;
  if (mixture.k() == 0) starts = combs(problem, proposals, mixture);
  for (Component& proposal : proposals) {
    Mixture start = mixture;
    start.components.push_back(std::move(proposal));
    starts.push_back(std::move(start));
  }
  add_splits(problem, mixture, current.probability, dim, random, starts);
  for (Mixture& start : starts) open_background(problem.options, start);
  return starts;
}

std::vector<Mixture> split_whole(const Problem& problem, Random& random) {
  const Sample& sample = problem.sample;
  const std::vector<int>& dims = problem.options.dims;
  Mixture whole;
  whole.components = {start_component(sample, sample.weights, dims.front())};
  whole.normalise_weights();
  std::vector<Mixture> starts;
  add_splits(problem, whole, Matrix::Ones(sample.size(), 1), dims.back(), random, starts);
  for (Mixture& start : starts) open_background(problem.options, start);
  return starts;
}

std::vector<Mixture> shrunk(const Problem& problem, const Mixture& mixture) {
  if (mixture.k() < 2) return {};
  const Posterior current = posterior(mixture, problem.sample);
  std::vector<Mixture> starts;
  for (const Removal& drop : best_drops(problem.sample, mixture, current)) {
    starts.push_back(without(mixture, drop.a));
  }
  for (const Removal& merge : best_merges(mixture)) {
    starts.push_back(merged(problem.sample, mixture, current.probability, merge.a, merge.b));
  }
  if (problem.options.outliers != Outliers::kNo && has_blob(mixture)) {
    if (std::optional<Mixture> bell = with_bell(problem.sample, mixture)) starts.push_back(*bell);
  }
  for (Mixture& start : starts) open_background(problem.options, start);
  return starts;
}

std::vector<Mixture> varied(const Problem& problem, const Mixture& mixture) {
  if (mixture.k() == 0) return {};
  std::vector<Mixture> starts{mixture};
  if (problem.sample.frame.fixed_sigma == 0) {
    starts.push_back(mixture);
    starts.back().tails = mixture.tails == kNormalTails ? kHeavyTails : kNormalTails;
    open_background(problem.options, starts.back());
  }
  if (problem.options.outliers == Outliers::kChoose) {
    for (std::size_t i = 0, count = starts.size(); i < count; ++i) {
      Mixture other = starts[i];
      const bool had_outliers = other.background.weight > 0;
      other.background = {};
      had_outliers ? other.normalise_weights() : open_background(problem.options, other);
      starts.push_back(std::move(other));
    }
  }
  if (problem.options.outliers != Outliers::kNo) {
    if (std::optional<Mixture> bell = with_bell(problem.sample, mixture)) starts.push_back(*bell);
    if (mixture.background.is_bell()) {
      starts.push_back(mixture);
      starts.back().background.mean = Vector();
    }
  }
  if (problem.options.dims.size() > 1) add_exchanges(problem.sample, mixture, starts);
  return starts;
}

}  // namespace lineclust
