#include "core/prepare/rounding.h"

#include <cmath>
#include <utility>

namespace lineclust {
namespace {

/// A column with fewer values than this holds exact lines along the other axes; one with more is
/// rounded. Columns before the last are often set by design, to as few as three levels.
constexpr Index kLeastRoundedLevels = 5, kLeastDesignLevels = 3;

struct Levels {
  std::vector<double> values;
  RowList counts;
  double tolerance;  ///< values this close are one
};

Levels levels_of(const Vector& ascending) {
  Levels levels{{}, {}, 1e-9 * (ascending[ascending.size() - 1] - ascending[0])};
  for (Index i = 0; i < ascending.size(); ++i) {
    if (i == 0 || ascending[i] - levels.values.back() > levels.tolerance) {
      levels.values.push_back(ascending[i]);
      levels.counts.push_back(0);
    }
    ++levels.counts.back();
  }
  return levels;
}

/// The greatest common divisor of the gaps between levels, if they lie on a lattice that is not too
/// fine to tell from chance. Among few points, rounding makes exact lines long before it makes
/// ties.
double lattice_step(const std::vector<double>& levels) {
  const double range = levels.back() - levels.front(), finest = 1e-5 * range;
  double step = range;
  for (std::size_t i = 1; i < levels.size() && step > finest; ++i) {
    for (double rest = levels[i] - levels[i - 1]; rest > finest / 10;) {
      step = std::exchange(rest, std::abs(std::remainder(step, rest)));
    }
    step = range / std::round(range / step);  // or Euclid's method would pile up rounding error
  }
  const auto on_lattice = [&](double level) {
    return std::abs(std::remainder(level - levels.front(), step)) < 1e-3 * step;
  };
  return step > finest && std::all_of(levels.begin(), levels.end(), on_lattice) ? step : 0;
}

/// Whether the column only rises, or only falls, along some other: the steps of one rounded line.
bool is_staircase(const Points& points, Index column) {
  for (Index other = 0; other < points.cols(); ++other) {
    if (other == column) continue;
    const Vector along = select(Vector(points.col(column)), order_of(points.col(other)));
    const Vector rises = along.tail(along.size() - 1) - along.head(along.size() - 1);
    if (rises.minCoeff() >= 0 || rises.maxCoeff() <= 0) return true;
  }
  return false;
}

}  // namespace

bool is_heaped(const Vector& ascending) {
  const RowList counts = levels_of(ascending).counts;
  Index heaps = 0;
  for (std::size_t i = 1; i + 1 < counts.size(); ++i) {
    // Twice as common as the rarer neighbour, and by several standard errors.
    const double beside = std::min(counts[i - 1], counts[i + 1]);
    heaps += counts[i] > 2 * beside + 4 * std::sqrt(beside + 1) &&
             counts[i] >= std::max(counts[i - 1], counts[i + 1]);
  }
  return heaps >= kLeastDesignLevels;
}

Vector levelling(const Vector& values, const Vector& weights, double step) {
  constexpr double kHeapReach = 0.02, kWideReach = 0.5, kLeastKept = 20;
  const RowList order = order_of(values);
  const Vector ascending = select(values, order);
  Vector below = Vector::Zero(values.size() + 1), factors(values.size());
  for (Index i = 0; i < values.size(); ++i) below[i + 1] = below[i] + weights[order[i]];
  const double *first = ascending.data(), *end = first + ascending.size();
  const double reach = std::max(kHeapReach, step / 2);
  for (Index i = 0; i < values.size(); ++i) {
    const auto within = [&](double distance) {
      return below[std::upper_bound(first, end, values[i] + distance) - first] -
             below[std::lower_bound(first, end, values[i] - distance) - first];
    };
    const double level = within(kWideReach) * reach / kWideReach;
    factors[i] = std::min(std::max(level, kLeastKept) / within(reach), 1.0);
  }
  return factors;
}

double rounding_step(const Points& points, Index column, const Vector& ascending) {
  const Index n = ascending.size();
  const auto [levels, counts, tolerance] = levels_of(ascending);
  const Index least = column + 1 < points.cols() ? kLeastDesignLevels : kLeastRoundedLevels;
  if (size_of(counts) < kLeastDesignLevels) return 0;
  if (size_of(counts) < least && !is_staircase(points, column)) return 0;
  const double lattice = lattice_step(levels);
  if (std::count_if(counts.begin(), counts.end(), [](Index count) { return count > 1; }) < least) {
    return lattice;
  }
  // A column may be rounded more coarsely in some parts than in others: take the mean, over the
  // points, of the step from a repeated value to the nearest other value, if that repeats too.
  double step = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const bool lower = i + 1 == levels.size() ||
                       (i > 0 && levels[i] - levels[i - 1] < levels[i + 1] - levels[i] + tolerance);
    const std::size_t nearest = lower ? i - 1 : i + 1;
    if (counts[i] > 1 && counts[nearest] > 1) {
      step += std::abs(levels[nearest] - levels[i]) * counts[i] / n;
    }
  }
  return std::max(step, lattice);
}

}  // namespace lineclust
