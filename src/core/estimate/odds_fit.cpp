#include "core/estimate/odds_fit.h"

#include "core/geometry/symmetric_eigen.h"
#include "core/model/odds.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

Matrix chances_of(const Matrix& covariates, const std::vector<const Component*>& components) {
  Matrix chances = log_chances(covariates, components);
  for (Index j = 0; j < chances.cols(); ++j) chances.col(j) = exp_of(chances.col(j));
  return chances;
}

/// Each row's covariates times its value for each line in turn.
Matrix by_line(const Matrix& values, const Matrix& covariates) {
  const Index terms = covariates.cols();
  Matrix result(values.rows(), values.cols() * terms);
  for (Index j = 0; j < values.cols(); ++j)
    result.middleCols(j * terms, terms) = values.col(j).asDiagonal() * covariates;
  return result;
}

/// The weighted sum of the variances of the score, for rows that are drawn with these chances.
Matrix odds_curvature(const Matrix& chances, const Matrix& covariates, const Vector& weights) {
  const Index terms = covariates.cols();
  const Matrix spread = by_line(chances, covariates);
  const Matrix weighted = Matrix(weights.asDiagonal() * spread).transpose();
  const Matrix own = weighted * covariates;
  Matrix curvature = -Matrix(weighted * spread);
  for (Index j = 0; j < chances.cols(); ++j)
    curvature.block(j * terms, j * terms, terms, terms) += own.middleRows(j * terms, terms);
  return curvature;
}

}  // namespace

void OddsSums::add(const OddsSums& other) {
  gradient += other.gradient;
  curvature += other.curvature;
}

void start_odds(Index terms, Mixture& mixture) {
  // A step takes time in the square of their number.
  constexpr Index kMostCoefficients = 200;
  if (terms * mixture.size() > kMostCoefficients) {
    throw std::invalid_argument("`membership` needs " + std::to_string(terms * mixture.size()) +
                                " coefficients for these lines, above the limit of " +
                                std::to_string(kMostCoefficients) +
                                ". Use fewer terms, or lower `k`.");
  }
  double mean = 0;
  for (const Line& line : mixture.lines) mean += line.mass / mixture.size();
  for (Line& line : mixture.lines) {
    if (!line.clutter) line.odds = std::log(line.mass / mean) * Vector::Unit(terms, 0);
  }
}

OddsSums odds_sums(const Sample& sample, const Mixture& mixture, const Membership& membership) {
  if (sample.covariates.size() == 0) return {};
  std::vector<const Component*> components;
  Matrix shares = Matrix::Zero(sample.size(), mixture.size());
  bool any = false;
  for (int j = 0; j < mixture.size(); ++j) {
    components.push_back(&mixture.lines[j]);
    if (mixture.lines[j].odds.size() == 0) continue;
    shares.col(j) = membership.claims[j].part_of(sample.draws);
    any = true;
  }
  if (!any) return {};
  const Matrix chances = chances_of(sample.covariates, components);
  const Vector on_lines = shares.rowwise().sum();
  return {by_line(shares - on_lines.asDiagonal() * chances, sample.covariates).colwise().sum(),
          odds_curvature(chances, sample.covariates, on_lines)};
}

void update_odds(const OddsSums& sums, Mixture& mixture) {
  // Beyond this change in a coefficient the curvature is no guide.
  constexpr double kLongestStep = 2;
  if (sums.gradient.size() == 0) return;
  const Index terms = sums.gradient.size() / mixture.size();
  Vector gradient = sums.gradient;
  Matrix curvature = sums.curvature;
  curvature.diagonal().array() += kOddsPrecision;
  for (int j = 0; j < mixture.size(); ++j) {
    const Vector& odds = mixture.lines[j].odds;
    gradient.segment(j * terms, odds.size()) -= kOddsPrecision * odds;
  }
  Vector step = pseudo_inverse(curvature) * gradient;
  if (!step.allFinite()) return;
  step /= std::max(step.cwiseAbs().maxCoeff() / kLongestStep, 1.0);
  for (int j = 0; j < mixture.size(); ++j) {
    Vector& odds = mixture.lines[j].odds;
    odds += step.segment(j * terms, odds.size());
  }
}

// A row's score is its covariates times (1 for its own line, less the chances), or 0 if it is an
// outlier.
void add_odds_information(const Sample& sample, const std::vector<const Component*>& lines,
                          const std::vector<Share>& shares, const RowList& doubtful,
                          const Matrix& means, Index slot, Matrix& joint) {
  const auto k = static_cast<Index>(lines.size());
  const Index others = means.cols(), size = joint.cols() - others;
  Matrix chances = chances_of(sample.covariates, lines);
  Matrix probability = Matrix::Zero(sample.size(), k);
  for (Index j = 0; j < k; ++j) {
    for (Index i = 0; i < size_of(shares[j].rows); ++i)
      probability(shares[j].rows[i], j) = shares[j].probability[i];
  }
  auto own = joint.bottomRightCorner(size, size);
  own += odds_curvature(chances, sample.covariates,
                        sample.draws.cwiseProduct(probability.rowwise().sum()));
  if (doubtful.empty()) return;

  chances = select_rows(chances, doubtful);
  probability = select_rows(probability, doubtful);
  const Matrix covariates = select_rows(sample.covariates, doubtful);
  const Vector draws = select(sample.draws, doubtful), on_lines = probability.rowwise().sum();
  const Matrix mean = probability - on_lines.asDiagonal() * chances;
  for (Index j = 0; j <= k; ++j) {
    Matrix departure = -mean;
    if (j < k) {
      departure -= chances;
      departure.col(j).array() += 1;
    }
    const Matrix score = by_line(departure, covariates);
    const Matrix weighted = Matrix(draws.asDiagonal() * score).transpose();
    const Vector chance = j < k ? Vector(probability.col(j)) : Vector(means.col(others - 1));
    own -= weighted * Matrix(chance.asDiagonal() * score);
    const Matrix cross = weighted * Matrix(means.middleCols(j * slot, j < k ? slot : 1));
    joint.block(others, j * slot, size, cross.cols()) -= cross;
    joint.block(j * slot, others, cross.cols(), size) -= cross.transpose();
  }
}

}  // namespace lineclust
