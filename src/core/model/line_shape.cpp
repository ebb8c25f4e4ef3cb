// The part of the M step that needs a line's members themselves: its spread, and the shape of its
// noise. Each choice is by penalised likelihood.
#include "core/geometry/symmetric_eigen.h"
#include "core/model/line.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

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

}  // namespace

Interval Line::stretch_without_gap(const Positions& positions, const Frame& frame) const {
  const double gap = frame.max_gap / frame.user_lengths(basis)[0];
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

// Noise does not blur the positions in an exact column.
double Line::grain(Index axis, const Frame& frame) const {
  return std::max(pivot < 0 ? sigma : sigma / 2, level_spacing(basis.col(axis), frame));
}

void Line::stretch_to(const Points& points, const Vector& weights, const Frame& frame) {
  const Matrix at = project(points);
  for (Index a = 0; a < dim() && !regression_; ++a) {
    const Interval window = profiles[a].window;
    profiles[a] = fit_profile(Positions(at.col(a), weights), grain(a, frame));
    profiles[a].window = window;
  }
}

void Line::shape_spread(Placement& placement, Vector& weights, const Frame& frame,
                        Positions& first) {
  Interval window{-kInfinity, kInfinity};
  if (frame.max_gap < kInfinity && known == 0) {
    window = stretch_without_gap(first, frame);
    const auto at = placement.at.col(0).array();
    weights = (at < window[0] || at > window[1]).select(kTiny, weights);
    first = Positions(placement.at.col(0), weights);
  }
  middle = centre;
  profiles.resize(dim());
  for (Index a = 0; a < dim(); ++a) {
    profiles[a] =
        fit_profile(a == 0 ? first : Positions(placement.at.col(a), weights), grain(a, frame));
    spread[a] = profiles[a].sd;
    middle += profiles[a].mean * basis.col(a);
  }
  profiles[0].window = window;
}

void Line::shape_noise(Placement& placement, const Vector& weights, const Positions& first) {
  const auto positions = placement.at.col(0);
  auto residuals = placement.at.rightCols(codim());
  Vector robust = weights;
  if (placement.robust.size() > 0) robust.array() *= placement.robust.array();
  Vector about_flat;
  if (may_wander()) {
    if (wander.any()) wander.subtract(positions, -across(), residuals);
    wander = fit_wander(positions, residuals,
                        growth.rate != 0 ? robust.cwiseQuotient(placement.growth) : robust, count,
                        extent, square(least));
    const Matrix straight = wander.any() ? Matrix(residuals) : Matrix();
    if (wander.any()) {
      wander.coefficients = noise_directions() * wander.coefficients;
      wander.subtract(positions, across(), residuals);
      wander.variance = weights.dot(squared_lengths(straight - residuals)) / (count * codim());
      about_flat = robust.cwiseProduct(squared_lengths(straight));
    }
    placement.squares = squared_lengths(residuals);
  }
  growth = fit_growth(first, robust.cwiseProduct(placement.squares) / codim(), codim(),
                      square(least), !regression_ && pivot < 0);
  swell = rms_growth = 1;
  if (growth.rate != 0) {
    placement.growth = growth.squared(positions);
    placement.squares.array() /= placement.growth.array();
    swell = std::exp(weights.dot(log_of(placement.growth)) / (2 * count));
    rms_growth = std::sqrt(weights.dot(placement.growth) / count);
  }
  if (wander.any())
    wander.unexplained = robust.dot(placement.squares) / about_flat.dot(say_in_flat(positions));
}

// From squared residuals with the growth taken out.
void Line::shape_tails(Placement& placement, const Vector& weights) {
  const Vector& squares = placement.squares;
  const double q = codim(), size = q * count, sum = weights.dot(squares);
  const double variance = std::max(sum / (size * freedom()), square(least));
  double scale = variance;
  for (int step = 0; step < kHeavyTails; ++step) {
    const auto robust =
        weights.array() * (kHeavyTails + q) / (kHeavyTails + squares.array() * (1 / scale));
    const Vector kept = robust;
    scale = std::max(kept.dot(squares) / (q * kept.sum() * freedom()), square(least));
  }
  tails_gain = count * student_log_constant(kHeavyTails, codim()) +
               (size * std::log(2 * kPi * variance / scale) + sum / variance) / 2 -
               (kHeavyTails + q) / 2 *
                   weights.dot(log_of(1 + squares.array() * (1 / (kHeavyTails * scale))));
  const bool heavy = tails_gain > parameter_penalty(count);
  tails = heavy ? kHeavyTails : kInfinity;
  sigma = std::sqrt(heavy ? scale : variance);
}

void Line::reshape(const Rows& rows, Vector weights, const Frame& frame) {
  form = Form::kShaped;
  if (regression_) {
    if (dim() > 1 && basis.row(dim()).norm() > 0) {
      map.col(0).head(dim()) = basis.row(dim()).normalized();
      growth = {};
      sigma *= std::exchange(swell, 1.0);
    }
    for (Index a = 0; a < dim(); ++a) {
      const auto values = rows.points.col(a);
      middle[a] = weights.dot(values) / weights.sum();
      spread[a] =
          frame.least_sigma +
          std::sqrt(weights.dot((values.array() - middle[a]).square().matrix()) / weights.sum());
    }
    middle[dim()] -= map.col(1).dot(middle - centre);
  } else if (dim() > 1) {
    const Matrix turn = best_turn(project(rows.points).leftCols(dim()), weights);
    basis = basis * turn;
    map.leftCols(dim()) = Matrix(map.leftCols(dim())) * turn;
    growth = {};
    sigma *= std::exchange(swell, 1.0);
  }
  Placement placement = place(rows, frame);
  Positions first(placement.at.col(0), weights);
  if (!regression_) shape_spread(placement, weights, frame, first);
  count = first.total;
  const auto [from, to] = first.firm_ends();
  extent = {first.at[from], first.at[to]};
  if (frame.noise.size() > 0 || frame.least_squares || rows.errors.size() > 0 ||
      frame.effects > 0) {
    tails = kInfinity;
    return;
  }
  log_noise(placement);
  if (!frame.levels) shape_noise(placement, weights, first);
  shape_tails(placement, weights);
}

}  // namespace lineclust
