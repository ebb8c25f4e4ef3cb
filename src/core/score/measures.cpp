// Measures are free of units, and are held to the range in which the score was fitted. The order of
// the entries is that of the weights, so a change here needs a new fit: see bench/fit_score.R.
#include "core/score/measures.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// No measure goes beyond this, or for a ratio beyond its exponential.
constexpr double kWidest = 7;

double log_ratio(double a, double b) { return bounded(std::log(a / b), -kWidest, kWidest); }
double log_share(double part, double all) { return std::max(log_ratio(part, all), -kWidest / 2); }
double log_size(double value) { return bounded(std::log1p(value), 0, kWidest); }
double root(double value) { return std::sqrt(bounded(value, 0, kWidest)); }

Vector vector_of(std::initializer_list<double> values) {
  return Eigen::Map<const Vector>(values.begin(), static_cast<Index>(values.size()));
}

/// The size of the skewness, and the log of kurtosis less squared skewness. The second is 0 for two
/// spikes, and log(3) for a normal law.
Interval shape_of(const Eigen::Ref<const Vector>& values, const Vector& weights, double total) {
  const Vector centred = values.array() - weights.dot(values) / total;
  const Vector squares = weights.cwiseProduct(centred.cwiseAbs2()) / total;
  const double variance = squares.sum() + kTiny;
  const double skew = squares.dot(centred) / variance / std::sqrt(variance);
  const double kurtosis = squares.dot(centred.cwiseAbs2()) / variance / variance;
  return {log_size(std::abs(skew)), bounded(std::log(kurtosis - square(skew)), 0, kWidest)};
}

/// What shows from one firm member of a line to the next.
struct Walk {
  double widest_gap = 0;
  double regularity = 0;  ///< 1 if the gaps are equal, and about 0.4 if they are random
  double roughness = 0;   ///< 1 less the correlation of the residuals
};

Walk walk_along(const Positions& positions, const Vector& probability, const Matrix& residuals) {
  Walk walk;
  const auto [first, last] = positions.firm_ends();
  double squares = kTiny, last_gap = 0, steps = kTiny;
  for (Index i = first + 1, before = first; i <= last; ++i) {
    if (3 * probability[positions.order[i]] < 1) continue;
    for (Index c = 0; c < residuals.cols(); ++c) {
      const double a = residuals(positions.order[before], c), b = residuals(positions.order[i], c);
      walk.roughness += square(a - b);
      squares += a * a + b * b;
    }
    const double gap = positions.at[i] - positions.at[std::exchange(before, i)];
    walk.widest_gap = std::max(walk.widest_gap, gap);
    walk.regularity += std::min(gap, last_gap) / (std::max(gap, last_gap) + kTiny);
    last_gap = gap;
    ++steps;
  }
  return {walk.widest_gap, walk.regularity / steps, walk.roughness / squares};
}

/// The largest rounding step across a line, beside this noise.
double coarseness(const Line& line, double noise, const Frame& frame) {
  const Vector steps = line.map.col(line.axes()).cwiseAbs().cwiseProduct(frame.resolution);
  return log_size((line.has_ends() ? steps.maxCoeff() : steps[line.dim()]) / noise);
}

bool has_stated_noise(const Sample& sample) {
  return sample.frame->measuring || sample.errors.size() > 0;
}

/// The log determinant of a covariance, and the squared length that it gives to a vector.
Interval volume_and_length(const Matrix& covariance, const Vector& vector, double least) {
  const Index p = covariance.rows();
  Matrix both = Matrix::Zero(p + 1, p + 1);
  both.topLeftCorner(p, p) = covariance;
  both.diagonal().head(p).array() += least;
  both.row(p).head(p) = vector;
  eliminate(both, p, Vector::Constant(p, least / 2));
  return {both.diagonal().head(p).array().max(least).log().sum(), -both(p, p)};
}

