#include "core/spectral/sampled_spectral.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <string>

#include "core/geometry/residual.h"
#include "core/hypergraph/incidence.h"
#include "core/spectral/cluster_shapes.h"
#include "core/spectral/eigenvectors.h"
#include "core/spectral/kmeans.h"
#include "core/support/rows.h"

namespace lineclust {
namespace {

constexpr Index kFacesPerCluster = 100;
/// The search sees this many points, or this many for each point of a face in each cluster.
constexpr Index kLeastSearchRows = 2000, kSearchRowsPerCorner = 50;
/// Enough to put a quantile's share within about 0.01.
constexpr Index kResidualsSampled = 10000;
/// A face from within one of k equal clusters is completed by 1 / k of the points. The thresholds
/// tried admit nearly twice that share, for a cluster that is much the largest, then less and less.
constexpr double kWidestShare = 1.85, kShareRatio = 2.0 / 3;
constexpr std::size_t kThresholds = 7;
/// The search ends after kPatience rounds in a row that save less than kLeastGain a point.
constexpr int kMaxRounds = 15, kPatience = 3;
constexpr double kLeastGain = 1e-3;
/// Partitions are compared at this share of the mean noise, so that a thinner cluster still counts.
constexpr double kResolution = 0.05;
/// A share of the mean degree that is added to each, lest a few loose points take an eigenvector.
constexpr double kDegreePadding = 0.1;
/// k-means needs far fewer digits than the exact method's eigenvectors have.
constexpr double kEmbeddingTolerance = 1e-6;

/// The leading left singular vectors of N, which is A over the roots of its row and column sums.
/// They follow from the right ones, which are only as long as there are faces.
Eigenpairs embed(const Incidence& incidence, int k, const Executor& executor) {
  const Vector degrees = incidence.times(Vector::Ones(incidence.cols()), executor);
  const Vector sizes = incidence.transpose_times(Vector::Ones(incidence.rows()), executor);
  const double padding = kDegreePadding * std::max(degrees.mean(), 1.0);
  const Vector row_weights = (degrees.array() + padding).inverse();
  const Vector column_scales = sizes.cwiseMax(1).cwiseSqrt().cwiseInverse();
  const auto gram = [&](const Eigen::Map<const Vector>& x, Eigen::Map<Vector>& y) {
    Vector by_point = incidence.times(column_scales.cwiseProduct(x), executor);
    by_point.array() *= row_weights.array();
    y = column_scales.cwiseProduct(incidence.transpose_times(by_point, executor));
  };
  const Eigenpairs right = leading_eigenpairs(gram, incidence.cols(), k, kEmbeddingTolerance);

  Eigenpairs left{Vector::Zero(k), Matrix::Zero(incidence.rows(), k)};
  for (int j = 0; j < k && right.values[j] > kEmbeddingTolerance; ++j) {
    left.values[j] = right.values[j];
    left.vectors.col(j) =
        incidence.times(column_scales.cwiseProduct(right.vectors.col(j)), executor)
            .cwiseProduct((row_weights / right.values[j]).cwiseSqrt());
  }
  return left;
}

/// Scales each row to unit length, and lists those that have any: the points in some hyperedge.
RowList normalise_rows(Matrix& rows) {
  const Vector lengths = squared_lengths(rows).cwiseSqrt();
  RowList placed;
  for (Index i = 0; i < rows.rows(); ++i) {
    if (lengths[i] == 0) continue;
    rows.row(i) /= lengths[i];
    placed.push_back(i);
  }
  return placed;
}

/// Fitting a flat costs the cube of the number of columns. Where they are many, the flats are
/// fitted to random sums of them, which keep distances nearly in proportion. Otherwise the
/// result has no columns.
Matrix column_sums_if_wide(const Points& points, Index dim, Random& random,
                           const Executor& executor) {
  const Index columns = std::max<Index>(128, 8 * dim);
  Matrix sums = Matrix::Zero(points.rows(), points.cols() > columns ? columns : 0);
  for (Index s = 0; s < sums.cols(); ++s) {
    executor.checkpoint();
    for (Index c = 0; c < points.cols(); ++c) {
      sums.col(s) += (random.uniform() - 0.5) * points.col(c);
    }
  }
  return sums;
}

/// The clustering that one set of faces gives at one threshold.
struct Trial {
  FaceSample faces;
  double threshold = 0;
  Eigenpairs embedding;
  Labels labels;
  Index unplaced = 0;
  ClusterShapes shapes;
};

/// The search for the best faces and threshold.
class FaceSearch {
 public:
  /// `outline` has the same rows as `points`, in the columns that flats are fitted to.
  FaceSearch(const Points& points, const Points& outline, int k, Index dim,
             const SampledOptions& options, const Executor& executor)
      : points_(points),
        outline_(outline),
        k_(k),
        dim_(dim),
        options_(options),
        executor_(executor) {}

