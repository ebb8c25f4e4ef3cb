#include "core/breaks/noise_step.h"

#include <tuple>

namespace lineclust::breaks {

NoiseStep fit_noise_step(const Series& series, const Vector& squares, Index least_sites,
                         double least_variance) {
  // Places are tried at this many even steps, and then again around the best.
  constexpr Index kTries = 16;
  const Index n = series.size();
  Index low = least_sites, high = series.sites() - least_sites;
  if (low > high) return {};
  // Each side is summed from its own end, since one may be a tiny part of the whole.
  Vector before(n + 1), after(n + 1), weight(n + 1);
  before[0] = after[n] = weight[0] = 0;
  for (Index i = 0; i < n; ++i) {
    before[i + 1] = before[i] + squares[i];
    after[n - i - 1] = after[n - i] + squares[n - i - 1];
    weight[i + 1] = weight[i] + series.rows.weights[i];
  }
  const auto variance = [&](double sum, double count) {
    return std::max(sum / count, least_variance);
  };
  const auto log_likelihood = [&](double sum, double count) {
    return -(count * std::log(variance(sum, count)) + sum / variance(sum, count)) / 2;
  };

  double best = -kInfinity;
  Index cut = low;
  for (Index stride = high; stride > 1;) {
    stride = (high - low) / kTries + 1;
    for (Index site = low; site <= high; site += stride) {
      const Index row = series.starts[site];
      const double value = log_likelihood(before[row], weight[row]) +
                           log_likelihood(after[row], weight[n] - weight[row]);
      if (value > best) std::tie(best, cut) = std::pair(value, site);
    }
    low = std::max(low, cut - stride);
    high = std::min(high, cut + stride);
  }
  const Index row = series.starts[cut];
  const double ratio =
      std::sqrt(variance(after[row], weight[n] - weight[row]) / variance(before[row], weight[row]));
  return {(series.at[cut - 1] + series.at[cut]) / 2, std::max(1 / ratio, 1.0), std::max(ratio, 1.0),
          best - log_likelihood(before[n], weight[n])};
}

}  // namespace lineclust::breaks
