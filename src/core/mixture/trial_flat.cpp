#include "core/mixture/trial_flat.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/symmetric_eigen.h"
#include "core/mixture/component_fit.h"
#include "core/mixture/criterion.h"

namespace lineclust {
namespace {

/// The points near a flat, by their rows in the sample, and their share in its band.
struct Band {
  std::vector<Index> rows;
  Vector weights;
};

/// For a line: zeroes the gains outside the stretch with the greatest total gain less `intensity`
/// for each unit of length (the maximum subarray), and returns that stretch's length.
double best_stretch(const Vector& positions, double intensity, Vector& gains) {
  constexpr int kBins = 128;
  const double low = positions.minCoeff(), width = (positions.maxCoeff() - low) / kBins + 1e-300;
  const Labels bin = ((positions.array() - low) / width).min(kBins - 1.0).cast<int>();
  Vector net = Vector::Constant(kBins, -intensity * width);
  for (Index i = 0; i < bin.size(); ++i) net[bin[i]] += gains[i];
  int first = 0, last = 0, start = 0;
  double best = net[0], running = 0;
  for (int b = 0; b < kBins; ++b) {
    if (running <= 0) {
      running = 0;
      start = b;
    }
    running += net[b];
    if (running > best) {
      best = running;
      first = start;
      last = b;
    }
  }
  for (Index i = 0; i < bin.size(); ++i) gains[i] *= bin[i] >= first && bin[i] <= last;
  return (last - first + 1) * width;
}

Band first_band(const Sample& sample, const Vector& open, const Flat& flat, double width) {
  // A face's own flat is rough, so take a few more points than would merely fix it.
  const Vector distance = flat.squared_distance(sample.points);
  Vector sorted = select(distance, rows_above(open, 0.1));
  const Index least = std::min<Index>(3 * (flat.dim() + 1), sorted.size()) - 1;
  if (least < 0) return {};
  std::nth_element(sorted.data(), sorted.data() + least, sorted.data() + sorted.size());
  const double reach = std::max(square(1.5 * width), sorted[least]) * (1 + 1e-9);
  Band band{rows_above(-distance, -reach), {}};
  band.weights = select(open.cwiseProduct(sample.weights), band.rows);
  return band;
}

}  // namespace

TrialFlat grow_flat(const Sample& sample, const Vector& log_density, const Vector& open, Flat flat,
                    double width) {
  constexpr double kLeastLogOdds = -6, kSettled = 0.3;
  const Index dim = flat.dim(), codim = flat.centre.size() - dim;
  const int rounds = dim == 1 ? 5 : 20;
  const double log_total = std::log(sample.weights.sum());
  Band band = first_band(sample, open, flat, width);
  double gain = 0;
  for (int round = 0; round < rounds; ++round) {
    const double mass = band.weights.sum();
    if (mass < dim + 1.5) return {};
    const Matrix members = select_rows(sample.points, band.rows);
    FlatStep step(flat);
    Matrix along = flat.along(members);
    step.add(along, flat.residuals(members, along), band.weights);
    step.apply(flat);

    along = flat.along(sample.points);
    const Vector squares = squared_lengths(flat.residuals(sample.points, along));
    const Moments extent = weighted_moments(select_rows(along, band.rows), band.weights);
    const Vector spread = symmetric_eigen(extent.covariance).values.cwiseMax(1e-20).cwiseSqrt();
    const double variance =
        band.weights.dot(select(squares, band.rows)) / (codim * (mass - dim - 1));
    const double sigma =
        sample.frame.fixed_sigma > 0 && round > 0
            ? sample.frame.fixed_sigma
            : std::max(std::sqrt(variance), noise_floor(sample.frame, flat, spread));

    // As intensities of a Poisson process, the band adds log(1 + odds) for each point, and costs
    // the number of points that it expects.
    const double intensity = mass / (std::sqrt(12.0) * spread).prod();
    const Vector log_odds = std::log(intensity) - codim * std::log(2 * kPi * square(sigma)) / 2 -
                            log_total - squares.array() * (0.5 / square(sigma)) -
                            log_density.array();
    band.rows = rows_above(log_odds, kLeastLogOdds);
    if (band.rows.empty()) return {};
    const Vector near = select(log_odds, band.rows), counts = select(sample.weights, band.rows);
    const Vector small = (-near.array().abs()).exp();
    Vector gains = counts.array() * (near.array().max(0) + (1 + small.array()).log());
    const double expected =
        dim == 1 ? intensity * best_stretch(select(along.col(0), band.rows), intensity, gains)
                 : mass;
    band.weights = counts;
    for (Index i = 0; i < near.size(); ++i) {
      band.weights[i] *= (gains[i] > 0) * (near[i] > 0 ? 1 : small[i]) / (1 + small[i]);
    }
    const double before = gain;
    gain = gains.sum() - expected - flat_penalty(sample, flat, spread, sigma, mass);
    if (round > 0 && std::abs(gain - before) < kSettled) break;
  }
  if (band.weights.sum() < dim + 1.5) return {};
  TrialFlat trial{Vector::Zero(sample.size()), gain};
  for (Index i = 0; i < band.weights.size(); ++i) trial.weights[band.rows[i]] = band.weights[i];
  return trial;
}

}  // namespace lineclust
