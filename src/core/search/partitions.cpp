#include "core/search/partitions.h"

#include "core/geometry/symmetric_eigen.h"
#include "core/search/group_slopes.h"

namespace lineclust {
namespace {

/// Lloyd's steps from slices of equal size along the first column, or from random rows that are far
/// apart.
Labels clumps_of(const Matrix& points, int k, Random& random) {
  constexpr int kSteps = 4;
  const Index n = points.rows();
  Labels labels = Labels::Zero(n);
  Vector nearest = Vector::Constant(n, kInfinity);
  const auto offer = [&](int j, const Eigen::RowVectorXd& centre) {
    const Vector distance = squared_lengths(points.rowwise() - centre);
    for (Index i = 0; i < n; ++i) labels[i] += (distance[i] < nearest[i]) * (j - labels[i]);
    nearest = nearest.cwiseMin(distance);
  };
  if (points.cols() == 1) {
    const RowList order = order_of(points.col(0));
    for (Index i = 0; i < n; ++i) labels[order[i]] = static_cast<int>(i * k / n);
  }
  for (int j = 0; j < k && points.cols() > 1; ++j) {
    Index row = j == 0 ? random.below(n) : 0;
    for (double left = j == 0 ? 0 : random.uniform() * nearest.sum();
         row + 1 < n && left > nearest[row];)
      left -= nearest[row++];
    offer(j, points.row(row));
  }
  for (int step = 0; step < kSteps; ++step) {
    Matrix sums = Matrix::Zero(k, points.cols());
    Vector sizes = Vector::Zero(k);
    for (Index i = 0; i < n; ++i) {
      for (Index c = 0; c < points.cols(); ++c) sums(labels[i], c) += points(i, c);
      ++sizes[labels[i]];
    }
    nearest.setConstant(kInfinity);
    for (int j = 0; j < k; ++j) {
      if (sizes[j] > 0) offer(j, sums.row(j) / sizes[j]);
    }
  }
  return labels;
}

/// The clumps along whichever of the columns and some random directions has the tightest.
Labels slices_of(const Matrix& points, int k, Random& random) {
  constexpr Index kRandomDirections = 12;
  const Index p = points.cols();
  Labels best;
  double most = -1;
  for (Index d = 0; d < std::min(p, kRandomDirections) + kRandomDirections; ++d) {
    Vector direction = Vector::Unit(p, d % p);
    for (Index c = 0; c < p && d >= std::min(p, kRandomDirections); ++c)
      direction[c] = random.normal();
    Vector at = points * direction;
    at.array() -= at.mean();
    const Labels labels = clumps_of(at, k, random);
    Vector sums = Vector::Zero(k), sizes = Vector::Constant(k, kTiny);
    for (Index i = 0; i < at.size(); ++i) {
      sums[labels[i]] += at[i];
      ++sizes[labels[i]];
    }
    const double between = sums.dot(sums.cwiseQuotient(sizes)) / (at.squaredNorm() + kTiny);
    if (!(between <= most)) std::tie(most, best) = std::tuple(between, labels);
  }
  return best;
}

/// Draws faces, each the flat through dim + 1 rows, and takes the k that leave the least distance
/// within a threshold that is itself drawn. Rows beyond it get the label -1.
Labels faces_of(const Matrix& points, Index dim, int k, double size, Random& random) {
  constexpr Index kFacesPerLine = 12;
  // The threshold is from a half of the rows' spread down to two to this power.
  constexpr double kFinest = -5.5;
  const Index n = points.rows(), count = kFacesPerLine * k * std::min<Index>(dim, 3);
  Matrix distances(n, count);
  for (Index f = 0; f < count; ++f) {
    RowList corners = random.subset(n, dim + 1);
    // Neighbours more often share a flat, and far points fix it better. Rows are in spatial order.
    if (f % 2 == 1 && n > 4 * (dim + 1) * k) {
      const Index run = 2 * n / (k + 1), first = random.below(n - run);
      corners = random.subset(run, dim + 1);
      for (Index& row : corners) row += first;
    }
    distances.col(f) = flat_through(points, corners).squared_distance(points).cwiseSqrt();
  }
  Vector left = Vector::Constant(n, size * std::exp2(-1 + (kFinest + 1) * random.uniform()));
  Labels labels = Labels::Constant(n, -1);
  for (int j = 0; j < k; ++j) {
    std::pair<double, Index> best{kInfinity, 0};
    for (Index f = 0; f < count; ++f)
      best = std::min(best, {distances.col(f).cwiseMin(left).sum(), f});
    const auto distance = distances.col(best.second);
    for (Index i = 0; i < n; ++i) labels[i] += (distance[i] < left[i]) * (j - labels[i]);
    left = left.cwiseMin(distance);
  }
  return labels;
}

/// The rows in the order of the column that has the fewest values, and a run of one label for each.
std::pair<RowList, Labels> levels_of(const Matrix& points) {
  std::pair<RowList, Labels> best;
  for (Index c = 0; c < points.cols(); ++c) {
    RowList order = order_of(points.col(c));
    Labels level = Labels::Zero(points.rows());
    for (Index i = 1; i < level.size(); ++i)
      level[i] = level[i - 1] + (points(order[i], c) > points(order[i - 1], c));
    if (c == 0 || level.maxCoeff() < best.second.maxCoeff()) best = {std::move(order), level};
  }
  return best;
}

/// Series that are measured at the same times keep their order, unless they cross. So the rows at
/// each level are ranked, in the direction in which they differ most. Empty if they are too few.
Labels ranks_of(Matrix points, int k) {
  const auto [order, level] = levels_of(points);
  if (Index{3} * k * (level.maxCoeff() + 1) > 4 * points.rows()) return {};
  points = select_rows(points, order);
  for_each_run(level, [&](Index first, Index size) {
    points.middleRows(first, size).rowwise() -=
        points.middleRows(first, size).colwise().mean().eval();
  });
  const Vector at =
      points * Vector(symmetric_eigen(Matrix(points.transpose()) * points).vectors.col(0));
  Labels labels(points.rows());
  for_each_run(level, [&, &rows = order](Index first, Index size) {
    const RowList ranked = order_of(at.segment(first, size));
    for (Index i = 0; i < size; ++i)
      labels[rows[first + ranked[i]]] =
          size < k ? -1 : static_cast<int>((2 * i + 1) * k / (2 * size));
  });
  return labels;
}

/// The residuals of an X grow away from its crossing, so their signs and that of the position which
/// they grow with tell its arms apart.
Labels arms_of(const Line& line, const Matrix& points, const Vector& residuals) {
  const Matrix along = Matrix(points.rowwise() - line.middle.transpose()) *
                       Matrix(line.readout() * line.spread.cwiseInverse().asDiagonal());
  Vector position = along.col(0);
  if (line.dim() > 1) {
    const Vector excess = residuals.cwiseAbs().array() - residuals.cwiseAbs().mean();
    const Matrix growth = Matrix(along.transpose()) * Matrix(excess.asDiagonal() * along);
    position = along * Vector(symmetric_eigen(growth).vectors.col(0));
  }
  return (position.array() * residuals.array() > 0).cast<int>();
}

}  // namespace

int rows_at_a_level(const Sample& sample) {
  const Labels level = levels_of(sample.points).second;
  Vector sizes = Vector::Zero(level.maxCoeff() + 1);
  for (Index i = 0; i < level.size(); ++i) ++sizes[level[i]];
  return static_cast<int>(sorted(sizes)[sizes.size() / 2]);
}

Line shaped_line(const Problem& problem, const Share& share) {
  Line line = plain_line(problem.sample, share, problem.dim(), Form::kEllipse);
  line.tails = kInfinity;
  line.reshape(problem.sample.take(share.rows), share.weights(problem.sample), problem.frame());
  return line;
}

std::vector<Line> cut_into(const Problem& problem, const Share& share, int k, Cut cut, Form form,
                           Random& random) {
  constexpr Index kRowsPerTerm = 100;
  const Sample& sample = problem.sample;
  const Index dim = problem.dim();
  RowList rows = select(share.rows, rows_above(share.probability, 1.0 / 3));
  // Random effects show only in whole groups.
  const bool effects = problem.frame().effects > 0;
  const Index all = size_of(rows), size = effects ? all : std::min(all, kRowsPerTerm * (k + dim));
  if (size < k * (dim + 2)) return {};
  for (Index i = 0; i < size; ++i) rows[i] = rows[i * all / size];
  rows.resize(size);

  const Matrix points = select_rows(sample.points, rows);
  const Line whole = plain_line(sample, {rows, Vector::Ones(size)}, dim,
                                form == Form::kBand ? form : Form::kEllipse);
  const Matrix at = whole.project(points);
  const Vector residuals = at.col(whole.axes());
  Labels labels;
  if (cut == Cut::kAcross) labels = clumps_of(residuals, k, random);
  if (cut == Cut::kAlong) labels = clumps_of(at.col(0), k, random);
  if (cut == Cut::kCross) labels = arms_of(whole, points, residuals);
  if (cut == Cut::kRanks) labels = ranks_of(points, k);
  if (cut == Cut::kSlices) labels = slices_of(points, k, random);
  if (cut == Cut::kClumps) labels = clumps_of(points, k, random);
  if (cut == Cut::kRounded) {
    Matrix round = at;
    for (Index a = 0; a < whole.axes(); ++a)
      round.col(a) *= whole.sigma / (at.col(a).norm() / std::sqrt(size) + kTiny);
    labels = clumps_of(round, k, random);
  }
  if (cut == Cut::kBeside) {
    const Line bent = shaped_line(problem, {rows, Vector::Ones(size)});
    labels = clumps_of(bent.place(sample.take(rows), problem.frame()).at.rightCols(bent.codim()), k,
                       random);
  }
  if (cut == Cut::kFaces) {
    // A face of more terms is slow, and never within one line. The residuals along one term serve.
    constexpr Index kMostTerms = 12;
    const double width = std::min(3 * whole.sigma, whole.length());
    labels = dim > kMostTerms ? faces_of(at, 1, k, width, random)
                              : faces_of(points, dim, k, width, random);
  }

  std::vector<Line> lines;
  for (int j = 0; j < k; ++j) {
    const RowList own = select(rows, rows_above((labels.array() == j).cast<double>(), 0));
    if (size_of(own) < dim + 2) continue;
    const Share part{own, Vector::Ones(size_of(own))};
    lines.push_back(form == Form::kShaped ? shaped_line(problem, part)
                                          : plain_line(sample, part, dim, form));
    lines.back().mass *= static_cast<double>(all) / size;
  }
  return lines;
}

}  // namespace lineclust
