#include "core/breaks/tails.h"

#include "core/model/family.h"

namespace lineclust::breaks {
namespace {

/// Outliers have a Cauchy law this many times as wide as the noise.
constexpr double kOutlierWidth = 10;

}  // namespace

TailLaw::TailLaw(double tails, double outlier_share)
    : tails_(tails),
      inlier_constant_(std::log1p(-outlier_share)),
      outlier_constant_(std::log(outlier_share / (kPi * kOutlierWidth))) {
  inlier_constant_ += tails < kInfinity ? log_gamma((tails + 1) / 2) - log_gamma(tails / 2) -
                                              std::log(kPi * tails) / 2
                                        : -std::log(2 * kPi) / 2;
}

double TailLaw::log_inlier(double squared) const {
  if (tails_ == kInfinity) return inlier_constant_ - squared / 2;
  return inlier_constant_ - (tails_ + 1) / 2 * std::log(1 + squared / tails_);
}

double TailLaw::log_outlier(double squared) const {
  return outlier_constant_ - std::log(1 + squared / square(kOutlierWidth));
}

double TailLaw::trust_outlier(double squared) { return 2 / (square(kOutlierWidth) + squared); }

double TailLaw::cutoff() const {
  constexpr int kHalvings = 24;
  if (outlier_constant_ == -kInfinity) return kInfinity;
  double low = 1, high = 1e30;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (is_outlier(middle) ? high : low) = middle;
  }
  return high;
}

SquareCells::SquareCells(const Vector& squares, const Vector& weights, double usual) {
  constexpr int kOctaves = 64, kOctavesBelow = 20, kPerOctave = 6;
  const double least = std::ldexp(1.0, -kOctavesBelow);
  const double most = std::ldexp(0.99, kOctaves - kOctavesBelow);
  std::vector<Cell> all(static_cast<std::size_t>(kOctaves) * kPerOctave);
  for (Index i = 0; i < squares.size(); ++i) {
    int exponent = 0;
    const double fraction = std::frexp(bounded(squares[i] / usual, least, most), &exponent);
    Cell& cell = all[(exponent + kOctavesBelow - 1) * kPerOctave +
                     static_cast<int>((2 * fraction - 1) * kPerOctave)];
    cell.weight += weights[i];
    cell.square += weights[i] * squares[i];
  }
  cells_.reserve(all.size());
  for (const Cell& cell : all) {
    if (cell.weight > 0) cells_.push_back({cell.weight, cell.square / cell.weight});
    total_ += cell.weight;
  }
}

bool SquareCells::look_normal() const {
  constexpr double kLargestSquare = 10;
  double variance = kTiny, kurtosis = 0;
  for (const Cell& cell : cells_) variance += cell.weight / total_ * cell.square;
  for (const Cell& cell : cells_) kurtosis += cell.weight / total_ * square(cell.square / variance);
  return kurtosis < 3 + std::sqrt(24 / total_) && cells_.back().square < kLargestSquare * variance;
}

double SquareCells::median() const {
  double below = 0;
  for (const Cell& cell : cells_) {
    below += cell.weight;
    if (2 * below >= total_) return cell.square;
  }
  return 0;
}

std::size_t SquareCells::count_inliers(const TailFit& fit) const {
  std::size_t count = cells_.size();
  if (fit.outlier_share == 0) return count;
  const TailLaw law(fit.tails, fit.outlier_share);
  while (count > 1 && law.is_outlier(cells_[count - 1].square / fit.variance)) --count;
  return count;
}

double SquareCells::log_likelihood(const TailFit& fit, std::size_t inliers) const {
  const TailLaw law(fit.tails, fit.outlier_share);
  double sum = -total_ * std::log(fit.variance) / 2;
  for (std::size_t c = 0; c < cells_.size(); ++c) {
    const double squared = cells_[c].square / fit.variance;
    sum += cells_[c].weight * (c < inliers ? law.log_inlier(squared) : law.log_outlier(squared));
  }
  return sum;
}

TailFit SquareCells::fit(double tails, bool outliers, double most, double least_variance) const {
  constexpr int kMostSteps = 40;
  constexpr double kMedianSquare = 0.455, kFirstShare = 0.05, kTolerance = 1e-4;
  TailFit fit{std::max(median() / kMedianSquare, least_variance), tails, outliers * kFirstShare};
  const TailLaw law(tails, 0);
  std::size_t inliers = 0;
  for (int step = 0; step < kMostSteps; ++step) {
    inliers = count_inliers(fit);
    double sum = 0, trusted = 0, beyond = 0;
    for (std::size_t c = 0; c < inliers; ++c) {
      const double weight = cells_[c].weight * law.trust_inlier(cells_[c].square / fit.variance);
      sum += weight * cells_[c].square;
      trusted += weight;
    }
    for (std::size_t c = inliers; c < cells_.size(); ++c) beyond += cells_[c].weight;
    // At the maximum the weights have a mean of 1, and dividing by their sum gets there sooner.
    const double old = std::exchange(fit.variance, std::max(sum / trusted, least_variance));
    const bool same_rows = std::exchange(fit.outlier_share, beyond / total_) == beyond / total_;
    if (same_rows && std::abs(fit.variance - old) < kTolerance * old) break;
  }
  if (!outliers || (fit.outlier_share > 0 && fit.outlier_share * total_ <= most))
    fit.log_likelihood = log_likelihood(fit, inliers);
  return fit;
}

}  // namespace lineclust::breaks
