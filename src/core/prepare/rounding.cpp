#include "core/prepare/rounding.h"

#include <cmath>
#include <utility>

namespace lineclust {
namespace {

/// A column with fewer values holds exact lines along the other axes. One with so many is rounded,
/// or set by design.
constexpr Index kLeastLevels = 3;
/// More levels than this are rounded values, however unevenly they lie.
constexpr Index kFewLevels = 12;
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

/// Whole numbers on some other scale, such as that of their logarithms, have gaps that all grow or
/// all shrink, and by no more than twofold at a time.
bool is_graded(const std::vector<double>& levels) {
  constexpr double kMostRatio = 2.05, kSlack = 1.05;
  double least = kInfinity, most = 0;
  for (std::size_t i = 2; i < levels.size(); ++i) {
    const double ratio = (levels[i] - levels[i - 1]) / (levels[i - 1] - levels[i - 2]);
    least = std::min(least, ratio);
    most = std::max(most, ratio);
  }
  return (least * kSlack > 1 && most < kMostRatio) || (most < kSlack && least * kMostRatio > 1);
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
  return {std::max(tied ? step : 0, lattice), lattice, tied, heaps >= kLeastLevels,
          repeated == size && size <= kFewLevels && !is_graded(levels)};
}

}  // namespace lineclust
