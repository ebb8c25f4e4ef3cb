#include "core/breaks/series.h"

#include <tuple>

#include "core/support/rows.h"

namespace lineclust::breaks {
namespace {

/// Typical values are read from at most this many rows.
constexpr Index kTypicalRows = 1000;

/// One of each of `count` equal stretches. Its place there varies, so that no period is picked out.
RowList spread_rows(Index n, Index count) {
  if (n <= count) return row_range(n);
  Random random(0);
  RowList rows(count);
  for (Index i = 0; i < count; ++i) {
    const Index first = i * n / count;
    rows[i] = first + random.below((i + 1) * n / count - first);
  }
  return rows;
}

Rows select_rows(const Rows& rows, const RowList& chosen) {
  Rows result{select(rows.x, chosen),       select(rows.response, chosen),
              select(rows.weights, chosen), select(rows.trials, chosen),
              select(rows.offset, chosen),  Matrix(size_of(chosen), rows.covariates.cols())};
  for (Index c = 0; c < rows.covariates.cols(); ++c) {
    for (Index i = 0; i < size_of(chosen); ++i)
      result.covariates(i, c) = rows.covariates(chosen[i], c);
  }
  return result;
}

/// Ties are ordered by the response, so that the order of the rows plays no part.
RowList order_along(const Rows& rows) {
  RowList order = row_range(rows.x.size());
  const auto before = [&](Index a, Index b) {
    return std::tuple(rows.x[a], rows.response[a], a) < std::tuple(rows.x[b], rows.response[b], b);
  };
  if (!std::is_sorted(order.begin(), order.end(), before))
    std::sort(order.begin(), order.end(), before);
  return order;
}

double median_of(const Vector& values) {
  const Vector some = sorted(select(values, spread_rows(values.size(), kTypicalRows)));
  return some[some.size() / 2];
}

/// The step of values that recur and are all a whole number of steps apart; otherwise 0.
double rounding_step(const Rows& rows) {
  constexpr double kMostDistinct = 0.75, kTolerance = 1e-6;
  const RowList chosen = spread_rows(rows.x.size(), kTypicalRows);
  const Vector values = sorted(select(rows.response, chosen));
  std::vector<double> gaps;
  for (Index i = 1; i < values.size(); ++i) {
    if (values[i] > values[i - 1]) gaps.push_back(values[i] - values[i - 1]);
  }
  if (gaps.empty() || gaps.size() + 1.0 > kMostDistinct * select(rows.weights, chosen).sum())
    return 0;
  const double step = *std::min_element(gaps.begin(), gaps.end());
  const auto whole = [&](double gap) {
    return std::abs(gap / step - std::round(gap / step)) < kTolerance;
  };
  return std::all_of(gaps.begin(), gaps.end(), whole) ? step : 0;
}

}  // namespace

std::vector<char> find_spikes(const Vector& values) {
  constexpr Index kWindow = 5;
  // For normal noise the median step from one value to the next is about its standard deviation.
  constexpr double kSpikeSteps = 4;
  const Index n = values.size();
  std::vector<char> spikes(n, 0);
  if (n < 2 * kWindow) return spikes;
  const double reach =
      kSpikeSteps * median_of((values.tail(n - 1) - values.head(n - 1)).cwiseAbs());
  for (Index i = 0; i < n; ++i) {
    const Index first = std::clamp<Index>(i - kWindow / 2, 0, n - kWindow);
    int above = 0, below = 0;
    for (Index other = first; other < first + kWindow; ++other) {
      above += values[other] > values[i] + reach;
      below += values[other] < values[i] - reach;
    }
    spikes[i] = std::max(above, below) > kWindow / 2;
  }
  return spikes;
}

Series::Series(const Rows& given, const Request& request) : order(order_along(given)) {
  rows = select_rows(given, order);
  units.x_centre = rows.x[0];
  if (rows.x[size() - 1] > rows.x[0]) units.x_scale = rows.x[size() - 1] - rows.x[0];
  rows.x = (rows.x.array() - units.x_centre) / units.x_scale;
  find_sites();
  standardise_covariates();
  if (request.family.is_linear()) standardise_response(!request.levels);
}

void Series::find_sites() {
  for (Index i = 0; i < size(); ++i) {
    if (i == 0 || rows.x[i] > rows.x[i - 1]) starts.push_back(i);
  }
  at = select(rows.x, starts);
  starts.push_back(size());
  total = rows.weights.sum();
}

void Series::standardise_covariates() {
  units.centres = units.scales = Vector(terms());
  for (Index c = 0; c < terms(); ++c) {
    Vector column = rows.covariates.col(c);
    units.centres[c] = column.dot(rows.weights) / total;
    column.array() -= units.centres[c];
    units.scales[c] = std::max(column.cwiseAbs().maxCoeff(), kTiny);
    rows.covariates.col(c) = column / units.scales[c];
  }
}

void Series::standardise_response(bool detrend) {
  // The scale stays well above the rounding error of the values, and squares stay finite.
  constexpr double kLeastShare = 1e-8, kLargest = 1e100;
  const double step = rounding_step(rows);
  Vector& y = rows.response;
  y -= rows.offset;
  rows.offset.setZero();
  const std::vector<char> spikes = find_spikes(y);
  Vector share = rows.weights;
  for (Index i = 0; i < size(); ++i) share[i] *= spikes[i] == 0;
  share /= std::max(share.sum(), kTiny);

  const double magnitude = share.dot(y.cwiseAbs()), mean = share.dot(y), middle = share.dot(rows.x);
  y.array() -= mean;
  const Vector centred = rows.x.array() - middle, moments = share.cwiseProduct(centred);
  const double slope = detrend ? moments.dot(y) / (moments.dot(centred) + kTiny) : 0;
  y -= slope * centred;
  units.y_scale = std::max(share.dot(y.cwiseAbs()), kLeastShare * magnitude);
  if (!(units.y_scale > 0)) units.y_scale = 1;
  units.y_centre = mean - slope * middle;
  units.trend = slope / units.y_scale;
  y = (y / units.y_scale).cwiseMax(-kLargest).cwiseMin(kLargest);
  rounding_sd = step / units.y_scale / std::sqrt(12.0);
}

Series Series::thinned(Index count) const {
  Series thin;
  thin.rows = select_rows(rows, spread_rows(size(), count));
  thin.units = units;
  thin.rounding_sd = rounding_sd;
  thin.find_sites();
  return thin;
}

}  // namespace lineclust::breaks
