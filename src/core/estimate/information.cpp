// By Louis's identity the information is what known labels would give, less the posterior variance
// of the score. Each hyperplane has p + 2 parameters, all scaled to be of like size: its shift and
// its p - 1 tilts, in noise levels; its log noise level; and its log mass. The background's log
// mass comes next, and any log odds last. Random effects add their covariance before a line's log
// mass. The spread along each flat is held fixed.
#include "core/estimate/information.h"

#include <optional>

#include "core/estimate/effect_scores.h"
#include "core/estimate/passes.h"
#include "core/geometry/symmetric_eigen.h"
#include "core/model/known_errors.h"

namespace lineclust {
namespace {

/// With more parameters than this, each line is treated as if the others were known.
constexpr Index kMostJointParameters = 600;

struct Information {
  std::vector<Matrix> own;  ///< each line's block, before `joint` is added
  Matrix joint;             ///< the products of the rows' mean scores
  /// Noise along a flat spreads its points without helping to fix its tilt, so the curvature of the
  /// likelihood falls short of the variance of the score, by this.
  Vector shortfall;
  Vector counts;  ///< of each line, and then of the outliers

  Information(int k, Index slot, Index size, bool is_joint)
      : own(k, Matrix::Zero(slot, slot)),
        joint(Matrix::Zero(is_joint * size, is_joint * size)),
        shortfall(Vector::Zero(size)),
        counts(Vector::Zero(k + 1)) {}

