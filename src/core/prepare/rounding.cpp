#include "core/prepare/rounding.h"

#include <cmath>
#include <utility>

namespace lineclust {
namespace {

/// A column with fewer values holds exact lines along the other axes. One with so many is rounded,
/// or set by design.
constexpr Index kLeastLevels = 3;
/// Values are one if they differ by less than this share of the range.
constexpr double kSameValue = 1e-13;

/// The greatest common divisor of the gaps between levels, if they lie on a lattice that is not too
/// fine to tell from chance. Among few points, rounding makes exact lines long before it makes
/// ties.
double lattice_step(const std::vector<double>& levels) {
  constexpr double kFinestShare = 1e-5, kOffLattice = 1e-3;
  const double range = levels.back() - levels.front(), finest = kFinestShare * range;
  double step = range;
  for (std::size_t i = 1; i < levels.size() && step > finest; ++i) {
    if (levels[i] - levels[i - 1] < finest) return 0;
    for (double rest = levels[i] - levels[i - 1]; rest > finest / 2;) {
      step = std::exchange(rest, std::abs(std::remainder(step, rest)));
    }
    step = range / std::round(range / step);  // or Euclid's method would pile up rounding error
  }
  const auto on_lattice = [&](double level) {
    return std::abs(std::remainder(level - levels.front(), step)) < kOffLattice * step;
  };
  return step > finest && std::all_of(levels.begin(), levels.end(), on_lattice) ? step : 0;
}

}  // namespace

Vector single_values(const Eigen::Ref<const Vector>& values) {
  const RowList order = order_of(values);
  Vector single = Vector::Ones(values.size());
  for (Index i = 1; i < values.size(); ++i) {
    if (values[order[i - 1]] == values[order[i]]) single[order[i - 1]] = single[order[i]] = 0;
  }
  return single;
}

Rounding rounding_of(const Vector& ascending) {
  const Index n = ascending.size();
  const double tolerance = kSameValue * (ascending[n - 1] - ascending[0]);
  std::vector<double> levels;
  RowList counts;
  for (Index i = 0; i < n; ++i) {
    if (i == 0 || ascending[i] - levels.back() > tolerance) {
      levels.push_back(ascending[i]);
      counts.push_back(0);
    }
    ++counts.back();
  }
  const Index size = size_of(counts);
  if (size < kLeastLevels) return {};

  // A column may be rounded more coarsely in some parts than in others: take the mean, over the
  // points, of the step from a repeated value to the nearest other value, if that repeats too.
  double step = 0;
  Index repeated = 0, heaps = 0;
  for (Index i = 0; i < size; ++i) {
    if (counts[i] == 1) continue;
    ++repeated;
    const Index below = i > 0 ? i - 1 : i + 1, above = i + 1 < size ? i + 1 : i - 1;
    const double down = std::abs(levels[i] - levels[below]),
                 up = std::abs(levels[above] - levels[i]);
    if ((counts[below] > 1 && down < up + tolerance) ||
        (counts[above] > 1 && up < down + tolerance))
      step += std::min(down, up) * counts[i] / n;
    // Twice as common as the rarer neighbour, and by several standard errors.
    const double beside = std::min(counts[below], counts[above]);
    heaps += counts[i] > 2 * beside + 4 * std::sqrt(beside + 1) &&
             counts[i] >= std::max(counts[below], counts[above]);
  }
  const bool tied = repeated >= kLeastLevels;
  const double lattice = lattice_step(levels);
  return {std::max(tied ? step : 0, lattice), lattice, tied, heaps >= kLeastLevels};
}

}  // namespace lineclust
