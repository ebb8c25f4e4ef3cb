#include "core/estimate/metric.h"

#include <cmath>

#include "core/geometry/symmetric_eigen.h"
#include "core/model/cloud.h"

namespace lineclust {
namespace {

Stage refit_in(const Problem& problem, const Stage& stage, const Matrix& noise_covariance,
               double metric_penalty) {
  Frame frame = *stage.sample.frame;
  frame.whiten(noise_covariance);
  Stage next{stage.sample.in_frame(frame), {}, metric_penalty};
  Mixture mixture = stage.state.mixture.emptied();
  const Matrix change = frame.metric * stage.sample.frame->inverse_metric;
  Constraint& constraint = mixture.constraint;
  if (constraint.point.size() > 0) constraint.point = change * constraint.point;
  if (constraint.precision > 0)
    constraint.scatter = change * Matrix(constraint.scatter * Matrix(change.transpose()));
  for (int j = 0; j < stage.state.size(); ++j) {
    const Share& share = stage.state.share(j);
    if (share.rows.empty()) continue;
    mixture.pieces.push_back(fit_piece(next.sample, share, stage.state.piece(j).dim(), mixture));
    mixture.pieces.back()->known = stage.state.piece(j).known;
  }
  mixture.typical_sigma = typical_sigma(mixture.pieces);
  next.state = refine(problem.on(next.sample), std::move(mixture),
                      {10, 1e-3 * next.sample.total, stage.score() + metric_penalty});
  return next;
}

/// EM's estimate of the noise covariance, in standard coordinates. The noise along a flat cannot
/// be seen, so it enters at its present value.
Matrix noise_covariance(const Stage& stage) {
  constexpr double kLeastShare = 1e-12;
  const Frame& frame = *stage.sample.frame;
  // One point's worth of the present metric keeps the estimate positive definite.
  const Matrix identity = Matrix::Identity(frame.kept(), frame.kept());
  Matrix scatter = identity;
  double total = 1;
  for (int j = 0; j < stage.state.size(); ++j) {
    const Piece& piece = stage.state.piece(j);
    const Sums sums = piece.sums(stage.state.share(j).members(stage.sample), frame);
    if (is_cloud(piece) || !(sums.precision > 0)) continue;
    const Matrix across = piece.projector();
    scatter += across * Matrix(sums.scatter(piece.flat.centre) * across) +
               sums.count * (identity - across);
    total += sums.count;
  }
  Matrix covariance =
      frame.inverse_metric * Matrix(scatter * Matrix(frame.inverse_metric.transpose())) / total;
  // A rounded column that is constant on every flat still has the noise of its rounding.
  covariance.diagonal() = covariance.diagonal().cwiseMax(
      frame.resolution.cwiseAbs2() / (12 * square(stage.state.mixture.typical_sigma)));
  // Without noise, the rounding of the products above can exceed them.
  covariance.diagonal() = covariance.diagonal().cwiseMax(kLeastShare / total);
  return covariance;
}

/// With two or more directions across a flat, the residuals show the shape of the noise. The noise
/// of the columns is taken to be independent unless their correlations earn their penalty.
Stage tune_by_residuals(const Problem& problem, Stage best) {
  constexpr int kRounds = 8;
  const double p = best.sample.points.cols();
  const double count = std::max(best.sample.total - best.state.mixture.outliers, 0.0);
  const double correlations_price = parameter_penalty(count) * p * (p - 1) / 2;
  for (int round = 0; round < kRounds; ++round) {
    Matrix covariance = noise_covariance(best);
    const double log_determinant =
        symmetric_eigen(covariance).values.cwiseMax(1e-100).array().log().sum();
    const bool correlated =
        count > 2 * p && count / 2 * (covariance.diagonal().array().log().sum() - log_determinant) >
                             correlations_price;
    if (!correlated) covariance = Vector(covariance.diagonal()).asDiagonal();
    Stage next = refit_in(problem, best, covariance, correlated ? correlations_price : 0);
    const double gain = next.score() - best.score();
    if (gain > 0) best = std::move(next);
    if (!(gain > 1 + 1e-3 * count)) break;
  }
  return best;
}

/// With one direction across a flat, the metric only tilts it, between the orthogonal fit and the
/// regression of one column on the others. So for fat flats, try those: for the last column, which
/// is the usual response, and for any that is unrelated to the rest, as across a flat along the
/// axes.
Stage tune_by_tilt(const Problem& problem, const Stage& stage) {
  // A column that has the noise counts as having this many times the variance of the others'.
  constexpr double kNoisyColumn = 400;
  constexpr double kChoicePenalty = 2, kUnrelated = 0.25;
  const Frame& frame = *stage.sample.frame;
  const Index p = frame.kept();
  Stage best = stage;
  for (Index c = 0; c < p + !frame.metric.isIdentity(); ++c) {
    if (c < p - 1 && (frame.covariance.col(c).array().abs() > kUnrelated).count() > 1) continue;
    Matrix covariance = Matrix::Identity(p, p);
    if (c < p) covariance(c, c) = kNoisyColumn;
    Stage other = refit_in(problem, stage, covariance, c < p ? kChoicePenalty : 0);
    if (other.score() > best.score()) best = std::move(other);
  }
  return best;
}

/// Whether the user has said what the noise is like, or where it is.
bool metric_is_given(const Problem& problem) {
  return problem.frame().fixed_sigma > 0 || problem.frame().regression ||
         problem.sample.errors.size() > 0;
}

}  // namespace

std::optional<Stage> better_metric(const Problem& problem, const Stage& stage) {
  const Frame& frame = *stage.sample.frame;
  if (metric_is_given(problem) || stage.state.mixture.typical_sigma == 0) return std::nullopt;
  double fat = 0;
  for (const AnyPiece& piece : stage.state.mixture.pieces)
    fat += (piece->aspect(frame) > kThin) * piece->mass;
  // Thin hyperplanes are the same in any metric.
  const bool hyperplanes = problem.dim() + 1 == frame.kept();
  if (hyperplanes && fat < stage.sample.total / 4) return std::nullopt;
  Stage tuned = hyperplanes ? tune_by_tilt(problem, stage) : tune_by_residuals(problem, stage);
  if (!(tuned.score() > stage.score() + 1 + 1e-3 * stage.sample.total * frame.kept()))
    return std::nullopt;
  return tuned;
}

std::optional<Frame> other_first_frame(const Problem& problem) {
  // Each column's variance given all the others is near its noise, when the flats together span
  // only part of the space. It is worth a try if those differ this much.
  constexpr double kLeastRatio = 4;
  Frame frame = problem.frame();
  const Vector variances = frame.precision.diagonal().cwiseInverse();
  if (metric_is_given(problem) || frame.kept() == problem.dim() + 1 || frame.axes.size() > 0 ||
      problem.sample.size() < 2 * frame.kept() ||
      variances.maxCoeff() < kLeastRatio * variances.minCoeff()) {
    return std::nullopt;
  }
  frame.whiten(variances.asDiagonal());
  return frame;
}

}  // namespace lineclust
