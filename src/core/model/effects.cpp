#include "core/model/effects.h"

#include "core/geometry/symmetric_eigen.h"
#include "core/support/elementwise.h"

namespace lineclust {

Matrix effect_terms(const Points& points, const Frame& frame) {
  Matrix terms = Matrix::Ones(points.rows(), frame.effects);
  for (Index a = 1; a < frame.effects; ++a)
    terms.col(a) = points * Vector(frame.random_slopes.col(a - 1));
  return terms;
}

Grouping::Grouping(const Rows& rows, const Frame& frame, const Matrix& root, double sigma)
    : terms(effect_terms(rows.points, frame)),
      group_of(rows.size()),
      loadings_(terms * Matrix(root / sigma)) {
  for (Index i = 0; i < rows.size(); ++i) {
    if (i == 0 || rows.group.size() == 0 || rows.group[i] != rows.group[i - 1]) firsts.push_back(i);
    group_of[i] = size_of(firsts) - 1;
  }
  const Index q = terms.cols();
  doubt.resize(size_of(firsts), q * q);
  const auto entry = [&](Index a, Index b) { return doubt.col(a + q * b).array(); };
  for (Index a = 0; a < q; ++a) {
    doubt.middleCols(q * a, q) = totals(loadings_, loadings_.col(a));
    entry(a, a) += 1;
  }
  // Gauss-Jordan elimination for all the groups at once. No pivot is below 1 but for rounding.
  log_determinant = Vector::Zero(doubt.rows());
  for (Index a = 0; a < q; ++a) {
    const Vector pivot = entry(a, a).max(1);
    log_determinant += log_of(pivot);
    entry(a, a) = 1;
    for (Index c = 0; c < q; ++c) entry(a, c) /= pivot.array();
    for (Index b = 0; b < q; ++b) {
      if (b == a) continue;
      const Vector factor = entry(b, a);
      entry(b, a) = 0;
      for (Index c = 0; c < q; ++c) entry(b, c) -= factor.array() * entry(a, c);
    }
  }
}

Matrix Grouping::totals(const Matrix& left, const Vector& right) const {
  Matrix sums = Matrix::Zero(size_of(firsts), left.cols());
  for (Index c = 0; c < left.cols(); ++c) {
    for (Index i = 0; i < left.rows(); ++i) sums(group_of[i], c) += left(i, c) * right[i];
  }
  return sums;
}

Matrix Grouping::effects_in(const Vector& values) const {
  const Index q = terms.cols();
  const Matrix sums = totals(loadings_, values);
  Matrix effects = Matrix::Zero(sums.rows(), q);
  for (Index a = 0; a < q; ++a) effects += sums.col(a).asDiagonal() * doubt.middleCols(q * a, q);
  return effects;
}

Vector Grouping::remainder(Vector values, const Matrix& effects) const {
  for (Index a = 0; a < effects.cols(); ++a) {
    for (Index i = 0; i < values.size(); ++i)
      values[i] -= loadings_(i, a) * effects(group_of[i], a);
  }
  return values;
}

// As sums of squares, which keep their precision when the effects dwarf the noise.
Matrix Grouping::products(const Matrix& columns, const Vector& weights) const {
  const Index n = columns.rows(), q = terms.cols(), size = size_of(firsts) * q;
  Matrix stacked(n + size, columns.cols());
  Vector all(n + size);
  all << weights, select(weights, firsts).replicate(q, 1);
  for (Index c = 0; c < columns.cols(); ++c) {
    const Matrix effects = effects_in(columns.col(c));
    stacked.col(c) << remainder(columns.col(c), effects),
        Eigen::Map<const Vector>(effects.data(), size);
  }
  return Matrix(stacked.transpose()) * Matrix(all.asDiagonal() * stacked);
}

Vector remove_effects(const Grouping& grouping, double sigma, Eigen::Ref<Vector> residuals) {
  const Matrix effects = grouping.effects_in(residuals);
  residuals = grouping.remainder(residuals, effects);
  Vector log_factors = Vector::Zero(residuals.size());
  for (Index g = 0; g < effects.rows(); ++g) {
    log_factors[grouping.firsts[g]] =
        -(effects.row(g).squaredNorm() / square(sigma) + grouping.log_determinant[g]) / 2;
  }
  return log_factors;
}

EffectSums::EffectSums(const Grouping& grouping, double sigma, const Vector& residuals,
                       const Vector& weights) {
  const Index q = grouping.terms.cols();
  const Vector own = select(weights, grouping.firsts);
  const Matrix means = grouping.effects_in(residuals) / sigma;
  Matrix moments = grouping.doubt, term_products(own.size(), q * q);
  for (Index a = 0; a < q; ++a) {
    moments.middleCols(q * a, q) += means.col(a).asDiagonal() * means;
    term_products.middleCols(q * a, q) = grouping.totals(grouping.terms, grouping.terms.col(a));
  }
  moments = own.asDiagonal() * moments;
  const Matrix with_residuals = own.asDiagonal() * grouping.totals(grouping.terms, residuals);
  groups = own.sum();
  squares.resize(q, q);
  products.resize(q * q, q * q);
  cross.resize(q * q);
  for (Index r = 0; r < q * q; ++r) {
    squares(r) = moments.col(r).sum();
    cross[r] = with_residuals.col(r % q).dot(means.col(r / q));
    for (Index c = 0; c < q * q; ++c)
      products(r, c) = term_products.col(r % q + q * (c % q)).dot(moments.col(r / q + q * (c / q)));
  }
}

void EffectSums::add(const EffectSums& other) {
  groups += other.groups;
  squares += other.squares;
  products += other.products;
  cross += other.cross;
}

Matrix EffectSums::root(Index count, double sigma) const {
  // A variance of exactly 0 could never grow again. This one is relative to the noise's.
  constexpr double kLeastVariance = 1e-10;
  if (!(groups > 0)) return sigma * Matrix::Identity(count, count);
  const Vector entries = pseudo_inverse(products) * cross;
  const Matrix factor = Eigen::Map<const Matrix>(entries.data(), count, count);
  const Eigenpairs pairs =
      symmetric_eigen(factor * Matrix(Matrix(squares / groups) * Matrix(factor.transpose())));
  return pairs.vectors *
         pairs.values.cwiseMax(kLeastVariance * square(sigma)).cwiseSqrt().asDiagonal();
}

}  // namespace lineclust
