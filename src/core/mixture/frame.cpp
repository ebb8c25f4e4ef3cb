#include "core/mixture/frame.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// A value is wild when the gap that cuts it off is this many times the range of the rest.
constexpr double kWildGap = 10;
/// A column with fewer values than this holds exact lines along the other axes; one with more is
/// rounded. Columns before the last are often set by design, to as few as three levels.
constexpr Index kLeastRoundedLevels = 5, kLeastDesignLevels = 3;

/// The stretch of sorted values that is left when the wild ones at either end are dropped.
Eigen::VectorBlock<const Vector> tame_part(const Vector& sorted) {
  const Index n = sorted.size();
  Index first = n / 5, last = n - 1 - first;
  for (bool grown = true; grown;) {
    const double range = sorted[last] - sorted[first];
    const double reach = range > 0 ? kWildGap * range : std::numeric_limits<double>::infinity();
    const double down = first > 0 ? sorted[first] - sorted[first - 1] : -1;
    const double up = last < n - 1 ? sorted[last + 1] - sorted[last] : -1;
    const bool take_lower = down >= 0 && (up < 0 || down <= up);
    grown = std::max(down, up) >= 0 && (take_lower ? down : up) <= reach;
    if (grown) take_lower ? --first : ++last;
  }
  return sorted.segment(first, last - first + 1);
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

/// The lattice's step or, if greater, the mean, over the points, of the step from a repeated value
/// to the nearest other value, if that repeats too. A column may be rounded more coarsely in some
/// parts than in others.
double rounding_step(const Vector& sorted, Index least_levels) {
  const double tolerance = 1e-9 * (sorted[sorted.size() - 1] - sorted[0]);
  std::vector<double> levels;
  std::vector<Index> counts;
  for (Index i = 0; i < sorted.size(); ++i) {
    if (i == 0 || sorted[i] - levels.back() > tolerance) {
      levels.push_back(sorted[i]);
      counts.push_back(0);
    }
    ++counts.back();
  }
  if (static_cast<Index>(levels.size()) < least_levels) return 0;
  const double lattice = lattice_step(levels);
  if (std::count_if(counts.begin(), counts.end(), [](Index count) { return count > 1; }) <
      least_levels) {
    return lattice;
  }
  double step = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const bool lower = i + 1 == levels.size() ||
                       (i > 0 && levels[i] - levels[i - 1] < levels[i + 1] - levels[i] + tolerance);
    const std::size_t nearest = lower ? i - 1 : i + 1;
    if (counts[i] > 1 && counts[nearest] > 1) {
      step += std::abs(levels[nearest] - levels[i]) * counts[i] / sorted.size();
    }
  }
  return std::max(step, lattice);
}

}  // namespace

Matrix Frame::to_standard(const Points& points) const {
  Matrix standard(points.rows(), points.cols());
  for (Index c = 0; c < points.cols(); ++c) {
    standard.col(c) =
        ((points.col(c).array() - centre[c]) / scale[c]).min(kFarthest).max(-kFarthest);
  }
  return standard;
}

Matrix Frame::to_working(const Matrix& standard) const {
  if (metric.isDiagonal(0)) return standard * metric.diagonal().asDiagonal();
  return standard * metric.transpose();
}

void Frame::whiten(const Matrix& noise_covariance) {
  constexpr double kLeastVarianceRatio = 1e-12;
  const Index p = noise_covariance.rows();
  const Eigenpairs pairs = noise_covariance.isDiagonal(0)
                               ? Eigenpairs{noise_covariance.diagonal(), Matrix::Identity(p, p)}
                               : symmetric_eigen(noise_covariance);
  Vector spread = pairs.values.cwiseMax(kLeastVarianceRatio * pairs.values.maxCoeff()).cwiseSqrt();
  spread /= std::exp(spread.array().log().mean());
  metric = pairs.vectors * spread.cwiseInverse().asDiagonal() * pairs.vectors.transpose();
  inverse_metric = pairs.vectors * spread.asDiagonal() * pairs.vectors.transpose();
}

Frame make_frame(const Points& points, const Options& options) {
  const Index p = points.cols();
  Frame frame;
  frame.centre = frame.scale = frame.resolution = frame.low = frame.high = Vector(p);
  frame.metric = frame.inverse_metric = Matrix::Identity(p, p);
  frame.least_sigma = 1e-10;
  for (Index c = 0; c < p; ++c) {
    Vector sorted = points.col(c);
    std::sort(sorted.data(), sorted.data() + sorted.size());
    Vector values = tame_part(sorted);
    const double low = values[0], size = std::max(std::abs(low), std::abs(values.maxCoeff()));
    double range = values.maxCoeff() - low;
    if (range == 0) range = size > 0 ? size : 1;  // constant in the sample, though not in the data
    values = (values.array() - low) / range;
    const double mean = values.mean();
    double spread = std::sqrt((values.array() - mean).square().mean());
    if (spread == 0) spread = 1;
    frame.centre[c] = low + mean * range;
    frame.scale[c] = spread * range;
    frame.resolution[c] =
        options.resolution.size() > 0
            ? std::min(options.resolution[c] / frame.scale[c], 1 / spread)
            : rounding_step(values, c + 1 < p ? kLeastDesignLevels : kLeastRoundedLevels) / spread;
    const double margin = 1 / (spread * values.size()) + frame.resolution[c] / 2;
    frame.low[c] = -mean / spread - margin;
    frame.high[c] = (1 - mean) / spread + margin;
    frame.least_sigma = std::max(
        frame.least_sigma, 4 * std::numeric_limits<double>::epsilon() * size / frame.scale[c]);
  }
  if (options.sigma.size() > 0) {
    // A column said to be exact gets a noise too small to matter.
    constexpr double kExactShare = 1e-4;
    Vector sigma = options.sigma.cwiseQuotient(frame.scale).cwiseMin(Frame::kFarthest);
    const double exact = kExactShare * sigma.maxCoeff();
    sigma = (sigma.array() == 0).select(exact, sigma).cwiseMax(frame.least_sigma).eval();
    frame.fixed_sigma = std::exp(sigma.array().log().mean());
    frame.metric = (frame.fixed_sigma * sigma.cwiseInverse()).asDiagonal();
    frame.inverse_metric = (sigma / frame.fixed_sigma).asDiagonal();
  }
  return frame;
}

}  // namespace lineclust
