// The M step for a line's flat and the size of its noise, from sums alone.
#include "core/geometry/symmetric_eigen.h"
#include "core/model/direction.h"
#include "core/model/known_errors.h"
#include "core/model/line.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// The least ratio of two variances that a scatter matrix of doubles resolves.
constexpr double kResolved = 1e-15;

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

}  // namespace

void Sums::add(const Sums& other) {
  if (!(other.precision > 0)) return;
  if (!(precision > 0)) {
    *this = other;
    return;
  }
  const double share = other.precision / (precision + other.precision);
  const Vector gap = other.moments.mean - moments.mean;
  moments.mean += share * gap;
  moments.covariance += share * (other.moments.covariance - moments.covariance);
  moments.covariance += share * (1 - share) * gap * gap.transpose();
  if (error_scatter.size() > 0) error_scatter += other.error_scatter;
  effects.add(other.effects);
  for (double Sums::*field : {&Sums::count, &Sums::robust, &Sums::precision, &Sums::misfit,
                              &Sums::excess, &Sums::information}) {
    this->*field += other.*field;
  }
}

Matrix Sums::scatter(const Vector& about) const {
  Matrix result = precision * moments.covariance;
  for (Index c = 0; c < about.size(); ++c)
    result.col(c) += precision * (moments.mean[c] - about[c]) * (moments.mean - about);
  if (error_scatter.size() > 0) result -= error_scatter;
  return result;
}

Vector Line::say_in_flat(const Eigen::Ref<const Vector>& positions) const {
  Vector crowding = Vector::Constant(positions.size(), std::log(2 * wander.half));
  profiles[0].add_log_density(positions, crowding);
  const Vector noise = growth.squared(positions) / square(swell);
  Matrix bend = Matrix::Zero(positions.size(), codim());
  wander.subtract(positions, across(), bend);
  const Vector astray = squared_lengths(bend) / (codim() * (wander.variance + square(sigma)));
  return exp_of(-crowding.cwiseMax(0)).array() / noise.array().max(1) / (1 + astray.array());
}

Sums Line::sums(const Rows& rows, const Vector& weights, const Placement& placement,
                const Frame& frame) const {
  if (placement.grouped.size() > 0) return sums_with_effects(rows, weights, frame);
  Sums sums;
  sums.count = weights.sum();
  Vector precision = weights;
  if (placement.robust.size() > 0) precision.array() *= placement.robust.array();
  sums.robust = precision.sum();
  if (wander.any() && !wander.held && placement.at.size() > 0) {
    precision.array() *= say_in_flat(placement.at.col(0)).array() / square(sigma);
  } else if (placement.variances.size() > 0) {
    precision.array() /= placement.variances.array();
  } else {
    precision *= 1 / square(sigma);
  }
  sums.precision = precision.sum();
  if (!(sums.robust > std::sqrt(kTiny) && sums.precision > 0)) return {};
  Matrix straightened;
  if (wander.any() && wander.held) {
    straightened = rows.points;
    wander.subtract(placement.at.col(0), Matrix::Identity(basis.rows(), basis.rows()),
                    straightened);
  }
  sums.moments = weighted_moments(straightened.size() > 0 ? straightened : rows.points, precision);
  if (placement.known.size() == 0) {
    if (frame.exact) sums.misfit = precision.dot(placement.squares);
    return sums;
  }

  // One step of Fisher scoring for the noise beyond the known errors.
  const Vector misfit =
      precision.array() * placement.squares.array() / placement.variances.array() / codim();
  const Vector pull = weights.array() / placement.variances.array().square();
  sums.excess = misfit.sum() / freedom() - pull.dot(placement.known);
  sums.information = pull.sum();
  // With this taken from the scatter, the best flat is a fixed point at York's solution.
  sums.error_scatter = summed_errors(rows, frame, misfit);
  return sums;
}