/// The shortest distance between two segments, and how near to an end of each it is, from 0 to 1.
std::array<double, 3> closest_approach(const Footprint& a, const Footprint& b) {
  const Vector u = a.to - a.from, v = b.to - b.from, w = a.from - b.from;
  const double uu = u.squaredNorm() + kTiny, vv = v.squaredNorm() + kTiny, uv = u.dot(v);
  const double uw = u.dot(w), vw = v.dot(w);
  double s = bounded((uv * vw - vv * uw) / (uu * vv - uv * uv), 0, 1);
  const double t = bounded((uv * s + vw) / vv, 0, 1);
  s = bounded((uv * t - uw) / uu, 0, 1);
  return {(w + s * u - t * v).norm(), std::abs(2 * s - 1), std::abs(2 * t - 1)};
}

/// A plain flat like this line, through some members.
Line straight_line(const Line& like, const Sums& sums, const Frame& given) {
  const Frame& frame = given.measuring ? *given.measuring : given;
  Line line(frame, like.dim());
  line.anchors = static_cast<int>(like.dim()) + 1;
  line.aim(sums.moments.covariance, 1, frame);
  line.settle(sums.moments.mean, sums, frame);
  return line;
}

/// How one line's members lie to another line: their mean squared residual, the squared residual of
/// their mean, and the share of the way from one mean to the other that is along the line.
std::array<double, 3> seen_from(const Line& line, const Footprint& own, const Footprint& other) {
  const Vector gap = other.sums.moments.mean - own.sums.moments.mean;
  double spread = 0, offset = 0, across = 0;
  for (Index c = line.axes(); c < line.map.cols(); ++c) {
    const auto normal = line.map.col(c);
    spread += normal.dot(other.sums.moments.covariance * normal) / line.codim();
    offset += square(normal.dot(gap)) / line.codim();
    across += square(normal.dot(gap)) / normal.squaredNorm();
  }
  return {spread + offset, offset, 1 - across / (gap.squaredNorm() + kTiny)};
}

/// A quick test for most of the unrelated pairs in the plane: there the lesser variance of the rows
/// of both is at least their determinant over their trace.
bool is_far_thicker(const Line& a, const Footprint& of_a, const Footprint& of_b, double power) {
  if (a.basis.rows() > 2) return false;
  const double share = of_b.sums.count / (of_a.sums.count + of_b.sums.count);
  const Eigen::Vector2d gap = of_b.sums.moments.mean - of_a.sums.moments.mean;
  const Eigen::Matrix2d both = (1 - share) * of_a.sums.moments.covariance +
                               share * of_b.sums.moments.covariance +
                               share * (1 - share) * gap * gap.transpose();
  const double least = (both(0, 0) * both(1, 1) - square(both(0, 1))) / both.trace();
  return std::log(least) / 2 >
         power + (1 - share) * std::log(of_a.straight) + share * std::log(of_b.straight);
}

double squared_sine(const Line& a, const Line& b) {
  if (a.codim() == 1) {
    return 1 - square(a.across().col(0).normalized().dot(b.across().col(0).normalized()));
  }
  return std::min(a.dim(), b.dim()) - (Matrix(a.basis.transpose()) * b.basis).squaredNorm();
}

}  // namespace

