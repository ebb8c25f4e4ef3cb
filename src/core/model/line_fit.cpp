// The M step for a line's flat and the size of its noise, from sums alone.
#include "core/geometry/symmetric_eigen.h"
#include "core/model/direction.h"
#include "core/model/known_errors.h"
#include "core/model/residuals.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// The variances of noise with this `covariance` across a line, in their principal directions. For
/// one direction the `misfit` of the residuals themselves, if any, is the more precise.
Eigenpairs principal_noise(const Line& line, const Matrix& covariance, double misfit) {
  Eigenpairs own{Vector::Ones(line.codim()), line.type->normals(line)};
  Matrix& normals = own.vectors;
  if (line.codim() == 1) {
    const double rough = normals.col(0).dot(covariance * normals.col(0));
    const double slack =
        10 * normals.col(0).cwiseAbs2().dot(kResolved * covariance.diagonal().cwiseAbs());
    own.values[0] = misfit > 0 ? std::clamp(misfit, rough - slack, rough + slack) : rough;
    if (normals.col(0).dot(line.map.col(line.axes())) < 0) normals = -normals;
    return own;
  }
  const Eigenpairs axes =
      symmetric_eigen(Matrix(normals.transpose()) * Matrix(covariance * normals));
  return {axes.values, normals * axes.vectors};
}

/// The variance of the noise that the user stated for each coordinate.
Matrix stated_covariance(const Line& line, const Frame& frame) {
  Vector variances = frame.noise.cwiseAbs2();
  if (!line.has_ends()) variances.head(line.dim()).setZero();
  return variances.asDiagonal();
}

/// The same for the noise of its members about `anchor`. It sets the `floors` in each coordinate.
Eigenpairs estimated_noise(const Line& line, const Vector& anchor, const Sums& sums,
                           const Frame& frame, Vector& floors) {
  const Index q = line.codim();
  const Matrix covariance = sums.scatter(anchor) / sums.precision;
  const bool refined = sums.misfit > 0 && q == 1;
  if (!refined) floors += kResolved * covariance.diagonal().cwiseAbs();
  if (sums.information > 0) {
    Eigenpairs own = q == 1 ? principal_noise(line, covariance, 0)
                            : Eigenpairs{Vector(q), line.type->normals(line)};
    // The estimate may be negative, and the next step needs a foothold.
    own.values.setConstant(std::max(sums.excess / sums.information, square(line.sigma / 8)));
    return own;
  }
  floors += line.type->rounding(line, sums.moments.covariance.diagonal(), frame);
  Eigenpairs own = principal_noise(line, covariance, refined ? sums.misfit / sums.precision : 0);
  Vector& variances = own.values = own.values.cwiseMax(0);
  if (frame.noise.size() > 0 && q > 1) {
    own = principal_noise(line, stated_covariance(line, frame), 0);
    const Vector seen =
        (Matrix(own.vectors.transpose()) * Matrix(covariance * own.vectors)).diagonal();
    variances *= std::max(seen.cwiseQuotient(variances).mean(), 0.0);
  } else if (q > 1) {
    // Few points leave the small variances too small.
    if (line.form == Form::kBand) variances.setConstant(variances.mean());
    variances.array() += variances.mean() * std::min(square(q / line.count), 1.0);
  }
  variances *= square(line.sigma) * sums.precision / sums.robust / freedom_of(line) *
               (line.wander.held ? 1 : line.wander.unexplained);
  return own;
}

}  // namespace

Vector weight_in_flat(const Line& line, const Eigen::Ref<const Vector>& positions) {
  Vector crowding = Vector::Constant(positions.size(), std::log(2 * line.wander.half));
  line.profiles[0].add_log_density(positions, crowding);
  const Vector noise = line.growth.squared(positions) / square(line.typical_scale);
  Matrix bend = Matrix::Zero(positions.size(), line.codim());
  line.wander.subtract(positions, line.across(), bend);
  const Vector astray =
      squared_lengths(bend) / (line.codim() * (line.wander.variance + square(line.sigma)));
  return exp_of(-crowding.cwiseMax(0)).array() / noise.array().max(1) / (1 + astray.array());
}

