#include "core/model/flat_type.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// An orthonormal basis of the directions at right angles to those of another.
Matrix complement_of(const Matrix& basis) {
  const Index p = basis.rows();
  if (p == 2) return Eigen::Vector2d(-basis(1, 0), basis(0, 0));
  Matrix all = Matrix::Zero(p, p);
  all.leftCols(basis.cols()) = basis;
  orthonormalise(all);
  return all.rightCols(p - basis.cols());
}

/// Orthonormal axes for the span of `directions`, as near as may be to the `old` ones.
Matrix axes_like(Matrix directions, const Matrix& old) {
  orthonormalise(directions);
  if (directions.cols() == 1)
    return directions.col(0).dot(old.col(0)) < 0 ? -directions : directions;
  Matrix turn = Matrix(directions.transpose()) * old;
  orthonormalise(turn);
  return directions * turn;
}

/// The turn of the axes, within the flat, to the principal ones of the members. Two of like spread,
/// which that leaves open, are set along the sides of a square: there the mean of (u + iv)^4 is
/// negative.
Matrix best_turn(const Matrix& along, const Vector& weights) {
  const Moments moments = weighted_moments(along, weights);
  const Eigenpairs axes = symmetric_eigen(moments.covariance);
  Matrix turn = axes.vectors, centred = Matrix(along.rowwise() - moments.mean.transpose()) * turn;
  for (Index b = 1; b < turn.cols(); ++b) {
    for (Index a = 0; a < b; ++a) {
      if (2 * axes.values[a] > 3 * axes.values[b]) continue;
      const auto u = centred.col(a).array(), v = centred.col(b).array();
      const Vector real = u.square() - v.square(), imaginary = 2 * u * v;
      const double angle = std::atan2(-2 * weights.dot(real.cwiseProduct(imaginary)),
                                      weights.dot(imaginary.cwiseAbs2() - real.cwiseAbs2())) /
                           4;
      for (Matrix* matrix : {&turn, &centred}) {
        const Vector first = matrix->col(a);
        matrix->col(a) = std::cos(angle) * first + std::sin(angle) * matrix->col(b);
        matrix->col(b) = std::cos(angle) * matrix->col(b) - std::sin(angle) * first;
      }
    }
  }
  return turn;
}

/// The distance along an axis between the levels of a rounded coordinate, unless it runs along
/// them.
double level_spacing(const Vector& axis, const Frame& frame) {
  const auto slope = axis.array().abs() + kTiny;
  return (frame.resolution.array() * slope.inverse().min(4 * slope)).maxCoeff();
}

/// No detail of the spread along an axis is finer than this. Noise does not blur the positions in
/// an exact column.
double grain(const Line& line, Index axis, const Frame& frame) {
  return std::max(line.pivot < 0 ? line.sigma : line.sigma / 2,
                  level_spacing(line.basis.col(axis), frame));
}

void fit_profiles(Line& line, Placement& placement, Vector& weights, const Frame& frame,
                  Positions& first) {
  Interval window{-kInfinity, kInfinity};
  if (frame.max_gap < kInfinity && line.known == 0) {
    window = stretch_without_gap(line, first, frame);
    const auto at = placement.at.col(0).array();
    weights = (at < window[0] || at > window[1]).select(kTiny, weights);
    first = Positions(placement.at.col(0), weights);
  }
  line.middle = line.centre;
  line.profiles.resize(line.dim());
  for (Index a = 0; a < line.dim(); ++a) {
    line.profiles[a] = fit_profile(a == 0 ? first : Positions(placement.at.col(a), weights),
                                   grain(line, a, frame));
    line.spread[a] = line.profiles[a].sd;
    line.middle += line.profiles[a].mean * line.basis.col(a);
  }
  line.profiles[0].window = window;
}

class FlatType final : public LineType {
 public:
  bool has_ends() const override { return true; }

