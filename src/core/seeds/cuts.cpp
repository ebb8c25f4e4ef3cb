#include "core/seeds/cuts.h"

#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

Labels equal_slices(const RowList& order, int k) {
  Labels labels(order.size());
  for (Index i = 0; i < labels.size(); ++i)
    labels[order[i]] = static_cast<int>(i * k / labels.size());
  return labels;
}

/// Lloyd's steps, from random rows that are far apart, or from equal slices of the first column.
Labels clumps_of(const Matrix& points, int k, Random& random, bool sliced = false) {
  constexpr int kSteps = 4;
  const Index n = points.rows();
  Labels labels = Labels::Zero(n);
  Vector nearest = Vector::Constant(n, kInfinity);
  const auto offer = [&](int j, const Eigen::RowVectorXd& centre) {
    const Vector distance = squared_lengths(points.rowwise() - centre);
    for (Index i = 0; i < n; ++i) labels[i] += (distance[i] < nearest[i]) * (j - labels[i]);
    nearest = nearest.cwiseMin(distance);
  };
  if (sliced) labels = equal_slices(order_of(points.col(0)), k);
  for (int j = 0; j < k && !sliced; ++j) {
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

/// The clumps of one column, which leave the least share of its variance within them.
Labels by_best_column(const Matrix& points, int k, Random& random) {
  Labels best = Labels::Zero(points.rows());
  double most = 0;
  for (Index c = 0; c < points.cols(); ++c) {
    const Vector values = points.col(c).array() - points.col(c).mean();
    const Labels labels = clumps_of(values, k, random);
    Vector sums = Vector::Zero(k), sizes = Vector::Constant(k, kTiny);
    for (Index i = 0; i < labels.size(); ++i) {
      sums[labels[i]] += values[i];
      ++sizes[labels[i]];
    }
    const double between = sums.cwiseAbs2().cwiseQuotient(sizes).sum() / values.squaredNorm();
    if (between > most) std::tie(most, best) = std::tuple(between, labels);
  }
  return best;
}

Matrix whitened(const Matrix& points) {
  Matrix centred = points.rowwise() - points.colwise().mean();
  orthonormalise(centred);
  return centred;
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

/// Lloyd's steps for k parallel layers of the `residuals`, whose tilt along the orthonormal `terms`
/// is refitted at each step. Gives the log of their noise plus the entropy of their sizes, which is
/// much the same for any k unless the layers are real.
double fit_layers(const Vector& residuals, const Matrix& terms, double least, Labels& labels) {
  constexpr int kSteps = 10;
  const Index n = residuals.size(), k = labels.maxCoeff() + 1;
  Vector at = residuals, means(k), sizes(k), own(n);
  for (int step = 0; step < kSteps; ++step) {
    means.setZero();
    sizes.setConstant(kTiny);
    for (Index i = 0; i < n; ++i) {
      means[labels[i]] += at[i];
      ++sizes[labels[i]];
    }
    means = sorted(means.cwiseQuotient(sizes));
    for (Index i = 0; i < n; ++i) own[i] = means[labels[i]];
    at = residuals + terms * Vector(terms.transpose() * own);
    const Vector borders = (means.head(k - 1) + means.tail(k - 1)) / 2;
    for (Index i = 0; i < n; ++i) labels[i] = static_cast<int>((borders.array() < at[i]).count());
  }
  sizes /= n;
  return std::log((at - own).squaredNorm() / (n - 2 * k) + square(least)) / 2 -
         (sizes.array() * sizes.array().log()).sum();
}

Labels layers_of(const Line& line, const Matrix& points, const Vector& residuals, int most) {
  Matrix terms = Matrix(points.rowwise() - line.middle.transpose()) * line.readout();
  orthonormalise(terms);
  const RowList order = order_of(residuals);
  Labels best;
  double least = kInfinity;
  for (int k = 2; k <= most; ++k) {
    Labels labels = equal_slices(order, k);
    const double spread = fit_layers(residuals, terms, line.least, labels);
    if (spread < least) std::tie(least, best) = std::tuple(spread, labels);
  }
  return best;
}

/// Labels for the `points`, whose one flat is `whole`.
Labels labels_by(Cut cut, const Matrix& points, const Line& whole, int k, Random& random) {
  // A face of more terms is slow, and never within one line. The residuals along one term serve.
  constexpr Index kMostTerms = 12;
  if (k == 1) return Labels::Zero(points.rows());
  const Matrix at = whole.project(points);
  const Vector residuals = at.col(whole.axes());
  const double width = std::min(3 * whole.sigma, whole.length());
  switch (cut) {
    case Cut::kAcross:
      return clumps_of(residuals, k, random, true);
    case Cut::kLayers:
      return layers_of(whole, points, residuals, k);
    case Cut::kAlong:
      return clumps_of(at.col(0), k, random, true);
    case Cut::kRanks:
      return ranks_of(points, k);
    case Cut::kColumn:
      return by_best_column(points, k, random);
    case Cut::kWhitened:
      return clumps_of(whitened(points), k, random);
    default:
      return whole.dim() > kMostTerms ? faces_of(at, 1, k, width, random)
                                      : faces_of(points, whole.dim(), k, width, random);
  }
}

}  // namespace

int count_levels(const Sample& sample) {
  return sample.frame->regression ? 0 : levels_of(sample.points).second.maxCoeff() + 1;
}

int rows_at_a_level(const Sample& sample) {
  const Labels level = levels_of(sample.points).second;
  Vector sizes = Vector::Zero(level.maxCoeff() + 1);
  for (Index i = 0; i < level.size(); ++i) ++sizes[level[i]];
  return static_cast<int>(sorted(sizes)[sizes.size() / 2]);
}

std::vector<Line> cut_into(const Sample& sample, const Share& share, Index dim, int k, Cut cut,
                           Form form, Random& random) {
  constexpr Index kRowsPerTerm = 100;
  RowList rows = select(share.rows, rows_above(share.probability, 1.0 / 3));
  // Random effects show only in whole groups.
  const bool effects = sample.frame->effects > 0;
  const Index all = size_of(rows), size = effects ? all : std::min(all, kRowsPerTerm * (k + dim));
  if (size < k * (dim + 2)) return {};
  for (Index i = 0; i < size; ++i) rows[i] = rows[i * all / size];
  rows.resize(size);
  const Line whole =
      new_line(sample, in_full(rows), dim, form == Form::kBand ? form : Form::kEllipse);
  const Labels labels = labels_by(cut, select_rows(sample.points, rows), whole, k, random);

  std::vector<Line> lines;
  for (int j = 0; j < k; ++j) {
    const RowList own = select(rows, rows_above((labels.array() == j).cast<double>(), 0));
    if (size_of(own) < dim + 2) continue;
    lines.push_back(new_line(sample, in_full(own), dim, form));
    lines.back().mass *= static_cast<double>(all) / size;
  }
  return lines;
}

}  // namespace lineclust
