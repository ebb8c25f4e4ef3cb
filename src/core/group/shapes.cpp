#include "core/group/shapes.h"

#include <cmath>
#include <stdexcept>

#include "core/model/cloud.h"
#include "core/spectral/cluster_shapes.h"
#include "core/spectral/sampled_spectral.h"

namespace lineclust {
namespace {

/// The tree takes cubic time in the number of pieces.
constexpr int kMostLeaves = 60;

Moments moments_of(const Matrix& points) {
  return weighted_moments(points, Vector::Ones(points.rows()));
}

/// Whether some points have next to no spread along the last principal axis, as clutter would have.
bool is_flat(const Matrix& standard) {
  return standard.rightCols(1).squaredNorm() <= square(kRound) * standard.rows();
}

/// The log intensity at every point of a Student's t fitted to some of them, with `floor` added to
/// its variances. Rows differ much in their noise, and a normal density would sooner part the rough
/// from the smooth than one flat from another.
Vector robust_fit(const Matrix& points, const RowList& rows, double floor) {
  constexpr double kFreedom = 2;
  constexpr int kIterations = 6;
  const Matrix own = select_rows(points, rows);
  const double power = kFreedom + points.cols();
  Vector weights = Vector::Ones(own.rows());
  for (int iteration = 1;; ++iteration) {
    const Moments moments = weighted_moments(own, weights);
    const Eigenpairs axes = symmetric_eigen(moments.covariance);
    const Vector shrink = (axes.values.array().max(0) + floor).rsqrt();
    const Matrix& tested = iteration < kIterations ? own : points;
    const Vector excess = 1 + squared_lengths(Matrix(tested.rowwise() - moments.mean.transpose()) *
                                              Matrix(axes.vectors * shrink.asDiagonal()))
                                      .array() /
                                  kFreedom;
    if (iteration == kIterations)
      return std::log(rows.size()) + shrink.array().log().sum() - power / 2 * excess.array().log();
    weights = excess.cwiseInverse();
  }
}

bool knows_nothing_more(const Problem& problem) {
  const Options& options = problem.options;
  return problem.sample.indexed && options.dims.size() == 1 && options.through == Through::kNone &&
         !options.parallel && !options.has_limits();
}

}  // namespace

std::optional<ShapeTree> ShapeTree::of(const Problem& problem, const State& state) {
  const Sample& sample = problem.sample;
  const Pieces& found = state.mixture.pieces;
  const bool shapeless = sample.frame->axes.size() > 0 &&
                         std::all_of(found.begin(), found.end(),
                                     [](const AnyPiece& piece) { return is_cloud(*piece); });
  if (!(sample.frame->correlated || shapeless) || !knows_nothing_more(problem) ||
      state.size() > kMostLeaves)
    return std::nullopt;
  const Matrix standard = sample.points * Matrix(sample.frame->inverse_metric.transpose());
  const Labels owners = state.membership.owners();
  ShapeTree tree(problem, state);
  std::vector<int> leaves, pieces;
  int k = 0;
  std::vector<RowList> members = cluster_rows(owners, state.size());
  // Where the background took most of the points, they may be a flat that no piece could follow.
  const bool mostly_outliers = state.mixture.outliers > sample.total / 2;
  members.push_back(mostly_outliers ? rows_above(state.membership.outlier, 0.5) : RowList());
  for (int j = 0; j <= state.size(); ++j) {
    const RowList& rows = members[j];
    if (size_of(rows) < problem.dim() + 2) continue;
    if (!is_flat(select_rows(standard, rows))) continue;
    tree.rows_.insert(tree.rows_.end(), rows.begin(), rows.end());
    leaves.resize(tree.rows_.size(), k++);
    pieces.resize(tree.rows_.size(), j);
  }
  if (k == 0) return std::nullopt;
  tree.points_ = select_rows(standard, tree.rows_);
  tree.pieces_ = Eigen::Map<Labels>(pieces.data(), size_of(tree.rows_));
  const Labels labels = Eigen::Map<Labels>(leaves.data(), size_of(tree.rows_));
  tree.noise_ = ClusterShapes(tree.points_, labels, k).noise(problem.dim());
  tree.grow(labels, k);
  return tree;
}

/// Joins the two groups that add least to the cost, until one is left.
void ShapeTree::grow(Labels labels, int k) {
  std::vector<Sums> sums;
  for (const RowList& rows : cluster_rows(labels, k)) {
    sums.emplace_back().moments = moments_of(select_rows(points_, rows));
    sums.back().count = sums.back().precision = size_of(rows);
  }
  const auto length = [&](const Sums& group) {
    const Vector variances = symmetric_eigen(group.moments.covariance).values.cwiseMax(0);
    return coding_length(group.count, variances, noise_);
  };
  levels_.resize(k);
  for (levels_[k - 1] = labels; k > 1; levels_[--k - 1] = labels) {
    problem_.executor.checkpoint();
    Vector own(k);
    std::tuple<double, int, int> best{kInfinity, 0, 1};
    for (int b = 0; b < k; ++b) {
      own[b] = length(sums[b]);
      for (int a = 0; a < b; ++a) {
        Sums both = sums[a];
        both.add(sums[b]);
        best = std::min(best, {length(both) - own[a] - own[b], a, b});
      }
    }
    const auto [added, a, b] = best;
    sums[a].add(sums[b]);
    sums.erase(sums.begin() + b);
    labels = (labels.array() == b).select(a, labels.array() - (labels.array() > b).cast<int>());
  }
}

/// Moves each point to the group under whose density it is likeliest, a few times over.
Labels ShapeTree::reassigned(Labels labels, int k) const {
  constexpr int kRounds = 5;
  constexpr double kResolution = 0.01;
  for (int round = 0; round < kRounds; ++round) {
    Vector best = Vector::Constant(labels.size(), -kInfinity);
    Labels next = labels;
    for (const RowList& rows : cluster_rows(labels, k)) {
      const Vector fit = robust_fit(points_, rows, kResolution * noise_);
      next = (fit.array() > best.array()).select(labels[rows[0]], next);
      best = best.cwiseMax(fit);
    }
    for (const RowList& rows : cluster_rows(next, k)) {
      if (size_of(rows) < problem_.dim() + 2) return labels;
    }
    if (next == labels) break;
    labels = next;
  }
  return labels;
}

int ShapeTree::natural_k() const {
  // Pieces follow detail that a line should not, so lines are compared at a coarser variance. Each
  // must save this much a point, or less where the lines are many and each has few of the points.
  constexpr double kResolution = 20, kPrice = 2.2, kFewLines = 4;
  std::pair<double, int> best{kInfinity, 1};
  double price = 0;
  for (int k = 1; k <= static_cast<int>(levels_.size()); ++k) {
    price += kPrice * std::min(1.0, kFewLines / k);
    const ClusterShapes shapes(points_, reassigned(levels_[k - 1], k), k);
    best = std::min(best, {shapes.coding_length(kResolution * noise_) / points_.rows() + price, k});
  }
  return best.second;
}

std::optional<Cut> ShapeTree::cut(int k, bool rough) const {
  constexpr int kStarts = 2;
  constexpr double kResolution = 0.001;
  if (k == 0) return std::nullopt;
  std::vector<Labels> tried;
  if (k <= static_cast<int>(levels_.size())) tried.push_back(levels_[k - 1]);
  if (!rough && k > 1 && k <= kMostLeaves && k * (problem_.dim() + 2) <= points_.rows()) {
    Random random(0);
    try {
      for (int start = 0; start < kStarts; ++start)
        tried.push_back(
            sampled_spectral(points_, k, problem_.dim(), random, problem_.executor).labels);
    } catch (const std::runtime_error&) {
      // The points span too few dimensions for it, and the tree will do.
    }
  }
  if (tried.empty()) return std::nullopt;
  Vector costs = Vector::Zero(tried.size());
  for (std::size_t t = 0; t < tried.size(); ++t) {
    tried[t] = reassigned(tried[t], k);
    for (const RowList& rows : cluster_rows(tried[t], k))
      costs[static_cast<Index>(t)] -=
          select(robust_fit(points_, rows, kResolution * noise_), rows).sum();
  }
  return as_cut(tried[order_of(costs)[0]], k);
}

/// A line has its part of each piece, and broader ones for the points that stray from those.
Cut ShapeTree::as_cut(const Labels& labels, int k) const {
  const Sample& sample = problem_.sample;
  const Index dim = problem_.dim();
  Mixture mixture = state_.mixture.emptied();
  std::vector<int> line_of;
  constexpr double kStrayShare = 0.1;
  const auto add = [&](RowList rows, Index dim, int line) {
    std::sort(rows.begin(), rows.end());
    mixture.pieces.push_back(fit_piece(sample, {rows, Vector::Ones(size_of(rows))}, dim, mixture));
    line_of.push_back(line);
  };
  for (const RowList& own : cluster_rows(labels, k)) {
    for (const RowList& part : cluster_rows(select(pieces_, own), state_.size() + 1)) {
      if (size_of(part) > 2 * (dim + 1)) add(select(rows_, select(own, part)), dim, labels[own[0]]);
    }
    for (const Index broad : {dim, points_.cols()}) {
      add(select(rows_, own), broad, labels[own[0]]);
      mixture.pieces.back()->mass *= kStrayShare;
    }
  }
  // Outliers that are as flat as the lines are their strays, and only a wild point is left out.
  constexpr double kWildOnly = 1e-100;
  const RowList outliers = rows_above(state_.membership.outlier, 0.5);
  const Matrix back = sample.frame->inverse_metric.transpose();
  if (problem_.options.outliers == Outliers::kChoose &&
      (outliers.empty() || is_flat(select_rows(sample.points, outliers) * back)))
    mixture.outliers = kWildOnly;
  for (int j = 0; j < state_.size(); ++j) {
    if (state_.piece(j).count < dim + 2 || (pieces_.array() == j).any()) continue;
    mixture.pieces.push_back(state_.mixture.pieces[j]);
    line_of.push_back(-1);
  }
  return settle(problem_, std::move(mixture), line_of, {0, 0});
}

}  // namespace lineclust