Vector aliasing_limits(const Matrix& scatter, double precision) {
  constexpr double kAliased = 1e-11, kLeastVariance = 1e-22;
  return (kAliased * scatter.diagonal()).cwiseMax(kLeastVariance * precision);
}

/// Solves the normal equations by elimination in the order of the terms, as lm() does.
void Line::aim_regression(const Matrix& scatter, double precision) {
  Matrix rest = scatter;
  aliased = eliminate(rest, dim(), aliasing_limits(scatter, precision));
  anchors = std::max(anchors - static_cast<int>(aliased.sum()), 1);
  basis.row(dim()) = coefficients_of(rest, aliased, dim(), dim());
  map.col(1).head(dim()) = -basis.row(dim());
}

// The flat is the regression of the points on some linear functions of them, whose noise is
// unrelated to that across it: the leading principal coordinates, or the exact columns.
void Line::aim(Matrix scatter, double precision, const Frame& frame) {
  if (frame.direction.size() > 0) scatter = directed(scatter, precision, frame);
  if (regression_) return aim_regression(scatter, precision);
  const Index p = basis.rows(), d = dim();
  if (pivot < 0 && frame.noise.size() == 0) {
    map.leftCols(d) = basis = axes_like(symmetric_eigen(scatter).vectors.leftCols(d), basis);
    return;
  }
  Matrix exact = Matrix::Zero(p, d);
  if (pivot < 0) {
    const Vector shrink = frame.noise.minCoeff() * frame.noise.cwiseInverse();
    const Matrix whitened = shrink.asDiagonal() * scatter * shrink.asDiagonal();
    exact = shrink.asDiagonal() * Matrix(symmetric_eigen(whitened).vectors.leftCols(d));
  }
  for (Index a = 0; a < d && pivot >= 0; ++a) exact(d == 1 ? pivot : a + (a >= pivot), a) = 1;
  orthonormalise(exact);
  basis = axes_like(scatter * exact + kResolved * std::abs(scatter.trace()) * exact, basis);
  const Matrix cosines = Matrix(exact.transpose()) * basis;
  map.leftCols(d) = exact * Matrix(pseudo_inverse(cosines * Matrix(cosines.transpose())) * cosines);
}

// At a standard deviation of step / sqrt(2 pi), the peak of a normal density is that of an even
// spread over one step. That holds for the finest step in any direction, and for a coarser one only
// if the members keep to about one of its levels.
Vector Line::rounding(const Vector& variances, const Frame& frame) const {
  Vector result = frame.resolution.cwiseAbs2();
  for (const Index c : unrounded) result[c] = square(frame.lattice[c]);
  const double finest = regression_ ? result[dim()] : result.minCoeff();
  for (Index c = 0; c < result.size(); ++c) {
    if (regression_) {
      result[c] = c == dim() && !frame.least_squares ? finest : 0;
    } else if (result[c] > finest) {
      result[c] = std::max(finest, result[c] * std::exp(-square(4 * variances[c] / result[c])));
    }
  }
  return result / (2 * kPi);
}

double Line::freedom() const {
  const double spent = anchors + std::max<Index>(wander.degree() - 1, 0) + (codim() - 1) / 2.0;
  return unbiased_ && count > 0 ? std::max(1 - spent / count, 1 / (2 * count + 1)) : 1;
}

