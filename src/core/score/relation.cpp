#include "core/score/relation.h"

namespace lineclust {
namespace {

/// The shortest distance between two segments, and how near to an end of each it is, from 0 to 1.
std::array<double, 3> closest_approach(const Footprint& a, const Footprint& b) {
  const Vector u = a.to - a.from, v = b.to - b.from, w = a.from - b.from;
  const double uu = u.squaredNorm() + kTiny, vv = v.squaredNorm() + kTiny, uv = u.dot(v);
  const double uw = u.dot(w), vw = v.dot(w);
  double s = bounded((uv * vw - vv * uw) / (uu * vv - uv * uv), 0, 1);
  const double t = bounded((uv * s + vw) / vv, 0, 1);
  s = bounded((uv * t - uw) / uu, 0, 1);
  // Lines that cross are tied at 0, and not put in order by their rounding errors.
  const double squares = (w + s * u - t * v).squaredNorm();
  return {squares > kResolved * (uu + vv) ? std::sqrt(squares) : 0, std::abs(2 * s - 1),
          std::abs(2 * t - 1)};
}

Side side_of(const Line& line, const Footprint& own, const Footprint& other, double end) {
  const Vector gap = other.sums.moments.mean - own.sums.moments.mean;
  double spread = 0, offset = 0, across = 0;
  for (Index c = line.axes(); c < line.map.cols(); ++c) {
    const auto normal = line.map.col(c);
    spread += normal.dot(other.sums.moments.covariance * normal) / line.codim();
    offset += square(normal.dot(gap)) / line.codim();
    across += square(normal.dot(gap)) / normal.squaredNorm();
  }
  return {line, own, spread + offset, offset, 1 - across / (gap.squaredNorm() + kTiny), end};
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

std::optional<Relation> relation_of(const Line& a, const Footprint& of_a, const Line& b,
                                    const Footprint& of_b, const Frame& frame) {
  if (of_a.sums.count < of_b.sums.count) return relation_of(b, of_b, a, of_a, frame);
  const double reach = of_a.reach + of_b.reach;
  if ((a.middle - b.middle).squaredNorm() > square(2 * reach)) return std::nullopt;
  if (is_far_thicker(a, of_a, of_b, kUnrelated)) return std::nullopt;
  const auto [distance, end_of_a, end_of_b] = closest_approach(of_a, of_b);
  if (!(distance < reach)) return std::nullopt;

  Sums both = of_a.sums;
  both.add(of_b.sums);
  const double joined = straight_noise(a, both, frame);
  const double share = of_b.sums.count / both.count;
  const double thickening =
      std::log(joined / of_a.straight) + share * std::log(of_a.straight / of_b.straight);
  if (!(thickening < kUnrelated)) return std::nullopt;

  const Moments &own = of_a.sums.moments, &other = of_b.sums.moments;
  const Vector gap = other.mean - own.mean;
  const Interval mixed = volume_and_length((own.covariance + other.covariance) / 2, gap,
                                           (square(a.least) + square(b.least)) / 4);
  const auto sd_along = [&](const Moments& moments) {
    return std::sqrt(std::abs(gap.dot(moments.covariance * gap)));
  };
  return Relation{side_of(a, of_a, of_b, end_of_a),
                  side_of(b, of_b, of_a, end_of_b),
                  both.count,
                  share,
                  thickening,
                  distance,
                  reach,
                  std::hypot(a.blur(), b.blur()),
                  squared_sine(a, b),
                  gap.squaredNorm() / (sd_along(own) + sd_along(other) + kTiny),
                  mixed[1],
                  mixed[0] / 2 - (of_a.log_volume + of_b.log_volume) / 4};
}

}  // namespace lineclust
