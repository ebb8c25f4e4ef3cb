#include "core/mixture/search.h"

#include <algorithm>
#include <stdexcept>

#include "core/mixture/component_fit.h"
#include "core/mixture/em.h"
#include "core/mixture/moves.h"

namespace lineclust {
namespace {

/// How many sizes beyond the best are tried before the search gives up on more flats.
constexpr int kPatience = 2;
constexpr int kIterations = 25, kFinalIterations = 200;

/// The dimensions of a mixture's flats, ascending.
using Shape = std::vector<int>;

Shape shape_of(const Mixture& mixture) {
  Shape shape;
  for (const Component& component : mixture.components) {
    shape.push_back(static_cast<int>(component.dim()));
  }
  std::sort(shape.begin(), shape.end());
  return shape;
}

class Search {
 public:
  /// A search `from_nothing` climbs through every size, even if a start has leapt ahead of it.
  Search(const Problem& problem, bool from_nothing, Random& random)
      : problem_(problem),
        from_nothing_(from_nothing),
        random_(random),
        wanted_(problem.options.dims),
        tolerance_(0.05 + 1e-4 * problem.sample.size()) {
    std::sort(wanted_.begin(), wanted_.end());
  }

  /// Runs EM on each start, and keeps those that beat the best of their shape.
  void offer(std::vector<Mixture> starts) {
    std::vector<std::optional<Mixture>> fused(starts.size());
    problem_.executor.for_each(static_cast<Index>(starts.size()), [&](Index i, int) {
      Mixture& mixture = starts[i];
      run_em(mixture);
      if (const auto twins = mixture.twins) {
        const Matrix probability = posterior(mixture, problem_.sample).probability;
        fused[i] = merged(problem_.sample, mixture, probability, twins->first, twins->second);
        run_em(*fused[i]);
      }
    });
    for (std::size_t i = 0; i < starts.size(); ++i) {
      record(std::move(starts[i]));
      if (fused[i]) record(std::move(*fused[i]));
    }
  }

  /// Makes one round of moves from one mixture; false when none is left to make.
  bool advance() {
    const int best = target().k();
    const bool fixed = problem_.options.k.size() == 1;
    // Smaller mixtures are only a way to the best one. A fixed k needs none once it looks right.
    const int lowest = fixed && looks_right(target()) ? best : from_nothing_ ? 0 : best - 1;
    const int highest = std::min(best + (fixed ? 0 : kPatience - 1), problem_.options.k.back());
    for (auto& [key, entry] : table_) {
      const int k = entry.mixture.k();
      if (entry.grown || !leads(key) || k < lowest || k > highest || surplus(key.first) > 0)
        continue;
      entry.grown = true;
      const Mixture parent = entry.mixture;
      for (const int dim : dims_to_add(key.first)) offer(grown(problem_, parent, dim, random_));
      return true;
    }
    for (auto at = table_.rbegin(); at != table_.rend(); ++at) {
      Entry& entry = at->second;
      if (entry.shrunk || !leads(at->first) || entry.mixture.k() < best + (fixed ? 1 : 0)) continue;
      entry.shrunk = true;
      offer(shrunk(problem_, entry.mixture));
      return true;
    }
    for (auto& [key, entry] : table_) {
      if (entry.varied || !leads(key) || std::abs(entry.mixture.k() - best) > (fixed ? 0 : 1))
        continue;
      entry.varied = true;
      offer(varied(problem_, entry.mixture));
      return true;
    }
    // A thin flat with outliers can displace the one through all the points before that is split.
    if (!from_nothing_ || whole_split_ || problem_.options.k.back() < 2 || looks_right(target()))
      return false;
    whole_split_ = true;
    offer(split_whole(problem_, random_));
    return true;
  }