  void add(const Information& other) {
    for (std::size_t j = 0; j < own.size(); ++j) own[j] += other.own[j];
    joint += other.joint;
    shortfall += other.shortfall;
    counts += other.counts;
  }
};

Matrix weighted_products(const Matrix& rows, const Vector& weights) {
  return Matrix(rows.transpose()) * Matrix(weights.asDiagonal() * rows);
}

/// The number of each line's parameters.
Index slot_of(const Frame& frame) { return frame.kept() + 2 + effect_parameters(frame); }

/// A residual shows part of a row's known errors along the flat. Takes that out of the `positions`,
/// as York does, and gives the shortfall from the noise that is left in them.
Vector adjust_positions(const Outline& outline, const Rows& members, const Vector& weights,
                        const Frame& frame, const Deviations& deviations,
                        Eigen::Ref<Matrix> positions) {
  const Vector precision = deviations.sd.cwiseAbs2().cwiseInverse();
  Vector shortfall = square(outline.sigma) * weights.dot(precision) * outline.dilution;
  for (Index a = 0; a < positions.cols(); ++a) {
    const Matrix axis = outline.readout.col(a) / outline.spread[a];
    const Vector shared = error_covariances(members, frame, axis, outline.normal);
    const Vector slope = shared.cwiseProduct(precision);
    positions.col(a) -= slope.cwiseProduct(deviations.residuals);
    const Vector left = error_covariances(members, frame, axis, axis) - slope.cwiseProduct(shared);
    shortfall[a] += square(outline.blur) * weights.dot(left.cwiseProduct(precision));
  }
  return shortfall;
}

/// Each member's score if it belongs to the line. Adds the information that known labels would
/// give, and the shortfall, but for the mass.
Matrix line_scores(const Component& line, const Outline& outline, const Rows& members,
                   const Vector& weights, const Frame& frame, Matrix& labelled,
                   Eigen::Ref<Vector> shortfall) {
  const Index p = members.points.cols();
  const Deviations deviations = line.deviations(members, weights, frame);
  const Vector& sd = deviations.sd;
  const Vector residual = deviations.residuals.cwiseQuotient(sd);
  const Vector pull = residual.cwiseProduct(deviations.robustness);
  Matrix scores = Matrix::Ones(members.size(), slot_of(frame));
  scores.middleCols(1, p - 1) =
      Matrix(members.points.rowwise() - outline.middle.transpose()) *
      Matrix(outline.readout * outline.spread.cwiseInverse().asDiagonal());
  if (frame.effects > 0) {
    score_with_effects(dynamic_cast<const Line&>(line), members, weights, frame, scores, labelled);
    return scores;
  }
  // Fits of older formats keep the standard errors that they had.
  const bool adjusted = members.errors.size() > 0 && dynamic_cast<const Line*>(&line) != nullptr;
  shortfall.segment(1, p - 1) +=
      adjusted ? adjust_positions(outline, members, weights, frame, deviations,
                                  scores.middleCols(1, p - 1))
               : Vector(weights.dot(pull.cwiseProduct(residual)) * outline.dilution);
  scores.leftCols(p).array().colwise() *= outline.blur / sd.array();
  const Vector level = members.errors.size() > 0 ? Vector((outline.blur / sd.array()).square())
                                                 : Vector::Ones(sd.size());
  const auto [position, scale] = deviations.efficiency;
  labelled.topLeftCorner(p, p) += position * weighted_products(scores.leftCols(p), weights);
  labelled(p, p) += scale * weights.dot(level.cwiseAbs2());
  scores.leftCols(p).array().colwise() *= pull.array();
  scores.col(p) = level.array() * (pull.array() * residual.array() - 1);
  if (!deviations.has_level) scores.col(p).setZero();
  return scores;
}

/// Gives every row of a group the score of the whole group, which has one mass.
void pool_groups(const Labels& group, const Vector& weights, Matrix& scores) {
  for_each_run(group, [&](Index first, Index size) {
    for (Index c = 0; c + 1 < scores.cols(); ++c) {
      auto own = scores.col(c).segment(first, size);
      own.setConstant(own.dot(weights.segment(first, size)));
    }
  });
}

void add_chunk(const Sample& sample, const Posterior& membership, const Model& model,
               const std::vector<Outline>& outlines, Information& sum) {
  const Index slot = slot_of(*sample.frame), last = model.k() * slot;
  // A label less doubtful than this loses no information worth counting.
  constexpr double kLeastDoubt = 1e-8;
  const auto doubt = [](const Vector& probability) {
    return Vector(probability.array() * (1 - probability.array()));
  };
  Vector doubts = doubt(membership.outlier);
  for (const Share& share : membership.lines) {
    const Vector own = doubt(share.probability);
    for (Index i = 0; i < own.size(); ++i) doubts[share.rows[i]] += own[i];
  }
  const RowList doubtful = rows_above(doubts, sum.joint.size() > 0 ? kLeastDoubt : kInfinity);
  Labels place = Labels::Constant(sample.size(), -1);
  for (Index i = 0; i < size_of(doubtful); ++i) place[doubtful[i]] = static_cast<int>(i);
  Matrix means = Matrix::Zero(size_of(doubtful), last + 1);

  for (int j = 0; j < model.k(); ++j) {
    const Share& share = membership.lines[j];
    const Vector weights = share.weights(sample);
    if (!(weights.sum() > 0)) continue;
    Matrix scores = line_scores(*model.lines[j], outlines[j], sample.take(share.rows), weights,
                                *sample.frame, sum.own[j], sum.shortfall.segment(j * slot, slot));
    pool_groups(select(sample.group, share.rows), select(sample.weights, share.rows), scores);
    const Vector draws = select(sample.draws, share.rows);
    sum.own[j](slot - 1, slot - 1) += draws.dot(share.probability);
    Vector lost = doubt(share.probability);
    for (Index i = 0; i < lost.size(); ++i) {
      const int row = place[share.rows[i]];
      if (row < 0) continue;
      means.row(row).segment(j * slot, slot) = share.probability[i] * scores.row(i);
      lost[i] = share.probability[i];
    }
    sum.own[j] -= weighted_products(scores, lost.cwiseProduct(draws));
    sum.counts[j] += weights.sum();
  }
  sum.counts[model.k()] += membership.outlier.dot(sample.draws);
  if (sum.joint.size() == 0) return;
  sum.joint(last, last) += membership.outlier.dot(sample.draws);
  means.col(last) = select(membership.outlier, doubtful);
  if (sample.covariates.size() > 0) {
    add_odds_information(sample, pointers_to(model.lines), membership.lines, doubtful, means, slot,
                         sum.joint);
  }
  if (doubtful.empty()) return;
  sum.joint(last, last) -= means.col(last).dot(select(sample.draws, doubtful));
  sum.joint.topLeftCorner(last + 1, last + 1) +=
      weighted_products(means, select(sample.draws, doubtful));
}

/// (p + 1) x slot: how a line's equation changes with its parameters.
Matrix jacobian_of(const Outline& line, Index slot) {
  const Index p = line.middle.size();
  Matrix jacobian = Matrix::Zero(p + 1, slot);
  jacobian.block(1, 1, p, p - 1) =
      -line.blur * line.readout * line.spread.cwiseInverse().asDiagonal();
  jacobian.row(0) = -Vector(Matrix(jacobian.bottomRows(p).transpose()) * line.middle);
  jacobian(0, 0) = -line.blur;
  return jacobian;
}

/// One row for each linear condition that the constraint puts on changes in the stacked equations.
Matrix conditions_of(const Constraint& constraint, const Matrix& equations) {
  const Index k = equations.cols(), size = equations.rows(), p = size - 1;
  Matrix rows = Matrix::Zero(constraint.parallel           ? k * p
                             : constraint.point.size() > 0 ? k
                                                           : 0,
                             k * size);
  for (Index j = 0; j < k && rows.size() > 0; ++j) {
    if (!constraint.parallel) {
      rows(j, j * size) = 1;
      rows.row(j).segment(j * size + 1, p) = constraint.point;
    } else {
      const double sign =
          std::copysign(1.0, equations.col(j).tail(p).dot(equations.col(0).tail(p)));
      rows.block(j * p, j * size + 1, p, p).diagonal().array() += sign;
      rows.block(j * p, 1, p, p).diagonal().array() -= 1;
    }
  }
  if (!constraint.free_point) return rows;
  // Whatever a move of the point can make up for is no condition.
  const Matrix normals = equations.bottomRows(p), back = normals.transpose();
  return (rows - back * Matrix(pseudo_inverse(normals * back) * Matrix(normals * rows)))
      .unaryExpr([](double value) { return std::abs(value) < 1e-9 ? 0 : value; });
}

Matrix stacked(const Matrix& above, const Matrix& below) {
  Matrix both(above.rows() + below.rows(), above.cols());
  both.topRows(above.rows()) = above;
  both.bottomRows(below.rows()) = below;
  return both;
}

/// The same, with the frame's direction and shared terms.
Matrix all_conditions(const Model& model, const Matrix& equations) {
  const Frame& frame = *model.frame;
  const Index k = equations.cols(), size = equations.rows();
  const RowList shared = rows_above(frame.shared, 0);
  const Index each = size_of(shared) + (frame.direction.size() > 0);
  Matrix rows = Matrix::Zero(k * each, k * size);
  for (Index j = 0; j < k && each > 0; ++j) {
    for (Index a = 0; a < size_of(shared); ++a) {
      rows(j * each + a, j * size + 1 + shared[a]) += 1;
      rows(j * each + a, 1 + shared[a]) -= 1;
    }
    rows.row(j * each + each - 1).segment(j * size + 1, frame.direction.size()) = frame.direction;
  }
  Constraint constraint = model.constraint;
  constraint.parallel = constraint.parallel && shared.empty();
  return stacked(conditions_of(constraint, equations), rows);
}

/// Where odds divide the mass among the lines, their log masses move as one.
Matrix tied_masses(Index k, Index slot, Index size) {
  Matrix rows = Matrix::Zero(k - 1, size);
  for (Index j = 1; j < k; ++j) {
    rows(j - 1, slot - 1) = -1;
    rows(j - 1, j * slot + slot - 1) = 1;
  }
  return rows;
}

/// The covariance of parameters that may move only along the columns of `free`, if the data
/// determine them.
std::optional<Matrix> sandwich(const Matrix& variance, const Vector& shortfall,
                               const Matrix& free) {
  if (free.cols() == 0 || !variance.allFinite()) return std::nullopt;
  const Matrix back = free.transpose();
  const Eigenpairs curvature =
      symmetric_eigen(back * Matrix(Matrix(variance - Matrix(shortfall.asDiagonal())) * free));
  if (!(curvature.values.minCoeff() > 0)) return std::nullopt;
  const Matrix axes = free * curvature.vectors;
  const Matrix inverse =
      Matrix(axes * curvature.values.cwiseInverse().asDiagonal()) * Matrix(axes.transpose());
  return inverse * Matrix(variance * inverse);
}

/// The changes in the `chosen` parameters that meet the conditions.
Matrix free_directions(const Vector& chosen, const Matrix& conditions) {
  Matrix axes = select_rows(Matrix::Identity(chosen.size(), chosen.size()), rows_above(chosen, 0))
                    .transpose();
  if (conditions.rows() == 0 || axes.cols() == 0) return axes;
  Matrix bound = conditions * axes;
  const Vector lengths = bound.rowwise().norm();
  bound.array().colwise() /= lengths.array() + kTiny;
  const Eigenpairs pairs = symmetric_eigen(Matrix(bound.transpose()) * bound);
  return axes * Matrix(pairs.vectors.rightCols((pairs.values.array() < 1e-12).count()));
}

/// Conditions covariances that were found line by line on the constraint. A shared direction has
/// the information of all the lines. Among so many, an estimated point is as good as known.
void constrain_apart(const Constraint& constraint, const Frame& frame, Uncertainty& result) {
  const Index p = result.equations.rows() - 1;
  Vector condition = Vector::Zero(p + 1);
  if (constraint.point.size() > 0) condition << 1, constraint.point;
  if (frame.direction.size() > 0) condition << 0, frame.direction;
  const RowList common = frame.shared.size() > 0 ? rows_above(frame.shared, 0) : row_range(p);
  const Matrix pick = select_rows(Matrix::Identity(p + 1, p + 1).bottomRows(p), common);
  const Matrix back = pick.transpose();
  Matrix pooled = Matrix::Zero(pick.rows(), pick.rows());
  for (Matrix& covariance : result.covariances) {
    if (!covariance.allFinite()) continue;
    const Vector shift = covariance * condition;
    covariance -= shift * shift.transpose() / (condition.dot(shift) + kTiny);
    if (constraint.parallel) pooled += pseudo_inverse(pick * Matrix(covariance * back));
  }
  const Matrix shared = pseudo_inverse(pooled);
  for (Matrix& covariance : result.covariances) {
    if (!constraint.parallel || !covariance.allFinite()) continue;
    const Matrix cross = covariance * back, own = pick * cross;
    const Matrix slopes = cross * pseudo_inverse(own);
    covariance -= slopes * Matrix(Matrix(own - shared) * Matrix(slopes.transpose()));
  }
}

/// Sets the covariances of all the equations and of the odds, if the data determine them: in the
/// `chosen` parameters, or failing that in the `positions` alone.
void add_joint(const Model& model, const Information& sum, const Matrix& jacobian,
               const Vector& chosen, const Vector& positions, Uncertainty& result) {
  const Index k = model.k(), slot = slot_of(*model.frame), size = chosen.size();
  const Index terms = k > 0 ? model.lines[0]->odds.size() : 0;
  Matrix conditions = all_conditions(model, result.equations) * jacobian;
  if (terms > 0) conditions = stacked(conditions, tied_masses(k, slot, size));
  std::optional<Matrix> covariance =
      sandwich(sum.joint, sum.shortfall, free_directions(chosen, conditions));
  if (covariance) result.odds = covariance->bottomRightCorner((k - 1) * terms, (k - 1) * terms);
  if (!covariance && conditions.rows() > 0)
    covariance = sandwich(sum.joint, sum.shortfall, free_directions(positions, conditions));
  if (covariance) result.joint = jacobian * Matrix(*covariance * Matrix(jacobian.transpose()));
}

void limit_freedom(const Table& table, const Model& model, Uncertainty& result) {
  const int k = model.k();
  // The variance of the effects rests on the groups alone.
  double groups = 0;
  for_each_run(table.group, [&](Index, Index) { ++groups; });
  for (int j = 0; j < k && model.frame->effects > 0; ++j)
    result.freedom[j] = std::min(result.freedom[j], groups * model.lines[j]->mass - 1);
  result.freedom = result.freedom.cwiseMax(1);
  const auto* first = k > 0 ? dynamic_cast<const Line*>(model.lines[0].get()) : nullptr;
  if (first != nullptr && !first->type->has_dispersion()) result.freedom.setConstant(kInfinity);
}

}  // namespace

Uncertainty uncertainty_of(const Table& table, const Model& model, const Executor& executor) {
  const int k = model.k();
  const Index p = model.frame->kept(), slot = slot_of(*model.frame), last = k * slot;
  const Index terms = k > 0 ? model.lines[0]->odds.size() : 0, size = last + 1 + k * terms;
  std::vector<Outline> outlines;
  for (const auto& line : model.lines) {
    require(model.frame->used() == p && line->dim() == p - 1, "lines");
    outlines.push_back(line->outline(*model.frame));
  }
  const bool joint = size <= kMostJointParameters;
  std::vector<Information> slices(kSlices, Information(k, slot, size, joint));
  for_each_posterior(table, model, executor, [&](const Chunk& chunk, const Posterior& posterior) {
    add_chunk(chunk.sample, posterior, model, outlines, slices[chunk.slice]);
  });
  Information& sum = slices[0];
  for (Index slice = 1; slice < kSlices; ++slice) sum.add(slices[slice]);

  Uncertainty result{Matrix(p + 1, k), {}, {}, Vector(k), {}};
  Vector chosen = Vector::Constant(size, sum.counts[k] >= 1);
  chosen.tail(k * terms).setOnes();
  chosen.segment(last + 1, terms).setZero();
  if (joint) sum.joint.diagonal().tail(k * terms).array() += kOddsPrecision;
  Matrix jacobian = Matrix::Zero(joint ? k * (p + 1) : 0, joint ? size : 0);
  for (int j = 0; j < k; ++j) {
    const Outline& line = outlines[j];
    result.equations(0, j) = -line.normal.dot(line.middle);
    result.equations.col(j).tail(p) = line.normal;
    result.freedom[j] = sum.counts[j] - line.anchors;
    chosen.segment(j * slot, slot).setConstant(result.freedom[j] >= 1);
    chosen.segment(j * slot + 1, p - 1).array() *= 1 - line.aliased.array();
    if (!joint) continue;
    sum.joint.block(j * slot, j * slot, slot, slot) += sum.own[j];
    jacobian.block(j * (p + 1), j * slot, p + 1, slot) = jacobian_of(line, slot);
  }
  // A fit held back by a noise floor is not at a maximum in every parameter. Then the noise levels
  // and masses are taken as known, and failing that the other lines too.
  Vector positions = chosen;
  for (Index i = 0; i < size; ++i) positions[i] *= i % slot < p && i < last;
  if (joint) add_joint(model, sum, jacobian, chosen, positions, result);
  for (int j = 0; j < k; ++j) {
    Matrix& covariance =
        result.covariances.emplace_back(Matrix::Constant(p + 1, p + 1, std::nan("")));
    if (result.freedom[j] < 1) continue;
    if (result.joint.size() > 0) {
      covariance = result.joint.block(j * (p + 1), j * (p + 1), p + 1, p + 1);
    } else if (const auto own = sandwich(
                   joint ? Matrix(sum.joint.block(j * slot, j * slot, slot, slot)) : sum.own[j],
                   sum.shortfall.segment(j * slot, slot),
                   free_directions(positions.segment(j * slot, slot), {}))) {
      const Matrix part = jacobian_of(outlines[j], slot);
      covariance = part * Matrix(*own * Matrix(part.transpose()));
    }
  }
  if (!joint) constrain_apart(model.constraint, *model.frame, result);
  limit_freedom(table, model, result);
  return result;
}

}  // namespace lineclust
