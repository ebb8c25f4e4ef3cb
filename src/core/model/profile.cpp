#include "core/model/profile.h"

#include "core/support/elementwise.h"

namespace lineclust {
namespace {

constexpr double kImagined = 0.5;

/// A step has a height and a place.
double step_penalty(double count) { return 1 + 2 * parameter_penalty(count); }

/// A place where a step may start, with the weight and the first moment of all that is before it.
struct Edge {
  double at, weight, moment;
};

/// Edges at the firm ends, between runs of equal weight, and on both sides of the widest gaps.
std::vector<Edge> edges_of(const Positions& positions, double pad) {
  constexpr Index kMostCells = 32, kGaps = 2;
  const Vector& at = positions.at;
  const auto [first, last] = positions.firm_ends();
  std::vector<double> places{at[first] - pad, at[last] + pad};
  places.reserve(kMostCells + 2 * kGaps + 2);
  for (const Index i :
       positions.cells(std::min(kMostCells, 1 + static_cast<Index>(std::sqrt(at.size()))))) {
    if (i > first && i <= last && at[i] > at[i - 1]) places.push_back((at[i - 1] + at[i]) / 2);
  }
  std::array<Interval, kGaps> widest{};
  for (Index i = first; i < last; ++i) {
    Interval gap{at[i] + pad, at[i + 1] - pad};
    for (Interval& other : widest) {
      if (gap[1] - gap[0] > other[1] - other[0] + pad) std::swap(gap, other);
    }
  }
  for (const Interval& gap : widest) {
    if (gap[1] > gap[0]) places.insert(places.end(), gap.begin(), gap.end());
  }
  std::sort(places.begin(), places.end());
  places.push_back(kInfinity);
  std::vector<Edge> edges;
  edges.reserve(places.size());
  Edge edge{0, 0, 0};
  Index i = 0;
  for (const double place : places) {
    for (; i < at.size() && at[i] < place; ++i) {
      edge.weight += positions.weights[i];
      edge.moment += positions.weights[i] * at[i];
    }
    edge.at = place;
    edges.push_back(edge);
  }
  return edges;
}

/// The weight beyond an edge, and its mean distance from it.
Interval tail_of(const Edge& edge, const Edge& all, bool right, double grain, double spacing) {
  const double weight = right ? all.weight - edge.weight : edge.weight;
  const double moment = right ? all.moment - edge.moment : edge.moment;
  const double excess = std::abs(moment - weight * edge.at) + std::max(grain, spacing);
  return {weight, std::max(excess / (weight + kImagined), grain / 2)};
}

}  // namespace

Positions::Positions(const Eigen::Ref<const Vector>& unsorted, const Vector& unsorted_weights)
    : order(order_of(unsorted)), at(unsorted.size()), weights(at.size()), before(at.size() + 1) {
  double sum = 0;
  for (Index i = 0; i < at.size(); sum += weights[i++]) {
    at[i] = unsorted[order[i]];
    weights[i] = unsorted_weights[order[i]];
    before[i] = sum;
  }
  total = before[at.size()] = sum;
  mean = weights.dot(at) / total;
  sd = std::sqrt((weights.array() * (at.array() - mean).square()).sum() / total);
}

std::array<Index, 2> Positions::firm_ends() const {
  const double faint = std::min(weights.maxCoeff(), 1.0) / 3;
  Index first = 0, last = at.size() - 1;
  while (before[first + 1] < faint) ++first;
  for (double after = weights[last]; after < faint;) after += weights[--last];
  return {std::min(first, last), std::max(first, last)};
}

RowList Positions::cells(Index count) const {
  RowList starts{0};
  starts.reserve(count + 1);
  for (Index cell = 1; cell < count; ++cell) {
    // The outer cells are the lightest, as that is where the density changes most.
    const double share = static_cast<double>(cell) / count;
    const double twice = total * (share + share * share * (3 - 2 * share));
    // The first whose middle is past the limit, by a search with no branch to mispredict.
    Index i = 0;
    for (Index left = at.size(); left > 1; left -= left / 2)
      i += (before[i + left / 2 - 1] + before[i + left / 2] < twice) * (left / 2);
    i += before[i] + before[i + 1] < twice;
    if (i > starts.back() && i < at.size()) starts.push_back(i);
  }
  starts.push_back(at.size());
  return starts;
}

void Profile::add_log_density(const Eigen::Ref<const Vector>& positions, Vector& total) const {
  const auto u = positions.array();
  if (window[0] > -kInfinity) {
    // Finite, so that a point beyond every window still has a nearest line.
    constexpr double kBeyondWindow = 1e6;
    total.array() -= (u < window[0] || u > window[1]).cast<double>() * kBeyondWindow;
  }
  if (knots.empty()) {
    total.array() -= (u - mean).square() * (0.5 / square(sd)) + std::log(sd * std::sqrt(2 * kPi));
    return;
  }
  const double *x = positions.data(), *knot = knots.data(), *height = log_heights.data();
  const double left = 1 / tails[0], right = 1 / tails[1];
  for_lanes(total.size(), [=, size = knots.size(), sum = total.data()](auto& i) LINECLUST_BODY {
    const auto before = (knot[0] - i(x)) * left, after = (i(x) - knot[size - 1]) * right;
    auto beyond = before > after ? before : after;
    beyond = 1 + (beyond > 0 ? beyond : 0);
    i.log(beyond);
    auto step = decltype(beyond){} + height[0];
    for (std::size_t s = 0; s < size; ++s) step = i(x) > knot[s] ? height[s + 1] : step;
    i(sum) += step - kTailPower * beyond;
  });
}

double Profile::draw(Random& random) const {
  const auto unbounded = [&] {
    if (knots.empty()) return mean + sd * random.normal();
    double level = random.uniform();
    for (std::size_t s = 1; s < knots.size(); ++s) {
      const double height = std::exp(log_heights[s]), area = height * (knots[s] - knots[s - 1]);
      if (level < area) return knots[s - 1] + level / height;
      level -= area;
    }
    const double beyond = std::pow(random.uniform(), -1 / (kTailPower - 1)) - 1;
    return level < std::exp(log_heights[0]) * tails[0] / (kTailPower - 1)
               ? knots.front() - tails[0] * beyond
               : knots.back() + tails[1] * beyond;
  };
  return std::clamp(unbounded(), window[0], window[1]);
}

int Profile::parameters() const { return 2 * std::max(static_cast<int>(knots.size()) - 1, 1); }

double Profile::penalty(double count) const {
  return knots.empty() ? 0 : 1 + (static_cast<double>(knots.size()) - 2) * step_penalty(count);
}

void Profile::archive(Archive& archive) {
  archive.number("mean", mean);
  archive.number("sd", sd, Archive::kPositive);
  archive.field("knots", knots);
  archive.field("log_heights", log_heights);
  require(log_heights.size() == (knots.empty() ? 0 : knots.size() + 1) &&
              std::is_sorted(knots.begin(), knots.end()),
          "knots");
  archive.number("left_tail", tails[0], Archive::kPositive);
  archive.number("right_tail", tails[1], Archive::kPositive);
  archive.number("from", window[0], Archive::kAny);
  archive.number("to", window[1], Archive::kAny);
  require(window[0] <= window[1], "to");
}

// The best steps come by dynamic programming, as in Scargle's Bayesian blocks. Each tail and step
// has half an imagined point, so that none is empty.
Profile fit_profile(const Positions& positions, double grain) {
  constexpr double kPower = Profile::kTailPower;
  // Noise would blur a step of fewer grains than this.
  constexpr double kNarrowest = 2;
  const double count = positions.total, spacing = 2 * positions.sd / count;
  Profile profile;
  profile.mean = positions.mean;
  profile.sd = std::max(positions.sd, grain);
  const double normal =
      -count * (std::log(profile.sd * std::sqrt(2 * kPi)) + square(positions.sd / profile.sd) / 2);

  const std::vector<Edge> edges = edges_of(positions, std::max(grain / 2, spacing));
  const Index size = static_cast<Index>(edges.size()) - 1;
  const auto tail = [&](Index e, bool right) {
    return tail_of(edges[e], edges.back(), right, grain, spacing);
  };
  // The density of each step, and then of each tail at its mean distance.
  const auto step_of = [](Index from, Index to) { return to * (to - 1) / 2 + from; };
  const Index steps = step_of(0, size);
  Vector log_density(steps + 2 * size);
  for (Index to = 0; to < size; ++to) {
    for (Index from = 0; from < to; ++from) {
      log_density[step_of(from, to)] = (edges[to].weight - edges[from].weight + kImagined) /
                                       (std::max(edges[to].at - edges[from].at, grain) * count);
    }
    for (const bool right : {false, true}) {
      const auto [weight, distance] = tail(to, right);
      log_density[steps + 2 * to + right] = (weight + kImagined) / (distance * count);
    }
  }
  log_in_place(log_density);

  const double price = step_penalty(count);
  const auto tail_value = [&](Index e, bool right) {
    return tail(e, right)[0] * (log_density[steps + 2 * e + right] - 1) - kImagined -
           (e == (right ? size - 1 : 0) ? 0 : price / 2);
  };
  // For each edge: the best value of all before it, if a step ends there or if one starts there.
  Vector ending = Vector::Constant(size, -kInfinity), starting(size);
  RowList start(size, 0);
  Index last = 0;
  double best = -kInfinity;
  for (Index to = 0; to < size; ++to) {
    for (Index from = 0; from < to && edges[to].at - edges[from].at >= kNarrowest * grain; ++from) {
      const double value = starting[from] - kImagined +
                           (edges[to].weight - edges[from].weight) * log_density[step_of(from, to)];
      if (value > ending[to]) std::tie(ending[to], start[to]) = std::tuple(value, from);
    }
    starting[to] = std::max(tail_value(to, false), ending[to] - price);
    const double value = ending[to] + tail_value(to, true) - 1;
    if (value > best) std::tie(best, last) = std::tuple(value, to);
  }
  if (!(best > normal)) return profile;

  RowList chosen{last, start[last]};
  while (ending[chosen.back()] - price == starting[chosen.back()])
    chosen.push_back(start[chosen.back()]);
  std::reverse(chosen.begin(), chosen.end());
  const double shrink = std::log(count / (count + kImagined * (size_of(chosen) + 1)));
  const auto add_tail = [&](Index e, bool right) {
    profile.tails[right] = (kPower - 2) * tail(e, right)[1];
    profile.log_heights.push_back(log_density[steps + 2 * e + right] + shrink +
                                  std::log((kPower - 1) / (kPower - 2)));
  };
  add_tail(chosen[0], false);
  for (Index s = 0; s < size_of(chosen); ++s) {
    profile.knots.push_back(edges[chosen[s]].at);
    if (s > 0)
      profile.log_heights.push_back(log_density[step_of(chosen[s - 1], chosen[s])] + shrink);
  }
  add_tail(last, true);
  profile.gain = best - normal + profile.penalty(count);
  return profile;
}

double valley_depth(const Eigen::Ref<const Vector>& values, const Vector& weights, Interval range,
                    double sd, double least_bandwidth) {
  constexpr int kBins = 48;
  // A third of Silverman's rule, which would smooth away the valleys that are sought.
  const double bandwidth = std::max(least_bandwidth, sd * std::pow(weights.sum(), -0.2) / 3);
  const double width = std::max((range[1] - range[0]) / (kBins - 1), bandwidth / 2) + kTiny;
  std::array<double, kBins> counts{}, rising{};
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] < range[0] || values[i] > range[1]) continue;
    counts[static_cast<int>(bounded((values[i] - range[0]) / width + 0.5, 0, kBins - 1))] +=
        weights[i];
  }
  // Each pass adds half a squared bin to the variance of the kernel.
  for (int pass = 0; pass < 2 * square(bandwidth / width); ++pass) {
    double before = 0;
    for (int b = 0; b < kBins; ++b)
      before = std::exchange(counts[b],
                             (before + 2 * counts[b] + (b + 1 < kBins ? counts[b + 1] : 0)) / 4);
  }
  double top = 0, filled = 0, mass = 0;
  for (int b = 0; b < kBins; ++b) rising[b] = top = std::max(top, counts[b]);
  top = 0;
  for (int b = kBins - 1; b >= 0; --b) {
    top = std::max(top, counts[b]);
    filled += std::min(top, rising[b]);
    mass += counts[b];
  }
  return std::log(filled / mass);
}

double valley_depth(const Positions& positions, double least_bandwidth) {
  const auto [first, last] = positions.firm_ends();
  return valley_depth(positions.at, positions.weights, {positions.at[first], positions.at[last]},
                      positions.sd, least_bandwidth);
}

}  // namespace lineclust