Sums LineType::sums(const Line& line, const Rows& rows, const Vector& weights,
                    const Placement& placement, const Frame& frame) const {
  if (placement.grouped.size() > 0) return sums_with_effects(line, rows, weights, frame);
  Sums sums;
  sums.count = weights.sum();
  Vector precision = weights;
  if (placement.robust.size() > 0) precision.array() *= placement.robust.array();
  sums.robust = precision.sum();
  if (line.wander.any() && !line.wander.held && placement.at.size() > 0) {
    precision.array() *= weight_in_flat(line, placement.at.col(0)).array() / square(line.sigma);
  } else if (placement.variances.size() > 0) {
    precision.array() /= placement.variances.array();
  } else {
    precision *= 1 / square(line.sigma);
  }
  sums.precision = precision.sum();
  if (!(sums.robust > std::sqrt(kTiny) && sums.precision > 0)) return {};
  Matrix straightened;
  if (line.wander.any() && line.wander.held) {
    straightened = rows.points;
    line.wander.subtract(placement.at.col(0),
                         Matrix::Identity(line.basis.rows(), line.basis.rows()), straightened);
  }
  sums.moments = weighted_moments(straightened.size() > 0 ? straightened : rows.points, precision);
  if (placement.known.size() == 0) {
    if (frame.exact) sums.misfit = precision.dot(placement.squares);
    return sums;
  }

  // One step of Fisher scoring for the noise beyond the known errors.
  const Vector misfit =
      precision.array() * placement.squares.array() / placement.variances.array() / line.codim();
  const Vector pull = weights.array() / placement.variances.array().square();
  sums.excess = misfit.sum() / freedom_of(line) - pull.dot(placement.known);
  sums.information = pull.sum();
  // With this taken from the scatter, the best flat is a fixed point at York's solution.
  sums.error_scatter = summed_errors(rows, frame, misfit);
  return sums;
}

double freedom_of(const Line& line) {
  const double spent =
      line.anchors + std::max<Index>(line.wander.degree() - 1, 0) + (line.codim() - 1) / 2.0;
  return line.unbiased && line.count > 0
             ? std::max(1 - spent / line.count, 1 / (2 * line.count + 1))
             : 1;
}

void LineType::fit_noise(Line& line, const Vector& anchor, const Sums& sums,
                         const Frame& frame) const {
  const bool given = frame.states_noise();
  Vector floors = Vector::Constant(anchor.size(), square(frame.least_sigma));
  auto [variances, directions] = given ? principal_noise(line, stated_covariance(line, frame), 0)
                                       : estimated_noise(line, anchor, sums, frame, floors);
  floors = Matrix(directions.cwiseAbs2().transpose()) * floors;
  if (!given) variances = variances.cwiseMax(floors);
  const Index q = line.codim();
  const double sigma = line.sigma =
      std::sqrt(q == 1 ? variances[0] : std::exp(variances.array().log().mean()));
  line.least = given ? sigma : sigma * std::sqrt(floors.cwiseQuotient(variances).maxCoeff());
  for (Index c = 0; c < q; ++c)
    line.map.col(line.axes() + c) = directions.col(c) * (sigma / std::sqrt(variances[c]));
  if (frame.effects > 0) line.effects = sums.effects.root(frame.effects, sigma);
  if (sums.information > 0)
    line.typical_scale = std::max(std::sqrt(sums.robust / sums.precision) / sigma, 1.0);
  if (frame.relative_noise) {
    const Vector shape = (frame.noise.asDiagonal() * line.map).colwise().squaredNorm();
    line.noise_along = shape.head(line.dim()) / shape[line.dim()];
  }
}

void Line::aim(const Matrix& scatter, double precision, const Frame& frame) {
  if (frame.direction.size() == 0) return type->aim(*this, scatter, precision, frame);
  type->aim(*this, directed(scatter, precision, frame), precision, frame);
}

void Line::move_to(const Vector& anchor, const Sums& sums, const Frame& frame) {
  count = sums.count;
  if (!may_wander(*this)) wander = {};
  // A shape is held in positions from the centre, so that moves only across the flat.
  const Matrix back = readout().transpose();
  const auto onto_flat = [&](const Vector& point) {
    return Vector(anchor + basis * Vector(back * Vector(point - anchor)));
  };
  const bool plain = form != Form::kShaped;
  middle = onto_flat(plain ? sums.moments.mean : middle);
  centre = plain ? middle : onto_flat(centre);
  type->fit_noise(*this, anchor, sums, frame);
  for (Index a = 0; a < dim() && plain; ++a)
    spread[a] = type->spread(*this, a, sums.moments.covariance, frame);
}

void limit_noise(Line& line, double most, const Frame& wide) {
  if (line.outline(wide).user_sigma <= most) return;
  line.wander = {};
  const double size = line.outline(wide).user_sigma;
  if (size > most) line.sigma *= most / size * (1 - kResolved * 1e3);
}

}  // namespace lineclust