  /// The best mixture that the user allows or, while there is none, the largest on the way there.
  const Mixture& target() const {
    const auto rank = [&](const Key& key, const Mixture& mixture) {
      const bool on_the_way = surplus(key.first) == 0 && mixture.k() <= problem_.options.k.back();
      const int level = allows(key.first) ? kAllowed : on_the_way ? mixture.k() : -1;
      return std::tuple(level, mixture.standing, mixture.score);
    };
    return std::max_element(table_.begin(), table_.end(),
                            [&](const auto& a, const auto& b) {
                              return rank(a.first, a.second.mixture) <
                                     rank(b.first, b.second.mixture);
                            })
        ->second.mixture;
  }

  /// When k is forced so far above what the data hold that EM starves a flat, pieces of the flats
  /// that they do hold make up the number.
  void feed_the_starved() {
    const int k = target().k();
    if (target().standing != Standing::kStarved || wanted_.size() > 1) return;
    const Mixture* best = nullptr;
    for (const auto& [key, entry] : table_) {
      const Mixture& fewer = entry.mixture;
      if (fewer.k() == 0 || fewer.k() >= k || fewer.standing == Standing::kStarved) continue;
      if (best == nullptr || fewer.score > best->score) best = &fewer;
    }
    if (best == nullptr) return;
    Mixture pieces = *best;
    while (pieces.k() < k) pieces = cut_in_two(problem_.sample, pieces);
    refine(problem_.sample, problem_.options.outliers, {0, 0}, problem_.executor, pieces);
    record(std::move(pieces));
  }

  Shortlist finish() const {
    Shortlist result{target(), {}};
    const Shape shape = shape_of(result.chosen);
    if (!allows(shape)) throw std::runtime_error("there are too few distinct points for `k`");
    // When k is forced above what the data hold, a flat of stray points says less than twins do.
    const auto twins = table_.find({shape, false});
    if (twins != table_.end() && twins->second.mixture.standing == Standing::kIndistinct &&
        twins->second.mixture.score > result.chosen.score &&
        std::any_of(table_.begin(), table_.end(), [&](const auto& item) {
          const Mixture& fewer = item.second.mixture;
          return fewer.sound() && fewer.k() < result.chosen.k() &&
                 fewer.score > result.chosen.score;
        })) {
      result.chosen = twins->second.mixture;
    }
    Mixture converged = result.chosen;
    refine(problem_.sample, problem_.options.outliers, {kFinalIterations, tolerance_ / 50},
           problem_.executor, converged);
    if (converged.standing >= result.chosen.standing) result.chosen = std::move(converged);

    std::map<int, const Mixture*> best;
    for (const auto& [key, entry] : table_) {
      if (!leads(key)) continue;
      const Mixture*& holder = best[entry.mixture.k()];
      if (holder == nullptr || entry.mixture.score > holder->score) holder = &entry.mixture;
    }
    best[result.chosen.k()] = &result.chosen;
    for (const auto& [k, mixture] : best) result.by_k.push_back(*mixture);
    return result;
  }

 private:
  using Key = std::pair<Shape, bool>;  ///< and whether the mixture is sound
  struct Entry {
    Mixture mixture;
    bool grown = false, shrunk = false, varied = false;
  };
  static constexpr int kAllowed = std::numeric_limits<int>::max();

  /// How many flats of a shape have a dimension that was not asked for.
  int surplus(const Shape& shape) const {
    if (wanted_.size() == 1) return 0;
    Shape extra;
    std::set_difference(shape.begin(), shape.end(), wanted_.begin(), wanted_.end(),
                        std::back_inserter(extra));
    return static_cast<int>(extra.size());
  }

  bool allows(const Shape& shape) const {
    const std::vector<int>& k = problem_.options.k;
    return surplus(shape) == 0 && std::binary_search(k.begin(), k.end(), shape.size());
  }

  /// The dimensions still missing or, when none is, any: one flat too many lets another go.
  Shape dims_to_add(const Shape& shape) const {
    Shape dims;
    std::set_difference(wanted_.begin(), wanted_.end(), shape.begin(), shape.end(),
                        std::back_inserter(dims));
    if (dims.empty()) dims = wanted_;
    dims.erase(std::unique(dims.begin(), dims.end()), dims.end());
    return dims;
  }