  Trial run(Random& random) const {
    std::vector<RowList> groups{row_range(points_.rows())};
    std::optional<double> fixed = options_.threshold;
    if (!fixed && options_.quantile) {
      const FaceSample faces = draw(groups, kResidualsSampled, Reach::kAnywhere, random);
      fixed = quantiles(faces, {*options_.quantile}, random).front();
    }
    const Index count = options_.faces > 0 ? options_.faces : kFacesPerCluster * k_;

    Trial best;
    double noise = std::numeric_limits<double>::infinity();
    for (int round = 0, idle = 0; round < kMaxRounds && idle < kPatience; ++round) {
      FaceSample faces = draw(groups, count, reach_in(round), random);
      std::vector<Trial> trials =
          try_each(faces, fixed ? std::vector{*fixed} : quantiles(faces, shares(), random), random);
      for (const Trial& trial : trials) noise = std::min(noise, trial.shapes.noise(dim_));
      const auto cost = [&](const Trial& trial) {
        return trial.shapes.coding_length(kResolution * noise) / points_.rows();
      };
      Trial& winner = *std::min_element(trials.begin(), trials.end(),
                                        [&](auto& a, auto& b) { return cost(a) < cost(b); });
      // The next round starts from this one's winner even if it is no gain, which lets it move on.
      groups = cluster_rows(winner.labels, k_);
      const double gain = round == 0 ? kLeastGain : cost(best) - cost(winner);
      idle = gain < kLeastGain ? idle + 1 : 0;
      if (gain <= 0) continue;
      best = std::move(winner);
      best.faces = std::move(faces);
    }
    return best;
  }

 private:
  /// Two random points share one of k lines often enough, but dim + 1 seldom share a flat unless
  /// they are near. Only wide faces can part close parallel flats, so the two kinds take turns.
  Reach reach_in(int round) const {
    return dim_ > 1 && round % 2 == 0 ? Reach::kNearby : Reach::kAnywhere;
  }

  FaceSample draw(const std::vector<RowList>& groups, Index count, Reach reach,
                  Random& random) const {
    FaceSample faces = sample_faces(points_, groups, dim_, count, reach, random, executor_);
    if (static_cast<Index>(faces.size()) < k_) {
      const std::string fault =
          dim_ == 1 ? "are the same" : "lie in fewer than " + std::to_string(dim_) + " dimensions";
      throw std::runtime_error("nearly all the points " + fault +
                               ", or seem so beside a wild one. Drop repeated and wild rows" +
                               (dim_ == 1 ? "." : ", or lower `dim`."));
    }
    return faces;
  }

  std::vector<double> shares() const {
    std::vector<double> shares{kWidestShare / std::max(k_, 2)};
    while (shares.size() < kThresholds) shares.push_back(kShareRatio * shares.back());
    return shares;
  }

  std::vector<double> quantiles(const FaceSample& faces, std::vector<double> shares,
                                Random& random) const {
    const std::vector<double> residuals =
        sampled_face_residuals(points_, faces, kResidualsSampled, random);
    const double least = rounding_residual(points_);
    for (double& share : shares) {
      share = std::max(residuals[std::lround(share * (kResidualsSampled - 1))], least);
    }
    return shares;
  }

  std::vector<Trial> try_each(const FaceSample& faces, const std::vector<double>& thresholds,
                              Random& random) const {
    std::vector<Trial> trials(thresholds.size());
    const std::uint64_t seed = random.next();
    executor_.for_each(static_cast<Index>(trials.size()), [&](Index t, int) {
      Random own(Random(seed + t).next());
      trials[t] = try_one(faces, thresholds[t], own);
    });
    return trials;
  }

