#include "core/baselines/block_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lineclust {
namespace {

/// Probabilities stay this far from 0 and 1, so every logarithm is finite. The M-step is still an
/// exact maximum over that range, so the bound still cannot fall.
constexpr double kLeastProbability = 1e-12;
/// The share of each vertex's start that is spread over all groups. From hard labels, a block that
/// happens to have no edge would forbid every move into it.
constexpr double kStartingDoubt = 0.05;

Eigen::Map<const Vector> flattened(const Matrix& matrix) { return {matrix.data(), matrix.size()}; }

double sum_x_log_x(const Matrix& values) {
  return values.unaryExpr([](double x) { return x > 0 ? x * std::log(x) : 0.0; }).sum();
}

/// Expected numbers of ordered triples of distinct vertices, by their groups; k x k^2 each.
struct BlockCounts {
  Matrix edges, triples;
};

class VariationalEm {
 public:
  VariationalEm(const std::vector<Triple>& edges, Index n, const BlockModelOptions& options,
                const Executor& executor)
      : partners_(n), k_(options.k), affiliation_(options.affiliation), executor_(executor) {
    for (const auto& [a, b, c] : edges) {
      partners_[a].emplace_back(b, c);
      partners_[b].emplace_back(a, c);
      partners_[c].emplace_back(a, b);
    }
  }

  /// The M-step: the best parameters for fit.posterior. Returns the bound that they reach.
  double update_parameters(BlockModelFit& fit) const {
    const BlockCounts counts = count_blocks(fit.posterior);
    const BlockCounts pooled =
        affiliation_ ? BlockCounts{pool(counts.edges), pool(counts.triples)} : counts;
    fit.probabilities = pooled.edges.binaryExpr(pooled.triples, [](double edges, double triples) {
      return std::clamp(triples > 0 ? edges / triples : 0, kLeastProbability,
                        1 - kLeastProbability);
    });
    fit.proportions = fit.posterior.rowwise().mean();

    const auto p = fit.probabilities.array();
    const auto present = counts.edges.array();
    const double ordered =
        (present * p.log() + (counts.triples.array() - present) * (-p).log1p()).sum();
    return ordered / 6 + fit.posterior.cols() * sum_x_log_x(fit.proportions) -
           sum_x_log_x(fit.posterior);
  }

  /// The E-step. Vertices move one at a time, each to its exact maximum given the others: moving
  /// them all at once could lower the bound.
  void update_posterior(BlockModelFit& fit) const {
    Matrix& posterior = fit.posterior;
    const Matrix log_absent = (-fit.probabilities.array()).log1p();
    const Matrix log_odds = fit.probabilities.array().log() - log_absent.array();
    const Vector log_proportions = fit.proportions.array().log();
    Vector totals = posterior.rowwise().sum();
    Matrix products = posterior.lazyProduct(posterior.transpose());
    for (Index i = 0; i < posterior.cols(); ++i) {
      auto own = posterior.col(i);
      totals -= own;
      products -= own * own.transpose();
      const Matrix all_pairs = totals * totals.transpose() - products;
      const Matrix edge_pairs = partner_groups(posterior, i);
      const Vector score =
          log_proportions +
          (log_odds * flattened(edge_pairs) + log_absent * flattened(all_pairs)) / 2;
      const double top = score.maxCoeff();
      own = score.unaryExpr([top](double value) { return std::exp(value - top); });
      own /= own.sum();
      totals += own;
      products += own * own.transpose();
    }
  }

 private:
  /// k x k: the expected ordered pairs that make an edge with a vertex, by their groups.
  Matrix partner_groups(const Matrix& posterior, Index vertex) const {
    executor_.checkpoint();
    Matrix pairs = Matrix::Zero(k_, k_);
    for (const auto& [u, v] : partners_[vertex]) {
      for (Index c = 0; c < k_; ++c) pairs.col(c) += posterior(c, v) * posterior.col(u);
    }
    return pairs + pairs.transpose();
  }

  /// The triples are built up from running totals of single vertices and of pairs. Nothing is
  /// subtracted, so a nearly empty group keeps its accuracy.
  BlockCounts count_blocks(const Matrix& posterior) const {
    Matrix edges = Matrix::Zero(k_, k_ * k_);
    Matrix last_first = Matrix::Zero(k_, k_ * k_);  // triples with the latest vertex in front
    Matrix pairs = Matrix::Zero(k_, k_);
    Vector singles = Vector::Zero(k_);
    for (Index i = 0; i < posterior.cols(); ++i) {
      const auto own = posterior.col(i);
      const Matrix edge_pairs = partner_groups(posterior, i);
      edges.noalias() += own * flattened(edge_pairs).transpose();
      last_first.noalias() += own * flattened(pairs).transpose();
      pairs += own * singles.transpose() + singles * own.transpose();
      singles += own;
    }
    return {sum_of_rotations(edges) / 3, sum_of_rotations(last_first)};
  }

  Matrix sum_of_rotations(const Matrix& blocks) const {
    return Matrix::NullaryExpr(k_, k_ * k_, [&](Index a, Index pair) {
      const Index b = pair % k_;
      const Index c = pair / k_;
      return blocks(a, b + k_ * c) + blocks(b, c + k_ * a) + blocks(c, a + k_ * b);
    });
  }

  /// Gives each block the total of its kind: within one group, or not.
  Matrix pool(Matrix blocks) const {
    double within = 0;
    for (Index a = 0; a < k_; ++a) within += std::exchange(blocks(a, a + k_ * a), 0);
    blocks.setConstant(blocks.sum());
    for (Index a = 0; a < k_; ++a) blocks(a, a + k_ * a) = within;
    return blocks;
  }

  std::vector<std::vector<std::pair<int, int>>> partners_;  ///< per vertex, the rest of its edges
  Index k_;
  bool affiliation_;
  const Executor& executor_;
};

Matrix soften(const Labels& groups, Index k, double doubt) {
  Matrix posterior = Matrix::Constant(k, groups.size(), doubt / k);
  for (Index i = 0; i < groups.size(); ++i) posterior(groups(i), i) += 1 - doubt;
  return posterior;
}

Labels likeliest_groups(const Matrix& posterior) {
  Labels groups(posterior.cols());
  for (Index i = 0; i < groups.size(); ++i) posterior.col(i).maxCoeff(&groups(i));
  return groups;
}

}  // namespace

BlockModelFit fit_block_model(const std::vector<Triple>& edges, const Labels& start,
                              const BlockModelOptions& options, const Executor& executor) {
  const VariationalEm em(edges, start.size(), options, executor);
  BlockModelFit fit;
  fit.posterior = soften(start, options.k, kStartingDoubt);
  fit.bounds.push_back(em.update_parameters(fit));
  for (int iteration = 0; iteration < options.most_iterations && !fit.converged; ++iteration) {
    const double before = fit.bounds.back();
    em.update_posterior(fit);
    fit.bounds.push_back(em.update_parameters(fit));
    fit.converged = fit.bounds.back() - before <= options.tolerance * std::abs(before);
  }

  // Hard labels have no entropy, so their bound is the complete log-likelihood.
  BlockModelFit labelled;
  labelled.posterior = soften(likeliest_groups(fit.posterior), options.k, 0);
  fit.labelled_log_likelihood = em.update_parameters(labelled);
  return fit;
}

}  // namespace lineclust