void Line::settle(const Vector& anchor, const Sums& sums, const Frame& frame) {
  const Index q = codim();
  count = sums.count;
  if (!may_wander()) wander = {};
  // A shape is held in positions from the centre, so that moves only across the flat.
  const Matrix back = readout().transpose();
  const auto onto_flat = [&](const Vector& point) {
    return Vector(anchor + basis * Vector(back * Vector(point - anchor)));
  };
  const bool plain = form != Form::kShaped;
  middle = onto_flat(plain ? sums.moments.mean : middle);
  centre = plain ? middle : onto_flat(centre);

  Matrix covariance = sums.scatter(anchor) / sums.precision;
  const bool given = frame.noise.size() > 0, errors = sums.information > 0;
  // The scatter gives a variance to about this, and the residuals themselves give the rest.
  const Vector unresolved = kResolved * covariance.diagonal().cwiseAbs();
  const bool refined = sums.misfit > 0 && q == 1;
  Vector floors = Vector::Constant(unresolved.size(), square(frame.least_sigma));
  if (!refined) floors += unresolved;
  if (!errors) floors += rounding(sums.moments.covariance.diagonal(), frame);
  if (given) covariance = frame.noise.cwiseAbs2().asDiagonal();

  // The variances across, in their principal directions.
  Matrix directions = regression_ ? across() : complement_of(basis);
  Eigenpairs own{Vector::Ones(q), {}};
  if (given && regression_) {
    own.values[0] = square(frame.noise[dim()]);
  } else if (q == 1) {
    const double rough = directions.col(0).dot(covariance * directions.col(0));
    const double slack = 10 * directions.col(0).cwiseAbs2().dot(unresolved);
    own.values[0] = refined && !given
                        ? std::clamp(sums.misfit / sums.precision, rough - slack, rough + slack)
                        : rough;
  } else if (!errors || given) {
    own = symmetric_eigen(Matrix(directions.transpose()) * Matrix(covariance * directions));
    directions = directions * own.vectors;
  }
  if (q == 1 && directions.col(0).dot(map.col(axes())) < 0) directions = -directions;
  floors = Matrix(directions.cwiseAbs2().transpose()) * floors;
  Vector variances = own.values.cwiseMax(0);
  if (errors && !given) {
    // The estimate may be negative, and the next step needs a foothold.
    variances.setConstant(std::max(sums.excess / sums.information, square(sigma / 8)));
  } else if (!given) {
    // Few points leave the small variances too small.
    if (form == Form::kBand) variances.setConstant(variances.mean());
    if (q > 1) variances.array() += variances.mean() * std::min(square(q / count), 1.0);
    variances *= square(sigma) * sums.precision / sums.robust / freedom() *
                 (wander.held ? 1 : wander.unexplained);
  }
  if (!given) variances = variances.cwiseMax(floors);
  sigma = std::sqrt(q == 1 ? variances[0] : std::exp(variances.array().log().mean()));
  least = given ? sigma : sigma * std::sqrt(floors.cwiseQuotient(variances).maxCoeff());
  for (Index c = 0; c < q; ++c)
    map.col(axes() + c) = directions.col(c) * (sigma / std::sqrt(variances[c]));
  if (frame.effects > 0) effects = sums.effects.root(frame.effects, sigma);
  if (errors) swell = std::max(std::sqrt(sums.robust / sums.precision) / sigma, 1.0);

  for (Index a = 0; a < dim() && plain; ++a) {
    const double variance = regression_ ? sums.moments.covariance(a, a)
                                        : map.col(a).dot(sums.moments.covariance * map.col(a));
    spread[a] = std::max(std::sqrt(std::abs(variance)), regression_ ? frame.least_sigma : blur());
  }
}

void Line::limit_noise(double most, const Frame& wide) {
  if (outline(wide).user_sigma <= most) return;
  wander = {};
  const double size = outline(wide).user_sigma;
  if (size > most) sigma *= most / size * (1 - kResolved * 1e3);
}

std::vector<int> Line::other_pivots(const Frame& frame) const {
  std::vector<int> pivots;
  // A gap is measured between the points' nearest places on the line.
  if (regression_ || frame.noise.size() > 0 || frame.axes.size() > 0 ||
      frame.direction.size() > 0 || frame.max_gap < kInfinity || (dim() > 1 && codim() > 1))
    return pivots;
  for (int c = -1; c < basis.rows(); ++c) {
    if (c != pivot) pivots.push_back(c);
  }
  return pivots;
}

}  // namespace lineclust