Terms measure_line(const Line& line, const Claim& claim, const Vector& outlier,
                   const Sample& sample, const Constraint& constraint, Footprint& footprint) {
  const Frame& frame = *sample.frame;
  const Placement& placement = claim.placement;
  const RowList kept =
      rows_above(claim.probability, std::min(kFaintMember, claim.probability.maxCoeff() / 2));
  const RowList rows = claim.all ? kept : select(claim.rows, kept);
  const Share share{rows, select(claim.probability, kept)};
  const Vector weights = share.weights(sample);
  const Matrix at = select_rows(placement.at, kept);
  const Positions positions(at.col(0), weights);
  const double count = positions.total, blur = line.blur(), length = line.length();

  Matrix residuals = at.rightCols(line.codim());
  if (placement.variances.size() > 0) {
    const Vector shrink = line.sigma * select(placement.variances, kept).array().rsqrt();
    residuals = shrink.asDiagonal() * residuals;
  }
  const auto [first, last] = positions.firm_ends();
  const Walk walk = walk_along(positions, share.probability, residuals);
  const double gap = walk.widest_gap;
  const double extent = positions.at[last] - positions.at[first] + blur;
  const Interval across = shape_of(residuals.col(0), weights, count);
  double least_peaked = across[1], valley = 0;
  for (Index c = 0; c < std::min<Index>(line.codim(), 3); ++c) {
    if (c > 0) least_peaked = std::min(least_peaked, shape_of(residuals.col(c), weights, count)[1]);
    valley =
        std::max(valley, valley_depth(residuals.col(c), weights, {-3 * line.sigma, 3 * line.sigma},
                                      line.sigma, line.least));
  }
  footprint.valley = valley_depth(positions, blur / 2);
  footprint.roughness = log_ratio(walk.roughness, 1);
  const Interval along = shape_of(at.col(0), weights, count);

  Vector robust = weights;
  if (placement.robust.size() > 0) robust.array() *= select(placement.robust, kept).array();
  Sums& sums = footprint.sums;
  sums.count = sums.robust = sums.precision = count;
  sums.moments = weighted_moments(select_rows(sample.points, rows), robust.array() + kTiny);
  footprint.from = line.point_at(positions.at[first]);
  footprint.to = line.point_at(positions.at[last]);
  footprint.reach = std::max((footprint.to - footprint.from).norm(), 2 * length);
  const Line straight = straight_line(line, sums, frame);
  footprint.straight = straight.sigma;
  footprint.flatness = straight.flatness();
  footprint.log_volume =
      volume_and_length(sums.moments.covariance, line.middle, square(line.least) / 2)[0];
  footprint.doubt = 1 - weights.dot(share.probability) / count;
  footprint.peakedness = across[1];
  footprint.rows_a_draw = line.count / line.mass;
  const Vector levels = (-4 * sums.moments.covariance.diagonal().array() /
                         (frame.resolution.array().square() + kTiny))
                            .max(-kWidest)
                            .exp();
  footprint.level = levels.maxCoeff();

  const auto scene = [&](const Vector& direction) {
    return std::sqrt(direction.dot(frame.covariance * direction));
  };
  double profile_gain = 0;
  for (const Profile& profile : line.profiles) profile_gain += profile.gain;
  const double tails_gain = line.tails < kInfinity ? line.tails_gain : 0;
  const bool stated = has_stated_noise(sample);
  const Vector axis = (footprint.to - footprint.from).cwiseAbs2();
  return {vector_of(
              {// Its size, and its shape beside that of the scene.
               log_size(count), log_share(count, sample.total), log_ratio(blur, length),
               root(blur / length), log_ratio(blur, scene(line.map.col(line.axes()))),
               log_share(positions.sd, scene(line.map.col(0))),
               // What its freedoms gain.
               root(line.wander.gain / count), root(std::sqrt(line.wander.variance) / length),
               root(line.growth.gain / count), root(tails_gain / count), root(profile_gain / count),
               // Its spread along its length.
               root(footprint.valley), gap / extent, log_size(gap / blur),
               log_size(count * gap / extent), along[0], along[1], walk.regularity,
               // Its noise.
               across[0], across[1], least_peaked, root(valley), walk.roughness,
               footprint.roughness, log_size(line.flatness()),
               // The others' claims on its points.
               footprint.doubt, weights.dot(select(outlier, rows)) / count,
               // Rounding.
               stated ? 0 : std::min(line.least / line.sigma, 1.0), coarseness(line, blur, frame),
               footprint.level, levels.dot(frame.heaped), axis.maxCoeff() / (axis.sum() + kTiny),
               // Its kind.
               1.0 * (line.pivot >= 0), 1.0 * line.has_ends(), std::log(line.codim()),
               std::log(std::min<double>(line.dim(), kWidest)), log_size(footprint.rows_a_draw - 1),
               1.0 * constraint.any(), 1.0 * stated, 1.0 * line.clutter}),
          vector_of({1, count, line.penalty(frame), line.wander.gain, profile_gain,
                     line.growth.gain + tails_gain, count * line.codim() * line.flatness()})};
}