  // The flat is the regression of the points on some linear functions of them, whose noise is
  // unrelated to that across it: the leading principal coordinates, or the exact columns.
  void aim(Line& line, const Matrix& scatter, double, const Frame& frame) const override {
    const Index p = line.basis.rows(), d = line.dim();
    if (line.pivot < 0 && frame.noise.size() == 0) {
      line.map.leftCols(d) = line.basis =
          axes_like(symmetric_eigen(scatter).vectors.leftCols(d), line.basis);
      return;
    }
    Matrix exact = Matrix::Zero(p, d);
    if (line.pivot < 0) {
      const Vector shrink = frame.noise.minCoeff() * frame.noise.cwiseInverse();
      const Matrix whitened = shrink.asDiagonal() * scatter * shrink.asDiagonal();
      exact = shrink.asDiagonal() * Matrix(symmetric_eigen(whitened).vectors.leftCols(d));
    }
    for (Index a = 0; a < d && line.pivot >= 0; ++a)
      exact(d == 1 ? line.pivot : a + (a >= line.pivot), a) = 1;
    orthonormalise(exact);
    line.basis =
        axes_like(scatter * exact + kResolved * std::abs(scatter.trace()) * exact, line.basis);
    const Matrix cosines = Matrix(exact.transpose()) * line.basis;
    line.map.leftCols(d) =
        exact * Matrix(pseudo_inverse(cosines * Matrix(cosines.transpose())) * cosines);
  }

  void shape_spread(Line& line, const Rows& rows, Vector& weights, const Frame& frame,
                    Placement& placement, std::optional<Positions>& first) const override {
    if (const Index d = line.dim(); d > 1) {
      const Matrix turn = best_turn(line.project(rows.points).leftCols(d), weights);
      line.basis = line.basis * turn;
      line.map.leftCols(d) = Matrix(line.map.leftCols(d)) * turn;
      line.growth = {};
      line.sigma *= std::exchange(line.typical_scale, 1.0);
    }
    placement = line.place(rows, frame);
    fit_profiles(line, placement, weights, frame, first.emplace(placement.at.col(0), weights));
  }

  Matrix normals(const Line& line) const override { return complement_of(line.basis); }
  Matrix readout(const Line& line) const override { return line.map.leftCols(line.dim()); }
  Vector first_axis(const Line& line) const override { return line.basis.col(0); }
  double length(const Line& line) const override { return line.spread.minCoeff(); }

  double spread(const Line& line, Index axis, const Matrix& covariance,
                const Frame&) const override {
    const double variance = line.map.col(axis).dot(covariance * line.map.col(axis));
    return std::max(std::sqrt(std::abs(variance)), line.blur());
  }

  // At a standard deviation of step / sqrt(2 pi), the peak of a normal density is that of an even
  // spread over one step. That holds for the finest step in any direction, and for a coarser one
  // only if the members keep to about one of its levels.
  Vector rounding(const Line& line, const Vector& variances, const Frame& frame) const override {
    Vector result = frame.resolution.cwiseAbs2();
    for (const Index c : line.unrounded) result[c] = square(frame.lattice[c]);
    const double finest = result.minCoeff();
    for (Index c = 0; c < result.size(); ++c) {
      if (result[c] == finest) continue;
      result[c] = std::max(finest, result[c] * std::exp(-square(4 * variances[c] / result[c])));
    }
    result /= 2 * kPi;
    return result;
  }
};

}  // namespace

const LineType& flat_type() {
  static const FlatType type;
  return type;
}

Interval stretch_without_gap(const Line& line, const Positions& positions, const Frame& frame) {
  const double gap = frame.max_gap / frame.user_lengths(line.basis)[0];
  const double firm = std::min(positions.weights.maxCoeff(), 1.0) / 3;
  Interval best{}, own{-kInfinity, -kInfinity};
  double most = 0, weight = 0;
  for (Index i = 0; i < positions.at.size(); ++i) {
    if (positions.weights[i] < firm) continue;
    if (positions.at[i] > own[1]) std::tie(own[0], weight) = std::tuple(positions.at[i] - gap, 0.0);
    own[1] = positions.at[i] + gap;
    weight += positions.weights[i];
    if (weight > most) std::tie(best, most) = std::tuple(own, weight);
  }
  return best;
}

void stretch_to(Line& line, const Points& points, const Vector& weights, const Frame& frame) {
  const Matrix at = line.project(points);
  for (Index a = 0; a < line.dim() && line.has_ends(); ++a) {
    const Interval window = line.profiles[a].window;
    line.profiles[a] = fit_profile(Positions(at.col(a), weights), grain(line, a, frame));
    line.profiles[a].window = window;
  }
}

std::vector<int> other_pivots(const Line& line, const Frame& frame) {
  std::vector<int> pivots;
  // A gap is measured between the points' nearest places on the line.
  if (!line.has_ends() || frame.noise.size() > 0 || frame.axes.size() > 0 ||
      frame.direction.size() > 0 || frame.max_gap < kInfinity ||
      (line.dim() > 1 && line.codim() > 1))
    return pivots;
  for (int c = -1; c < line.basis.rows(); ++c) {
    if (c != line.pivot) pivots.push_back(c);
  }
  return pivots;
}

}  // namespace lineclust
