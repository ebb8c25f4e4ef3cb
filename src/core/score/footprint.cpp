#include "core/score/footprint.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

Shape shape_of(const Eigen::Ref<const Vector>& values, const Vector& weights, double total) {
  const double mean = weights.dot(values) / total;
  double variance = kTiny, third = 0, fourth = 0;
  for (Index i = 0; i < values.size(); ++i) {
    const double offset = values[i] - mean, part = weights[i] * offset * offset / total;
    variance += part;
    third += part * offset;
    fourth += part * offset * offset;
  }
  const double skew = third / variance / std::sqrt(variance);
  return {std::abs(skew), bounded(std::log(fourth / variance / variance - square(skew)), 0, 1e3)};
}

/// Sets what shows from one firm member of a line to the next.
void walk_along(const Positions& positions, const Vector& probability, const Matrix& residuals,
                double blur, Footprint& footprint) {
  const auto [first, last] = positions.firm_ends();
  double squares = kTiny, last_gap = 0, steps = kTiny;
  for (Index i = first + 1, before = first; i <= last; ++i) {
    if (3 * probability[positions.order[i]] < 1) continue;
    double jump = 0;
    for (Index c = 0; c < residuals.cols(); ++c) {
      const double a = residuals(positions.order[before], c), b = residuals(positions.order[i], c);
      jump += square(a - b);
      squares += a * a + b * b;
    }
    const double gap = positions.at[i] - positions.at[std::exchange(before, i)];
    footprint.roughness += jump;
    footprint.widest_gap = std::max(footprint.widest_gap, gap);
    footprint.regularity += std::min(gap, last_gap) / (std::max(gap, last_gap) + kTiny);
    footprint.places += std::min(gap / (3 * blur), 1.0);
    last_gap = gap;
    ++steps;
  }
  footprint.regularity /= steps;
  footprint.roughness /= squares;
  footprint.extent = positions.at[last] - positions.at[first] + blur;
}

void look_across(const Line& line, const Matrix& residuals, const Vector& weights, double count,
                 Footprint& footprint) {
  constexpr Index kMostDirections = 3;
  constexpr double kExact = 0.03;
  footprint.exact = weights.dot(squared_lengths(residuals)) < count * square(kExact * line.least);
  if (footprint.exact) {
    footprint.across.peakedness = footprint.least_peaked = std::log(3.0);
    footprint.roughness = 1;
    return;
  }
  footprint.across = shape_of(residuals.col(0), weights, count);
  footprint.least_peaked = footprint.across.peakedness;
  for (Index c = 0; c < std::min(line.codim(), kMostDirections); ++c) {
    if (c > 0) {
      footprint.least_peaked =
          std::min(footprint.least_peaked, shape_of(residuals.col(c), weights, count).peakedness);
    }
    const double valley = valley_depth(residuals.col(c), weights, {-3 * line.sigma, 3 * line.sigma},
                                       line.sigma, line.least);
    footprint.layer_valley = std::max(footprint.layer_valley, valley);
  }
}

}  // namespace

Interval volume_and_length(const Matrix& covariance, const Vector& vector, double least) {
  const Index p = covariance.rows();
  Matrix both = Matrix::Zero(p + 1, p + 1);
  both.topLeftCorner(p, p) = covariance;
  both.diagonal().head(p).array() += least;
  both.row(p).head(p) = vector;
  eliminate(both, p, Vector::Constant(p, least / 2));
  return {both.diagonal().head(p).array().max(least).log().sum(), -both(p, p)};
}

double straight_noise(const Line& like, const Sums& sums, const Frame& frame) {
  const Frame& own = frame.measuring ? *frame.measuring : frame;
  Line line(own, like.dim());
  line.anchors = static_cast<int>(like.dim()) + 1;
  line.aim(sums.moments.covariance, 1, own);
  line.move_to(sums.moments.mean, sums, own);
  return line.sigma;
}

Footprint footprint_of(const Line& line, const Claim& claim, const Vector& outlier,
                       const Sample& sample) {
  const Frame& frame = *sample.frame;
  const Placement& placement = claim.placement;
  const RowList kept =
      rows_above(claim.probability, std::min(kFaintMember, claim.probability.maxCoeff() / 2));
  const Share share{claim.all ? kept : select(claim.rows, kept), select(claim.probability, kept)};
  Vector weights = share.weights(sample);
  const Matrix at = select_rows(placement.at, kept);
  const Positions positions(at.col(0), weights);
  const double count = positions.total;
  Matrix residuals = at.rightCols(line.codim());
  if (placement.variances.size() > 0)
    residuals.array().colwise() *= line.sigma * select(placement.variances, kept).array().rsqrt();

  Footprint footprint;
  walk_along(positions, share.probability, residuals, line.blur(), footprint);
  look_across(line, residuals, weights, count, footprint);
  footprint.along = shape_of(at.col(0), weights, count);
  footprint.sd = positions.sd;
  footprint.valley = valley_depth(positions, line.blur() / 2);
  const auto [first, last] = positions.firm_ends();
  footprint.from = line.point_at(positions.at[first]);
  footprint.to = line.point_at(positions.at[last]);
  footprint.reach = std::max((footprint.to - footprint.from).norm(), 2 * line.length());
  footprint.doubt = 1 - weights.dot(share.probability) / count;
  footprint.strays = weights.dot(select(outlier, share.rows)) / count;
  footprint.rows_a_draw = line.count / line.mass;

  if (placement.robust.size() > 0) weights.array() *= select(placement.robust, kept).array();
  weights.array() += kTiny;
  Sums& sums = footprint.sums;
  sums.count = sums.robust = sums.precision = count;
  sums.moments = weighted_moments(select_rows(sample.points, share.rows), weights);
  footprint.straight = straight_noise(line, sums, frame);
  footprint.log_volume =
      volume_and_length(sums.moments.covariance, line.middle, square(line.least) / 2)[0];
  for (Index c = 0; c < frame.kept(); ++c) {
    const double levels = 4 * sums.moments.covariance(c, c) / (square(frame.resolution[c]) + kTiny);
    const double level = std::exp(-bounded(levels, 0, 30));
    footprint.level = std::max(footprint.level, level);
    footprint.heaped += level * frame.heaped[c];
  }
  return footprint;
}

}  // namespace lineclust