std::optional<Pair> measure_pair(const Line& a, const Footprint& of_a, const Line& b,
                                 const Footprint& of_b, const Sample& sample) {
  // Two lines are unrelated if one line for both would be e to this power times as thick.
  constexpr double kUnrelated = 3.5;
  if (of_a.sums.count < of_b.sums.count) return measure_pair(b, of_b, a, of_a, sample);
  const double reach = of_a.reach + of_b.reach;
  if ((a.middle - b.middle).squaredNorm() > square(2 * reach)) return std::nullopt;
  if (is_far_thicker(a, of_a, of_b, kUnrelated)) return std::nullopt;
  const auto [distance, end_of_a, end_of_b] = closest_approach(of_a, of_b);
  if (!(distance < reach)) return std::nullopt;

  Sums both = of_a.sums;
  both.add(of_b.sums);
  const Line one = straight_line(a, both, *sample.frame);
  const double count = both.count, share = of_b.sums.count / count, size = share * of_a.sums.count;
  const double thickening =
      std::log(one.sigma / of_a.straight) + share * std::log(of_a.straight / of_b.straight);
  if (!(thickening < kUnrelated)) return std::nullopt;
  const double noise = std::hypot(a.blur(), b.blur());
  const auto from_a = seen_from(a, of_a, of_b), from_b = seen_from(b, of_b, of_a);
  const Moments &own = of_a.sums.moments, &other = of_b.sums.moments;
  const Vector gap = other.mean - own.mean;
  const Interval mixed = volume_and_length((own.covariance + other.covariance) / 2, gap,
                                           (square(a.least) + square(b.least)) / 4);
  const double unlike = mixed[0] / 2 - (of_a.log_volume + of_b.log_volume) / 4;
  const auto sd_along = [&](const Moments& moments) {
    return std::sqrt(std::abs(gap.dot(moments.covariance * gap)));
  };
  const double apart = gap.squaredNorm() / (sd_along(own) + sd_along(other) + kTiny);
  const Terms terms{
      vector_of(
          {// Their sizes and shapes.
           log_size(size), log_ratio(share, 1), log_share(count, sample.total),
           log_ratio(a.blur(), a.length()), log_ratio(b.blur(), b.length()),
           log_ratio(a.blur(), b.blur()), log_ratio(a.length(), b.length()),
           log_ratio(a.blur(), of_a.straight), log_ratio(b.blur(), of_b.straight),
           log_size(of_a.flatness), log_size(of_b.flatness), of_a.roughness, of_b.roughness,
           // One line for both.
           bounded(thickening, -1, kWidest), root(thickening), log_ratio(one.sigma, one.length()),
           root(one.sigma / one.length()), coarseness(one, one.sigma, *sample.frame),
           root(thickening + one.flatness() - (1 - share) * of_a.flatness - share * of_b.flatness),
           // Side by side, crossing, or end to end.
           root(squared_sine(a, b)), log_size(std::sqrt(from_a[0]) / a.blur()),
           log_size(std::sqrt(from_b[0]) / b.blur()), log_size(std::sqrt(from_a[1]) / noise),
           log_size(std::sqrt(from_b[1]) / noise), bounded(from_a[2], 0, 1),
           bounded(from_b[2], 0, 1), log_size(apart), log_size(distance / noise), distance / reach,
           log_size(count * distance / reach), end_of_a, end_of_b,
           // How far they lie in each other.
           log_size(mixed[1]), log_size(unlike),
           std::exp(-bounded(unlike + mixed[1] / 8, 0, kWidest)), root(of_a.doubt),
           root(of_b.doubt), of_a.level, of_b.level,
           // Their kind.
           1.0 * a.has_ends(), std::log(a.codim()), std::log(std::min<double>(a.dim(), kWidest)),
           log_size(of_a.rows_a_draw - 1), 1.0 * (a.anchors <= a.dim()),
           1.0 * has_stated_noise(sample), 1.0 * a.clutter, 1.0 * b.clutter}),
      // The price fades out as they draw apart.
      vector_of({1, size, count * a.codim() * std::max(thickening, 0.0), count}) *
          (1 - square(distance / reach)) * (1 - square(std::max(thickening, 0.0) / kUnrelated))};
  return Pair{terms, thickening, distance / noise};
}

Terms measure_background(const Background& background, const Sample& sample) {
  const double mass = background.open ? background.mass : 0, rows = sample.total_draws;
  return {
      vector_of({log_size(mass), root(mass / rows), log_size(rows), 1.0 * sample.frame->regression,
                 std::log(std::min<double>(sample.points.cols(), kWidest)),
                 log_size(sample.total / rows - 1)}),
      vector_of({1.0 * background.open, mass, parameter_penalty(mass)})};
}

}  // namespace lineclust
