#include "core/model/noise.h"

#include "core/geometry/symmetric_eigen.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// Each parameter of shape needs this many points, or it would fit the noise itself.
constexpr double kPointsPerShape = 5;

Vector mapped(const Wander& wander, const Eigen::Ref<const Vector>& positions) {
  return ((positions.array() - wander.middle) * (1 / wander.half)).max(-1).min(1);
}

}  // namespace

Vector Growth::squared(const Eigen::Ref<const Vector>& positions) const {
  return (1 + (rate * (positions.array() - from)).max(0)).square();
}

Growth fit_growth(const Positions& positions, const Vector& squares, Index codim, double least,
                  bool orthogonal) {
  constexpr Index kMostCells = 24;
  // In factors for each standard deviation along the line.
  constexpr double kLeastRate = 0.125, kMostRate = 200;
  const double count = positions.total, price = option_penalty(count);
  if (count < 2 * kPointsPerShape) return {};
  const RowList starts =
      positions.cells(std::min(kMostCells, static_cast<Index>(1 + 2 * count / kPointsPerShape)));
  const Index cells = size_of(starts) - 1;
  Vector weight = Vector::Zero(cells), place = weight, sum = weight;
  for (Index c = 0; c < cells; ++c) {
    for (Index i = starts[c]; i < starts[c + 1]; ++i) {
      weight[c] += positions.weights[i];
      place[c] += positions.weights[i] * positions.at[i];
      sum[c] += squares[positions.order[i]];
    }
    place[c] /= weight[c];
  }
  // The score test, at half the price, spares most lines the search.
  const double trend = (sum.dot(place) / sum.sum() - positions.mean) / positions.sd;
  if (!(codim * count * square(trend / 2) > price / 2)) return {};

  Growth growth{0, positions.at[positions.firm_ends()[trend < 0]]};
  const auto log_likelihood = [&](double rate) {
    growth.rate = std::copysign(rate, trend) / positions.sd;
    const Vector factors = growth.squared(place), relative = weight.cwiseQuotient(factors);
    const double own = sum.cwiseQuotient(factors).sum(), variance = std::max(own / count, least);
    const double length =
        relative.dot((place.array() - relative.dot(place) / relative.sum()).square().matrix());
    if (orthogonal && rate > 0 && length < 4 * own) return -kInfinity;
    return -(count * std::log(variance) + weight.dot(log_of(factors)) + own / variance) * codim / 2;
  };
  const double even = log_likelihood(0);
  double rate = kLeastRate, below = even, here = log_likelihood(rate), above = here;
  for (; rate < kMostRate && (above = log_likelihood(2 * rate)) > here; rate *= 2)
    below = std::exchange(here, above);
  const double shift = (below - above) / (2 * (below - 2 * here + above));
  growth.gain = log_likelihood(std::abs(shift) < 1 ? rate * std::exp2(shift) : rate) - even;
  return growth.gain > price ? growth : Growth();
}

void Wander::subtract(const Eigen::Ref<const Vector>& positions, const Matrix& across,
                      Eigen::Ref<Matrix> residuals) const {
  const Vector s = mapped(*this, positions);
  Vector value(s.size());
  for (Index c = 0; c < across.cols(); ++c) {
    value.setConstant(across.col(c).dot(coefficients.col(degree())));
    for (Index power = degree() - 1; power >= 0; --power)
      value.array() = value.array() * s.array() + across.col(c).dot(coefficients.col(power));
    residuals.col(c) -= value;
  }
}

Wander fit_wander(const Eigen::Ref<const Vector>& positions, const Points& residuals,
                  const Vector& weights, double count, Interval extent, double least) {
  constexpr Index kMostDegree = 5;
  // A coefficient is expected to be within this share of half the length, so that the curve cannot
  // swing far through a gap.
  constexpr double kUsualSize = 0.5;
  const Index codim = residuals.cols();
  const Index size = 1 + std::min(kMostDegree, static_cast<Index>(count / kPointsPerShape));
  Wander wander;
  wander.middle = (extent[0] + extent[1]) / 2;
  wander.half = (extent[1] - extent[0]) / 2;
  if (size < 3 || !(wander.half > 0)) return {};

  const Vector s = mapped(wander, positions);
  Matrix scatter = Matrix::Zero(size + codim, size + codim);
  Vector term = weights;
  for (Index power = 0; power < 2 * size - 1; ++power, term.array() *= s.array()) {
    const double sum = term.sum();
    for (Index a = std::max<Index>(power - size + 1, 0); 2 * a <= power; ++a)
      scatter(power - a, a) = sum;
    for (Index c = 0; c < codim && power < size; ++c)
      scatter(size + c, power) = term.dot(residuals.col(c));
  }
  double straight = 0;
  for (Index c = 0; c < codim; ++c) straight += weights.dot(residuals.col(c).cwiseAbs2());
  scatter.diagonal().segment(2, size - 2).array() +=
      straight / (codim * count * square(kUsualSize * wander.half));
  const Vector skipped = eliminate(scatter, size, Vector::Constant(size, 1e-9 * scatter(0, 0)));

  const double floor = least * codim * count + kTiny;
  double left = straight, best = 0, base = 0;
  Index used = 0;
  for (Index a = 0; a < size && skipped[a] == 0; ++a) {
    left -= scatter.col(a).tail(codim).squaredNorm() / scatter(a, a);
    if (a < 2) base = std::max(left, floor);
    const double gain = codim * count / 2 * std::log(base / std::max(left, floor));
    const double value = gain - codim * (a - 1) * option_penalty(count);
    if (a >= 2 && value > best) std::tie(best, used, wander.gain) = std::tuple(value, a + 1, gain);
  }
  if (used == 0) return {};
  wander.coefficients.resize(codim, used);
  for (Index c = 0; c < codim; ++c)
    wander.coefficients.row(c) = coefficients_of(scatter, skipped, used, size + c);
  return wander;
}

}  // namespace lineclust
