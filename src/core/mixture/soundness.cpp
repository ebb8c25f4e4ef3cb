#include "core/mixture/soundness.h"

#include <algorithm>
#include <cmath>

#include "core/mixture/criterion.h"

namespace lineclust {
namespace {

/// Two equal normal bands less than two sigma apart have a single ridge.
constexpr double kTwinSigmas = 2;
/// A component that is mostly hidden under others is a patch on them.
constexpr double kLeastPurity = 0.4;

/// The mean squared distance from the flat of `second`, over the extent of `first`.
double squared_offset(const Component& first, const Component& second) {
  const Flat& flat = first.flat;
  Matrix vectors(flat.centre.size(), flat.dim() + 1);
  vectors.leftCols(flat.dim()) = flat.basis * first.spread().asDiagonal();
  vectors.col(flat.dim()) = first.middle() - second.flat.centre;
  return (vectors - second.flat.basis * (second.flat.basis.transpose() * vectors)).squaredNorm();
}

/// Whether `first` lies within the noise of `second`.
bool lies_within(const Component& first, const Component& second) {
  // A much thinner flat inside a broad one is a flat of its own unless it runs down the middle.
  const double variance = std::min((square(first.sigma) + square(second.sigma)) / 2,
                                   2 * square(std::min(first.sigma, second.sigma)));
  return squared_offset(first, second) < square(kTwinSigmas) * variance;
}

/// Whether two lines meet end to end at so slight an angle that they are one line, a little bent.
bool continues(const Frame& frame, const Component& first, const Component& second) {
  // An even spread ends sqrt(3) standard deviations from its middle.
  constexpr double kEnd = 1.73, kLeastApart = 1.3, kJoinSigmas = 3;
  // A kink counts when it is over this angle in standard coordinates, or far clear of the noise.
  constexpr double kKinkRadians = 0.1, kKinkSigmas = 10;
  if (first.dim() > 1) return false;
  const Vector axis = first.flat.basis, other = second.flat.basis;
  const double cosine =
      (frame.inverse_metric * axis).normalized().dot((frame.inverse_metric * other).normalized());
  const double apart = axis.dot(second.middle() - first.middle());
  const double own = first.profiles[0].sd, both = own + second.profiles[0].sd;
  if (std::abs(cosine) < std::cos(kKinkRadians) || std::abs(apart) < kLeastApart * both)
    return false;
  const double sigma = std::max(first.sigma, second.sigma);
  const Matrix end = (first.middle() + std::copysign(kEnd * own, apart) * axis).transpose();
  return second.flat.squared_distance(end)[0] < square(kJoinSigmas * sigma) &&
         (other - axis.dot(other) * axis).norm() * both < kKinkSigmas * sigma;
}

/// Whether the points show that there is no valley between two flats. Each point is placed on a
/// scale that runs from 0 on one flat to 1 on the other, and counted if it is near 0, 1/2 or 1.
bool lacks_valley(const Sample& sample, const Vector& weights, const Component& first,
                  const Component& second) {
  // Equal normal bands three sigma apart have a valley this deep, as these windows measure it.
  constexpr double kValleyShare = 0.8, kStandardErrors = 1;
  const std::vector<Index> rows = rows_above(weights, 0.01);
  const Matrix points = select_rows(sample.points, rows);
  const Matrix from_first = first.place(points).residuals;
  const Matrix gap = from_first - second.place(points).residuals;
  const Vector squared_gap = squared_lengths(gap);
  const Vector toward = from_first.cwiseProduct(gap).rowwise().sum();
  // Near a crossing there is never a valley, so look where the lesser flat is well clear of it.
  constexpr double kClearShare = 0.6;
  const bool first_is_lesser = first.weight < second.weight;
  const double crossing = std::max(square(kTwinSigmas) * first.sigma * second.sigma,
                                   kClearShare * (first_is_lesser ? squared_offset(first, second)
                                                                  : squared_offset(second, first)));
  double counts[3] = {};
  for (Index i = 0; i < points.rows(); ++i) {
    if (squared_gap[i] < crossing) continue;
    const double window = 2 * toward[i] / squared_gap[i] + 0.5;
    if (window >= 0 && window < 3) counts[static_cast<int>(window)] += weights[rows[i]];
  }
  const double ridge = std::min(counts[0], counts[2]);
  return counts[1] - kValleyShare * ridge > kStandardErrors * std::sqrt(counts[1] + ridge + 1);
}

/// Whether two flats could be ribbons of one band. A thin flat that crosses a broad one, or runs
/// through a cloud, has no valley beside it and needs none.
bool are_alike(const Component& first, const Component& second) {
  constexpr double kNoiseRatio = 2.5, kParallelNoiseRatio = 10, kBandAspect = 0.4,
                   kParallelSine = 0.25;
  const Component& thicker = first.sigma > second.sigma ? first : second;
  const Matrix &a = first.flat.basis, &b = second.flat.basis;
  const bool parallel =
      thicker.aspect() < kBandAspect && (a - b * (b.transpose() * a)).norm() < kParallelSine;
  return thicker.sigma <
         (parallel ? kParallelNoiseRatio : kNoiseRatio) * std::min(first.sigma, second.sigma);
}

std::optional<std::pair<int, int>> find_twins(const Sample& sample, const Matrix& probability,
                                              const Mixture& mixture) {
  constexpr double kLeastOverlap = 0.03;  // of the smaller one's points
  const double total = sample.weights.sum();
  for (int a = 0; a < mixture.k(); ++a) {
    for (int b = 0; b < a; ++b) {
      const Component &first = mixture.components[a], &second = mixture.components[b];
      if (first.dim() != second.dim()) continue;
      if (lies_within(first, second) || lies_within(second, first) ||
          continues(sample.frame, first, second)) {
        return std::pair{a, b};
      }
      if (are_alike(first, second) &&
          probability.col(a).dot(probability.col(b)) >
              kLeastOverlap * total * std::min(first.weight, second.weight) &&
          lacks_valley(sample,
                       (probability.col(a) + probability.col(b)).cwiseProduct(sample.weights),
                       first, second)) {
        return std::pair{a, b};
      }
    }
  }
  return std::nullopt;
}

/// Whether a line only joins two clumps at neighbouring levels of a column, as any line could.
bool joins_two_levels(const Sample& sample, const Component& line, const Vector& probability) {
  // Two equal clumps have a standard deviation of half their distance, and a kurtosis of 1.
  constexpr double kLeastSteps = 0.3, kMostSteps = 0.7, kClumpedKurtosis = 1.4;
  if (line.dim() > 1) return false;
  const auto steps = sample.frame.resolution.array();
  const Vector reach =
      (sample.frame.inverse_metric * line.flat.basis).cwiseAbs() * line.profiles[0].sd;
  return (reach.array() > kLeastSteps * steps && reach.array() < kMostSteps * steps).any() &&
         line.kurtosis(sample.points, probability)[0] < kClumpedKurtosis;
}

/// A bell alone is not on offer, since it could be a fat flat. A token flat must not bring it in.
bool is_token(const Sample& sample, const Mixture& mixture) {
  if (mixture.k() != 1 || !mixture.background.is_bell()) return false;
  Mixture alone;
  alone.background = mixture.background;
  alone.normalise_weights();
  return mixture.score <
         sample.weights.dot(alone.background.log_density(sample.frame, sample.standard)) -
             penalty(sample, alone);
}

}  // namespace

double purity(const Matrix& probability, int j) {
  const auto own = probability.col(j), background = probability.col(probability.cols() - 1);
  return own.squaredNorm() / (own.sum() - own.dot(background) + 1e-9);
}

void judge_soundness(const Sample& sample, const Matrix& probability, Mixture& mixture) {
  mixture.twins = find_twins(sample, probability, mixture);
  mixture.standing =
      mixture.twins || is_token(sample, mixture) ? Standing::kIndistinct : Standing::kSound;
  for (int j = 0; j < mixture.k(); ++j) {
    // Any dim + 1 points lie on a flat.
    if ((probability.col(j).array() > 0.5).count() < mixture.components[j].dim() + 2) {
      mixture.standing = Standing::kStarved;
      return;
    }
    if (purity(probability, j) < kLeastPurity ||
        joins_two_levels(sample, mixture.components[j], probability.col(j))) {
      mixture.standing = Standing::kIndistinct;
    }
  }
}

}  // namespace lineclust
