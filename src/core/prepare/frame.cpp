#include "core/prepare/frame.h"

#include <cmath>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"
#include "core/prepare/orientation.h"
#include "core/prepare/rounding.h"

namespace lineclust {
namespace {

/// Standard coordinates are snapped to multiples of this.
constexpr double kGrid = 0x1p-38;
/// Lengths that differ by less than this share may be the same but for rounding.
constexpr double kSlack = 1e-9;
/// The least ratio of two variances that a covariance of doubles resolves.
constexpr double kLeastVariance = 1e-12;

/// The stretch of sorted values that is left when the wild ones at either end are dropped.
Vector tame_part(const Vector& ascending) {
  // A value is wild when the gap that cuts it off is this many times the range of the rest.
  constexpr double kWildGap = 10;
  const Index n = ascending.size();
  Index first = n / 5, last = n - 1 - first;
  for (bool grown = true; grown;) {
    const double range = ascending[last] - ascending[first];
    const double reach = range > 0 ? kWildGap * range * (1 + kSlack) : kInfinity;
    const bool down = first > 0 && ascending[first] - ascending[first - 1] <= reach;
    const bool up = last < n - 1 && ascending[last + 1] - ascending[last] <= reach;
    first -= down;
    last += up;
    grown = down || up;
  }
  return ascending.segment(first, last - first + 1);
}

/// Sets the centre, scale, rounding and box of one column.
void measure_column(const Table& rows, const Options& options, Index c, Frame& frame) {
  Vector values = tame_part(sorted(rows.points.col(c)));
  const double low = values[0], size = std::max(std::abs(low), std::abs(values.maxCoeff()));
  double range = values.maxCoeff() - low;
  if (range == 0) range = size > 0 ? size : 1;  // constant in the sample, though not in the data
  values = (values.array() - low) / range;
  const double mean = values.mean();
  double spread = std::sqrt((values.array() - mean).square().mean());
  if (spread == 0) spread = 1;
  frame.centre[c] = low + mean * range;
  frame.scale[c] = spread * range;
  const double given =
      options.resolution.size() > 0 ? std::min(options.resolution[c] / range, 1.0) : -1;
  const Rounding rounding = given >= 0 ? Rounding{given, given, true} : rounding_of(values);
  // A regression has no other column in which to see that such levels are thin.
  const bool levels = rounding.irregular && options.regression && c + 1 == rows.points.cols();
  frame.resolution[c] = snapped((levels ? rounding.lattice : rounding.step) / spread);
  frame.lattice[c] = snapped(rounding.lattice / spread);
  frame.tied[c] = rounding.tied;
  frame.heaped[c] = rounding.heaped;
  const double margin = 1 / (spread * values.size()) + frame.resolution[c] / 2;
  frame.low[c] = snapped(-mean / spread - margin);
  frame.high[c] = snapped((1 - mean) / spread + margin);
  frame.least_sigma = std::max(frame.least_sigma,
                               4 * std::numeric_limits<double>::epsilon() * size / frame.scale[c]);
}

/// The covariance of the rows with no wild value.
Matrix tame_covariance(const Matrix& standard, const Frame& frame) {
  Vector tame = Vector::Ones(standard.rows());
  for (Index c = 0; c < standard.cols(); ++c) {
    for (Index i = 0; i < standard.rows(); ++i) {
      if (frame.is_wild(c, standard(i, c))) tame[i] = kTiny;
    }
  }
  return weighted_moments(standard, tame).covariance;
}

/// With few rows for the columns, the small eigenvalues fall short or vanish: lifts them towards a
/// typical one.
Matrix lifted(Matrix covariance, Index n) {
  const Index p = covariance.rows(), rank = std::clamp<Index>(n - 1, 1, p);
  const double typical = std::abs(symmetric_eigen(covariance).values[rank / 2]);
  covariance.diagonal().array() += typical * std::min(1.0, 1.0 * p / n) + kLeastVariance;
  return covariance;
}

/// The standard deviation of each column given all the others, over the typical such. Where the
/// columns are many, it is near the column's noise.
Vector own_noise(const Matrix& covariance, Index n) {
  constexpr double kMostRatio = 10;
  const Eigenpairs pairs = symmetric_eigen(lifted(covariance, n));
  const Vector noise =
      (pairs.vectors.cwiseAbs2() * pairs.values.cwiseMax(kLeastVariance).cwiseInverse())
          .array()
          .rsqrt();
  return (noise / sorted(noise)[noise.size() / 2])
      .cwiseMax(1 / kMostRatio)
      .cwiseMin(kMostRatio)
      .unaryExpr(&snapped);
}

/// Whether the columns of n rows are clearly more correlated beyond their leading axes than
/// independent noise would leave them.
bool is_correlated_beyond(Index kept, const Eigenpairs& pairs, Index n) {
  constexpr double kClearRatio = 1.4;
  const Index p = pairs.values.size();
  Matrix root = pairs.vectors.rightCols(p - kept) *
                pairs.values.tail(p - kept).cwiseAbs().cwiseSqrt().asDiagonal();
  const Vector lengths = root.rowwise().norm();
  root.array().colwise() /= lengths.array() + kTiny;
  return Matrix(root * Matrix(root.transpose())).squaredNorm() / p >
         kClearRatio * (1.0 * p / (p - kept) + 1.0 * p / n);
}

/// Keeps the leading principal coordinates. Flats that differ at all nearly always differ in a few
/// more directions than they have, and each further one costs every flat parameters and time.
void keep_principal(Index kept, Matrix& standard, Frame& frame) {
  const Index used = standard.cols();
  const Matrix covariance = tame_covariance(standard, frame);
  // Independent noise is made the same size in every column, or it would pick the axes.
  const bool given = frame.noise.size() > 0;
  const Vector noise =
      given ? Vector(frame.noise / frame.noise.maxCoeff()) : own_noise(covariance, standard.rows());
  const Vector shrink = noise.cwiseInverse();
  Eigenpairs pairs =
      symmetric_eigen(Matrix(shrink.asDiagonal() * covariance * shrink.asDiagonal()));
  if (!given && is_correlated_beyond(kept, pairs, standard.rows())) {
    pairs = symmetric_eigen(covariance);
  } else {
    frame.scale.head(used).array() *= noise.array();
    frame.resolution.array() *= shrink.array();
    standard = standard * shrink.asDiagonal();
  }
  frame.axes = pairs.vectors;
  frame.least_sigma = std::max(frame.least_sigma, frame.resolution.norm() / std::sqrt(12.0 * used));
  if (given) frame.noise = Vector::Constant(kept, frame.noise.maxCoeff());
  const double variance =
      std::max(pairs.values.tail(used - kept).mean(), square(frame.least_sigma));
  frame.rest.head(used - kept)
      .setConstant(frame.states_noise() ? frame.noise[0] : std::sqrt(variance));
  standard = standard * frame.axes.leftCols(kept);
  frame.resolution = frame.lattice = frame.tied = frame.heaped = frame.low = frame.high =
      Vector::Zero(kept);
  for (Index c = 0; c < kept; ++c) {
    const Vector values = tame_part(sorted(standard.col(c)));
    const double margin = (values.maxCoeff() - values[0]) / values.size() + frame.least_sigma;
    frame.low[c] = values[0] - margin;
    frame.high[c] = values.maxCoeff() + margin;
  }
}

/// Normal equations lose twice the digits that lm() does. So where the predictors are nearly
/// collinear, this gives the map to ones that are at right angles; otherwise nothing.
Matrix orthogonal_predictors(Matrix standard) {
  constexpr double kNearly = 1e-4;
  const Index p = standard.cols();
  standard.rowwise() -= standard.colwise().mean().eval();
  Matrix map = Matrix::Identity(p, p);
  bool collinear = false;
  for (Index c = 0; c + 1 < p; ++c) {
    for (Index step = 0; step < 2 * c; ++step) {
      const double part = standard.col(c).dot(standard.col(step % c)) / standard.rows();
      standard.col(c) -= part * standard.col(step % c);
      map.row(c) -= part * map.row(step % c);
    }
    const double left = std::sqrt(standard.col(c).squaredNorm() / standard.rows());
    if (left < kSlack) return {};
    collinear = collinear || left < kNearly;
    standard.col(c) /= left;
    map.row(c) /= left;
  }
  return collinear ? map : Matrix();
}

/// The inverse of a lower triangular matrix.
Matrix lower_inverse(const Matrix& lower) {
  Matrix inverse = Matrix::Identity(lower.rows(), lower.rows());
  for (Index r = 0; r < lower.rows(); ++r) {
    for (Index c = 0; c < r; ++c) inverse.row(r) -= lower(r, c) * inverse.row(c);
    inverse.row(r) /= lower(r, r);
  }
  return inverse;
}

Vector standard_noise(const Options& options, const Frame& frame) {
  // A column said to be exact gets a noise too small to matter.
  constexpr double kExactShare = 1e-4;
  Vector sigma = options.sigma.cwiseQuotient(frame.scale);
  if (options.relative_noise) sigma = (sigma / sigma.maxCoeff()).unaryExpr(&snapped);
  sigma = sigma.cwiseMin(Frame::kFarthest);
  return (sigma.array() == 0)
      .select(kExactShare * sigma.maxCoeff(), sigma)
      .cwiseMax(frame.least_sigma);
}

}  // namespace

double snapped(double value) { return std::nearbyint(value / kGrid) * kGrid; }

Matrix Frame::to_standard(const Points& points) const {
  Matrix standard(points.rows(), centre.size());
  for (Index c = 0; c < standard.cols(); ++c) {
    standard.col(c) =
        ((points.col(c).array() - centre[c]) / scale[c]).min(kFarthest).max(-kFarthest);
  }
  if (axes.size() > 0) standard.leftCols(used()) = Matrix(standard.leftCols(used())) * axes;
  return standard;
}

Matrix Frame::from_standard(Matrix standard) const {
  if (axes.size() > 0) {
    standard.leftCols(used()) = Matrix(standard.leftCols(used())) * Matrix(axes.transpose());
  }
  return (standard * scale.asDiagonal()).rowwise() + centre.transpose();
}

Matrix Frame::column_map() const {
  return axes.size() > 0 ? Matrix(metric * Matrix(axes.leftCols(kept()).transpose())) : metric;
}

Vector Frame::user_lengths(const Matrix& displacements) const {
  Matrix standard = inverse_metric * displacements;
  if (axes.size() > 0) standard = Matrix(axes.leftCols(kept())) * standard;
  const double unit = scale.head(used()).maxCoeff();
  return unit * ((scale.head(used()) / unit).asDiagonal() * standard).colwise().norm();
}

Frame Frame::widened() const {
  if (axes.size() == 0) return *this;
  const Index p = used(), extra = p - kept();
  Frame wide = *this;
  wide.axes = Matrix();
  wide.dropped_sigma = rest[0];
  wide.rest = rest.tail(rest.size() - extra);
  wide.metric = axes.transpose();
  wide.metric.topRows(kept()) = column_map();
  wide.inverse_metric = axes;
  wide.inverse_metric.leftCols(kept()) = Matrix(axes.leftCols(kept())) * inverse_metric;
  wide.high = axes.leftCols(kept()).cwiseAbs() * high.cwiseMax(-low);
  wide.high.array() += rest[0];
  wide.low = -wide.high;
  return wide;
}

Vector Frame::box_log_density(const Matrix& standard) const {
  // Beyond the box the density falls as (1 + distance / tail)^-2; tail is this share of the side.
  constexpr double kTailShare = 0.001;
  // The textbook mixture has no outliers.
  if (family.size() > 0) return Vector::Constant(standard.rows(), -kFarthest);
  Vector result = Vector::Zero(standard.rows());
  for (Index c = regression ? kept() - 1 : 0; c < kept(); ++c) {
    const double side = high[c] - low[c];
    result.array() -= std::log(side * (1 + 2 * kTailShare));
    for (Index i = 0; i < standard.rows(); ++i) {
      const double beyond = std::max(low[c] - standard(i, c), standard(i, c) - high[c]);
      if (beyond > 0) result[i] -= 2 * std::log1p(beyond / (kTailShare * side));
    }
  }
  return result;
}

double Frame::wild_log_density() const {
  Matrix point = high.transpose();
  point(kept() - 1) += (high - low)[kept() - 1];
  return box_log_density(point)[0];
}

bool Frame::is_wild(Index coordinate, double value) const {
  const double side = high[coordinate] - low[coordinate];
  return value < low[coordinate] - side || value > high[coordinate] + side;
}

double Frame::log_unit() const {
  // Only the first family, the gaussian, has a density.
  if (family.size() > 0 && family[0] > 0) return 0;
  return scale.tail(regression ? 1 : scale.size()).array().log().sum();
}

Frame make_frame(const Table& rows, const Options& options, Index idle) {
  constexpr Index kSpareCoordinates = 7;
  const Index p = rows.points.cols(), used = p - idle;
  Frame frame;
  frame.regression = options.regression;
  frame.family = options.family;
  const bool textbook = frame.family.size() > 0;
  frame.least_squares =
      options.regression && options.outliers == Outliers::kNo && options.k.back() == 1 && !textbook;
  if (options.k.size() > 1) frame.max_gap = options.max_gap;
  const auto by_column = {&frame.resolution, &frame.lattice, &frame.tied,
                          &frame.heaped,     &frame.low,     &frame.high};
  frame.centre = frame.scale = Vector(p);
  for (Vector* field : by_column) field->resize(p);
  frame.least_sigma = kGrid;
  for (Index c = 0; c < p; ++c) measure_column(rows, options, c, frame);
  for (Vector* field : by_column) field->conservativeResize(used);
  if (options.sigma.size() > 0) frame.noise = standard_noise(options, frame);
  frame.relative_noise = options.relative_noise;

  Matrix standard = frame.to_standard(rows.points).leftCols(used).unaryExpr(&snapped);
  const bool whole = frame.regression || options.direction.size() > 0;
  const Index kept = whole ? used : std::min(used, options.dim() + kSpareCoordinates);
  frame.rest = Vector::Ones(p - kept);
  if (kept < used) keep_principal(kept, standard, frame);
  frame.metric = orientation_of(standard, !frame.regression && kept == used);
  frame.inverse_metric = frame.metric.transpose();
  const bool precise = frame.least_squares || (textbook && options.shared.size() == 0);
  if (const Matrix map = precise ? orthogonal_predictors(standard) : Matrix(); map.size() > 0) {
    frame.metric = map;
    frame.inverse_metric = lower_inverse(map);
  }
  frame.covariance =
      frame.metric * Matrix(tame_covariance(standard, frame) * Matrix(frame.metric.transpose()));
  frame.covariance = frame.covariance.unaryExpr(&snapped);
  for (Vector* field :
       {&frame.resolution, &frame.lattice, &frame.tied, &frame.heaped, &frame.noise}) {
    if (field->size() > 0) *field = Matrix(frame.metric.cwiseAbs()) * *field;
  }
  add_stated(rows, options, frame);
  if (frame.noise.size() > 0) {
    Frame measuring = frame;
    measuring.noise = Vector();
    measuring.relative_noise = false;
    frame.measuring = std::make_shared<const Frame>(std::move(measuring));
  }
  return frame;
}

}  // namespace lineclust