  /// Whether a mixture that the user allows explains nearly every point by thin flats of like
  /// noise.
  bool looks_right(const Mixture& mixture) const {
    constexpr double kFewOutliers = 0.02, kThinAspect = 0.1, kLikeNoise = 2;
    const auto is_thin = [&](const Component& component) {
      return component.aspect() < kThinAspect &&
             component.sigma < kLikeNoise * mixture.least_sigma();
    };
    return allows(shape_of(mixture)) && mixture.sound() &&
           mixture.background.weight < kFewOutliers &&
           std::all_of(mixture.components.begin(), mixture.components.end(), is_thin);
  }

  /// An unsound mixture stands for its shape only while there is no sound one.
  bool leads(const Key& key) const { return key.second || table_.count({key.first, true}) == 0; }

  void run_em(Mixture& mixture) const {
    Effort effort{kIterations, tolerance_};
    const auto rival = table_.find({shape_of(mixture), true});
    if (rival != table_.end()) effort.rival = rival->second.mixture.score;
    refine(problem_.sample, problem_.options.outliers, effort, problem_.executor, mixture);
  }

  void record(Mixture mixture) {
    if (!std::isfinite(mixture.score)) return;
    const auto [at, is_new] = table_.try_emplace({shape_of(mixture), mixture.sound()});
    Entry& entry = at->second;
    const double gain = mixture.score - entry.mixture.score;
    const Standing before = entry.mixture.standing;
    if (!is_new && std::pair(mixture.standing, gain) <= std::pair(before, 0.0)) return;
    // Only a clear gain earns a new round of moves, which is what makes the search end.
    const double clear_gain = std::min(0.5 + 0.005 * problem_.sample.size(), 30.0);
    if (mixture.standing > before || gain > clear_gain) entry = {};
    entry.mixture = std::move(mixture);
  }

  const Problem& problem_;
  bool from_nothing_, whole_split_ = false;
  Random& random_;
  Shape wanted_;
  double tolerance_;
  std::map<Key, Entry> table_;
};

/// Starting points from nothing: no flat, one flat, and the spectral partition.
std::vector<Mixture> first_starts(const Problem& problem, Random& random) {
  const Sample& sample = problem.sample;
  const Options& options = problem.options;
  std::vector<Mixture> starts;
  const auto add = [&](std::vector<Component> components) {
    starts.emplace_back().components = std::move(components);
    open_background(options, starts.back());
  };
  if (options.outliers != Outliers::kNo) add({});
  if (options.k.back() == 0) return starts;
  add({start_component(sample, sample.weights, options.dims.front())});
  if (options.outliers != Outliers::kNo && sample.points.cols() > options.dims.front() + 1) {
    // In many columns the box is mostly empty, and a poor first guess at the clutter.
    Mixture bell = starts.front();
    bell.background.fit_bell(sample, sample.weights, sample.points.cols() - options.dims.front());
    for (Mixture& start : grown(problem, bell, options.dims.front(), random)) {
      starts.push_back(std::move(start));
    }
  }
  // When k is free, the partition in two comes from splitting that one flat.
  if (options.k.front() > 1) {
    std::vector<int> dims = options.dims;
    dims.resize(options.k.front(), dims.front());
    auto components = spectral_components(problem, Vector::Ones(sample.size()), dims, random);
    if (!components.empty()) add(std::move(components));
  }
  return starts;
}

}  // namespace

Shortlist search(const Problem& problem, std::vector<Mixture> starts, Random& random,
                 const Progress& progress) {
  // A guard against endless small gains; an ordinary search takes three or four rounds a flat.
  const int most_rounds = 40 * (problem.options.k.back() + 2);
  Search state(problem, starts.empty(), random);
  state.offer(starts.empty() ? first_starts(problem, random) : std::move(starts));
  for (int round = 0; round < most_rounds && state.advance(); ++round) {
    progress(problem.sample.size(), state.target().k());
  }
  state.feed_the_starved();
  return state.finish();
}

}  // namespace lineclust