  Trial try_one(const FaceSample& faces, double threshold, Random& random) const {
    Trial trial;
    trial.threshold = threshold;
    trial.embedding = embed({points_, faces, threshold, executor_}, k_, executor_);
    Matrix directions = trial.embedding.vectors;
    RowList placed = normalise_rows(directions);
    trial.unplaced = points_.rows() - static_cast<Index>(placed.size());
    if (static_cast<Index>(placed.size()) < k_) placed = row_range(points_.rows());
    const Labels found =
        kmeans(select_rows(directions, placed), k_, options_.restarts, random, executor_);
    trial.labels.setConstant(points_.rows(), -1);
    for (Index i = 0; i < found.size(); ++i) trial.labels[placed[i]] = found[i];
    label_by_nearest_flat(outline_, k_, dim_, trial.labels, executor_);
    trial.shapes = {outline_, trial.labels, k_};
    return trial;
  }

  Points points_, outline_;
  int k_;
  Index dim_;
  const SampledOptions& options_;
  const Executor& executor_;
};

/// Extends the labels of the `searched` rows to all that are in a hyperedge, by one step of
/// k-means. The others get -1.
Labels extend_labels(Matrix directions, const RowList& searched, const Labels& known,
                     const Executor& executor) {
  constexpr Index kRowsPerCheckpoint = 1024;
  const RowList placed = normalise_rows(directions);
  const Index k = directions.cols();
  Matrix centres = Matrix::Zero(k, k);
  Vector sizes = Vector::Zero(k);
  Labels labels = Labels::Constant(directions.rows(), -1);
  for (Index i = 0; i < known.size(); ++i) {
    labels[searched[i]] = known[i];
    centres.col(known[i]) += directions.row(searched[i]);
    sizes[known[i]] += directions.row(searched[i]).squaredNorm();
  }
  for (Index j = 0; j < k; ++j) centres.col(j) /= std::max(sizes[j], 1.0);
  for (std::size_t done = 0; done < placed.size(); ++done) {
    if (done % kRowsPerCheckpoint == 0) executor.checkpoint();
    const Index i = placed[done];
    if (labels[i] >= 0) continue;
    (centres.colwise() - directions.row(i).transpose())
        .colwise()
        .squaredNorm()
        .minCoeff(&labels[i]);
  }
  return labels;
}

}  // namespace

SampledPartition sampled_spectral(const Points& points, int k, Index dim, Random& random,
                                  const Executor& executor, const SampledOptions& options) {
  // A power of two near the points' size. Dividing by it is exact, and keeps squares in range.
  const double unit = std::ldexp(1.0, std::ilogb(std::max(points.cwiseAbs().maxCoeff(), 1e-300)));
  const Matrix scaled = points / unit;
  SampledOptions in_units = options;
  if (options.threshold) in_units.threshold = *options.threshold / unit;
  const Matrix sums = column_sums_if_wide(scaled, dim, random, executor);
  const Matrix& outline = sums.cols() > 0 ? sums : scaled;

  const RowList searched = random.subset(
      points.rows(), std::max(kLeastSearchRows, kSearchRowsPerCorner * k * (dim + 1)));
  const Matrix subset = select_rows(scaled, searched), its_outline = select_rows(outline, searched);
  Trial best = FaceSearch(subset, its_outline, k, dim, in_units, executor).run(random);
  for (SampledFace& face : best.faces) {
    for (Index& row : face.rows) row = searched[row];
  }

  if (subset.rows() < points.rows()) {
    best.embedding = embed({scaled, best.faces, best.threshold, executor}, k, executor);
    best.labels = extend_labels(best.embedding.vectors, searched, best.labels, executor);
    best.unplaced = (squared_lengths(best.embedding.vectors).array() == 0).count();
    label_by_nearest_flat(outline, k, dim, best.labels, executor);
  }
  SampledPartition partition{std::move(best.labels),
                             std::move(best.embedding),
                             {},
                             options.threshold.value_or(best.threshold * unit),
                             best.unplaced};
  for (SampledFace& face : best.faces) partition.faces.push_back(std::move(face.rows));
  return partition;
}

}  // namespace lineclust
