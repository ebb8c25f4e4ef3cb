#include "core/estimate/effect_scores.h"

namespace lineclust {

// With the covariance V of a group in units of the noise, M = Z' V^-1 Z and s = Z' V^-1 r. A change
// E in the effects' covariance has the score tr(E (s s' - M)) / 2, and two such changes have the
// information tr(M E M E') / 2.
void score_with_effects(const Line& line, const Rows& members, const Vector& weights,
                        const Frame& frame, Matrix& scores, Matrix& labelled) {
  const Index p = members.points.cols(), q = frame.effects;
  const Grouping grouping(members, frame, line.effects, line.sigma);
  const auto solved = [&](const Vector& values) {
    return grouping.remainder(values, grouping.effects_in(values));
  };
  const Vector residuals = line.project(members.points).col(line.axes()) / line.sigma;
  const Vector pull = solved(residuals), own = select(weights, grouping.firsts);
  labelled.topLeftCorner(p, p) += grouping.products(scores.leftCols(p), weights);
  scores.leftCols(p).array().colwise() *= pull.array();
  labelled(p, p) += 2 * weights.sum();
  scores.col(p) = pull.array() * residuals.array() - 1;

  const Matrix sums = grouping.totals(grouping.terms, pull);
  Matrix inner(own.size(), q * q);
  for (Index a = 0; a < q; ++a)
    inner.middleCols(q * a, q) = grouping.totals(grouping.terms, solved(grouping.terms.col(a)));
  const auto entry = [&](Index a, Index b) { return inner.col(a + q * b); };
  // For each pair a >= b, E is the symmetric part of the matrix with a 2 at (a, b).
  for (Index a = 0, at = p + 1; a < q; ++a) {
    for (Index b = 0; b <= a; ++b, ++at) {
      scores.col(at).setZero();
      for (Index g = 0; g < own.size(); ++g)
        scores(grouping.firsts[g], at) = sums(g, a) * sums(g, b) - entry(a, b)[g];
      labelled(p, at) = labelled(at, p) += 2 * own.dot(entry(a, b));
      for (Index c = 0, other = p + 1; c < q; ++c) {
        for (Index d = 0; d <= c; ++d, ++other) {
          labelled(at, other) += own.dot(entry(a, c).cwiseProduct(entry(b, d)) +
                                         entry(a, d).cwiseProduct(entry(b, c)));
        }
      }
    }
  }
}

}  // namespace lineclust
