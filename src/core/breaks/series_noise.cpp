#include "core/breaks/series_noise.h"

#include "core/breaks/tails.h"

namespace lineclust::breaks {
namespace {

/// In standard units. Less noise than this would be lost in the rounding of sums of squares.
constexpr double kLeastScale = 1e-6;
/// A trait is fitted only where the lines leave this many degrees of freedom.
constexpr double kLeastFreedom = 8;
/// The share of the trust that an outlier keeps at the end, so that no line is left with no rows.
constexpr double kLastTrust = 1e-9;

/// Whether most outliers lie in long runs. Such rows are a stretch of the series, and no spikes.
bool come_in_runs(const std::vector<char>& outliers) {
  constexpr Index kLongRun = 6;
  Index all = 0, in_runs = 0, run = 0;
  for (const char outlier : outliers) {
    run = outlier != 0 ? run + 1 : 0;
    all += run > 0;
    if (run >= kLongRun) in_runs += run == kLongRun ? kLongRun : 1;
  }
  return 2 * in_runs > all;
}

/// Whether there are sites enough, and different responses enough within them, to tell the noise
/// that a site shares from the rest and from the lines.
bool has_replicates(const Series& series) {
  constexpr Index kLeastSites = 15;
  const Rows& rows = series.rows;
  Index count = 0;
  for (Index i = 1; i < series.size(); ++i)
    count += rows.x[i] == rows.x[i - 1] && rows.response[i] != rows.response[i - 1];
  return series.sites() >= kLeastSites && count >= kLeastFreedom;
}

struct SiteMean {
  double mean = 0, weight = 0;
};

/// The mean of some values by the `trust` in each row, and the site's whole weight.
SiteMean trusted_mean(const Series& series, Index site, const Vector& values, const Vector& trust) {
  double sum = 0, trusted = kTiny, weight = 0;
  for (Index i = series.starts[site]; i < series.starts[site + 1]; ++i) {
    sum += series.rows.weights[i] * trust[i] * values[i];
    trusted += series.rows.weights[i] * trust[i];
    weight += series.rows.weights[i];
  }
  return {sum / trusted, weight};
}

/// Taking this share of a site's mean from its innovations leaves them uncorrelated.
double share_to_take(double shared, double weight) {
  return 1 - 1 / std::sqrt(1 + shared * weight);
}

}  // namespace

int Noise::parameters() const {
  return 1 + (serial > 0) + (shared > 0) + (tails < kInfinity) + (outlier_share > 0) +
         (growth.rate != 0) + 2 * step.any();
}

Vector Noise::log_kernel(const Vector& x, Vector residuals) const {
  const TailLaw law(tails, outlier_share);
  for (Index i = 0; i < x.size(); ++i) {
    const double squared = square(residuals[i] / (scale * size_at(x[i])));
    residuals[i] = squared > cutoff ? law.log_outlier(squared) : law.log_inlier(squared);
  }
  return residuals;
}

Vector inlier_means(const Series& series, const std::vector<char>& outliers, const Vector& values) {
  Vector means(series.sites());
  for (Index site = 0; site < series.sites(); ++site) {
    double sum = 0, total = 0;
    for (Index i = series.starts[site]; i < series.starts[site + 1]; ++i) {
      if (outliers[i] != 0) continue;
      sum += series.rows.weights[i] * values[i];
      total += series.rows.weights[i];
    }
    means[site] = total > 0 ? sum / total : std::numeric_limits<double>::quiet_NaN();
  }
  return means;
}

NoiseFitter::NoiseFitter(const Series& series, const Request& request)
    : series_(series),
      plain_(request.plain),
      outliers_(request.outliers),
      trait_price_(parameter_penalty(series.total)),
      has_replicates_(has_replicates(series)) {
  if (!plain_) positions_.emplace(series.rows.x, series.rows.weights);
}

double NoiseFitter::least_variance() const {
  return square(std::max(kLeastScale, series_.rounding_sd));
}

Noise NoiseFitter::first_guess() const {
  Noise noise;
  noise.trust = Vector::Ones(series_.size());
  noise.outliers.assign(series_.size(), 0);
  if (plain_) return noise;
  const Vector& y = series_.rows.response;
  noise.outliers = find_spikes(y);
  for (Index i = 0; i < series_.size(); ++i) {
    if (noise.outliers[i] != 0)
      noise.trust[i] = TailLaw::trust_outlier(0) / 10 / (1 + square(y[i]));
  }
  return noise;
}

bool NoiseFitter::distrust(Index first_site, Index end_site, Noise& noise) const {
  if (plain_ || !outliers_.value_or(true)) return false;
  for (Index i = series_.starts[first_site]; i < series_.starts[end_site]; ++i) {
    noise.outliers[i] = 1;
    noise.trust[i] = TailLaw::trust_outlier(0);
  }
  return true;
}

/// 0 unless it pays. It is never negative, as that is what too many breaks leave behind.
double NoiseFitter::fit_serial(const Vector& residuals, const Vector& means,
                               const Noise& old) const {
  double own = 0, cross = 0, lagged = 0, alone = 0, count = 0, count_alone = 0;
  for (Index site = 0; site < series_.sites(); ++site) {
    const bool linked = site > 0 && !std::isnan(means[site - 1]);
    const double precision = 1 / square(old.size_at(series_.at[site]));
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i) {
      if (old.outliers[i] != 0) continue;
      const double weight = series_.rows.weights[i] * old.trust[i] * precision;
      (linked ? own : alone) += weight * square(residuals[i]);
      (linked ? count : count_alone) += series_.rows.weights[i];
      if (!linked) continue;
      cross += weight * residuals[i] * means[site - 1];
      lagged += weight * square(means[site - 1]);
    }
  }
  const double serial = bounded(cross / lagged, 0, most_serial(series_.sites()));
  const double kept = 1 - square(serial), all = count + count_alone;
  const auto log_likelihood = [&](double sum) {
    const double variance = std::max(sum / all, least_variance());
    return -(all * std::log(variance) + sum / variance) / 2;
  };
  const double gain = log_likelihood(own - serial * (2 * cross - serial * lagged) + kept * alone) +
                      count_alone * std::log(kept) / 2 - log_likelihood(own + alone);
  return gain > trait_price_ ? serial : 0;
}

/// 0 unless it pays.
double NoiseFitter::fit_shared(const Vector& innovations, const Noise& old) const {
  constexpr double kFirstRatio = 0.2, kStep = 1.5, kMostShared = 1e4;
  std::vector<SiteMean> sites(series_.sites());
  double within = 0;
  for (Index site = 0; site < series_.sites(); ++site) {
    const double mean = trusted_mean(series_, site, innovations, old.trust).mean;
    const double growth = old.size_at(series_.at[site]);
    sites[site].mean = mean / growth;
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i) {
      if (old.outliers[i] != 0) continue;
      const double weight = series_.rows.weights[i] * old.trust[i];
      within += weight * square((innovations[i] - mean) / growth);
      sites[site].weight += weight;
    }
  }
  const auto log_likelihood = [&](double shared) {
    double sum = within, logs = 0;
    for (const auto [mean, weight] : sites) {
      sum += weight * square(mean) / (1 + shared * weight);
      logs += std::log1p(shared * weight);
    }
    return -(series_.total * std::log(std::max(sum / series_.total, least_variance())) + logs) / 2;
  };
  const double none = log_likelihood(0);
  double best = none, shared = 0, next = kFirstRatio * series_.sites() / series_.total;
  while (next < kMostShared) {
    const double value = log_likelihood(next);
    if (!(value > best)) break;
    best = value;
    shared = std::exchange(next, next * kStep);
  }
  return best - none > trait_price_ ? shared : 0;
}

Vector NoiseFitter::innovations_of(const Vector& residuals, const Vector& means,
                                   double serial) const {
  Vector innovations = residuals;
  for (Index site = 0; site < series_.sites() && serial > 0; ++site) {
    const bool linked = site > 0 && !std::isnan(means[site - 1]);
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i) {
      innovations[i] = linked ? residuals[i] - serial * means[site - 1]
                              : residuals[i] * std::sqrt(1 - square(serial));
    }
  }
  return innovations;
}

/// Without the part that they share.
Vector NoiseFitter::squares_of(Vector innovations, const Noise& noise) const {
  for (Index site = 0; site < series_.sites() && noise.shared > 0; ++site) {
    const auto [mean, weight] = trusted_mean(series_, site, innovations, noise.trust);
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i)
      innovations[i] -= share_to_take(noise.shared, weight) * mean;
  }
  innovations.array() *= innovations.array();
  return innovations;
}

/// Sets the growth or the step, whichever pays better, and adds its price.
void NoiseFitter::fit_size(const Vector& squares, double parameters, Noise& noise) const {
  // As for a shift of level: its size, and its place, which counts twice.
  const double step_price = 3 * trait_price_, growth_price = option_penalty(series_.total);
  // Lines could pass exactly through a shorter side.
  const auto least_sites = static_cast<Index>(kLeastFreedom + 2 * parameters);
  const NoiseStep step = fit_noise_step(series_, squares, least_sites, least_variance());
  const Growth growth =
      positions_ ? fit_growth(*positions_, squares, 1, least_variance(), false) : Growth();
  if (step.gain - step_price > std::max(growth.gain - growth_price, 0.0)) {
    noise.step = step;
    noise.price += step_price;
  } else if (growth.rate != 0) {
    noise.growth = growth;
    noise.price += growth_price;
  }
}

/// Sets the scale, the tails and the outliers' share and cutoff, and adds their price. If far rows
/// come `in_runs` they are no outliers, and heavy tails may not shrink the scale so as to ignore
/// them.
void NoiseFitter::fit_tails(const Vector& squares, double parameters, bool in_runs,
                            Noise& noise) const {
  constexpr double kMostOutliers = 0.25, kLeastShare = 0.1;
  const bool outliers = outliers_.value_or(true) && !in_runs;
  const SquareCells cells(squares, series_.rows.weights, square(noise.scale));
  const double freedom = series_.total - parameters;
  const double outlier_price = outliers_.has_value() ? 0 : trait_price_;
  const auto price = [&](const TailFit& fit) {
    return (fit.tails < kInfinity) * trait_price_ + (fit.outlier_share > 0) * outlier_price;
  };
  TailFit best = cells.fit(kInfinity, false, 0, least_variance());
  const double least = std::max(least_variance(), in_runs * kLeastShare * best.variance);
  const auto consider = [&](double tails, bool with_outliers) {
    const TailFit fit = cells.fit(tails, with_outliers, kMostOutliers * freedom, least);
    if (fit.log_likelihood - price(fit) > best.log_likelihood - price(best)) best = fit;
  };
  // Lines with many parameters could pass exactly through the rows that such laws trust.
  if (freedom >= std::max(kLeastFreedom, parameters) && !cells.look_normal()) {
    for (const double tails : {kInfinity, 10.0, 5.0, 3.0}) {
      if (tails < kInfinity) consider(tails, false);
      if (outliers) consider(tails, true);
    }
  }
  noise.scale = std::sqrt(best.variance);
  noise.tails = best.tails;
  noise.outlier_share = best.outlier_share;
  noise.cutoff = TailLaw(best.tails, best.outlier_share).cutoff();
  noise.price += price(best);
}

/// Sets the likelihood, and each row's trust and label. Those of one site decide what the next one
/// is expected to be.
void NoiseFitter::weigh_rows(const Vector& residuals, Noise& noise) const {
  const TailLaw law(noise.tails, noise.outlier_share);
  const double kept = 1 - square(noise.serial), log_kept = std::log(kept);
  const Vector& weights = series_.rows.weights;
  noise.trust.resize(series_.size());
  noise.outliers.resize(series_.size());
  double sum = -series_.total * std::log(noise.scale), before = 0, weight_before = 0;
  for (Index site = 0; site < series_.sites(); ++site) {
    const bool linked = weight_before > 0;
    double expected = linked ? noise.serial * before / weight_before : 0;
    if (noise.shared > 0) {
      const auto [mean, weight] = trusted_mean(series_, site, residuals, noise.trust);
      expected += share_to_take(noise.shared, weight) * (mean - expected);
      sum -= std::log1p(noise.shared * weight) / 2;
    }
    const double growth = noise.size_at(series_.at[site]);
    const double precision = (linked ? 1 : kept) / square(noise.scale * growth);
    const double log_factor = (linked ? 0 : log_kept / 2) - (growth > 1 ? std::log(growth) : 0);
    before = weight_before = 0;
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i) {
      const double squared = square(residuals[i] - expected) * precision;
      noise.outliers[i] = squared > noise.cutoff;
      if (noise.outliers[i] != 0) {
        noise.trust[i] = TailLaw::trust_outlier(squared);
        sum += weights[i] * (log_factor + law.log_outlier(squared));
        continue;
      }
      noise.trust[i] = law.trust_inlier(squared);
      sum += weights[i] * (log_factor + law.log_inlier(squared));
      before += weights[i] * residuals[i];
      weight_before += weights[i];
    }
  }
  noise.log_likelihood = sum;
}

Noise NoiseFitter::refit(const Vector& residuals, const Noise& old, double parameters) const {
  const Vector& weights = series_.rows.weights;
  Noise noise;
  if (!positions_ || series_.total - parameters < kLeastFreedom) {
    const double variance = weights.dot(residuals.cwiseAbs2()) / series_.total;
    noise.scale = std::sqrt(std::max(variance, least_variance()));
    weigh_rows(residuals, noise);
    return noise;
  }
  const Vector means = inlier_means(series_, old.outliers, residuals);
  if (series_.sites() - parameters >= kLeastFreedom)
    noise.serial = fit_serial(residuals, means, old);
  Vector innovations = innovations_of(residuals, means, noise.serial);
  if (has_replicates_ && series_.sites() - parameters >= kLeastFreedom)
    noise.shared = fit_shared(innovations, old);
  if (noise.shared > 0) noise.trust = old.trust;
  Vector squares = squares_of(std::move(innovations), noise);
  noise.scale = old.scale;
  noise.price = ((noise.serial > 0) + (noise.shared > 0)) * trait_price_;
  fit_size(squares.cwiseProduct(weights).cwiseProduct(old.trust), parameters, noise);
  for (Index i = 0; i < squares.size(); ++i) squares[i] /= square(noise.size_at(series_.rows.x[i]));

  Noise spiked = noise;
  fit_tails(squares, parameters, false, spiked);
  weigh_rows(residuals, spiked);
  if (!come_in_runs(spiked.outliers)) return spiked;
  fit_tails(squares, parameters, true, noise);
  weigh_rows(residuals, noise);
  return noise;
}

Noise NoiseFitter::without_outliers(const Vector& residuals, Noise noise) const {
  if (noise.tails == kInfinity) {
    const Vector means = inlier_means(series_, noise.outliers, residuals);
    const Vector squares = squares_of(innovations_of(residuals, means, noise.serial), noise);
    double sum = 0, total = 0;
    for (Index i = 0; i < series_.size(); ++i) {
      if (noise.outliers[i] != 0) continue;
      sum += series_.rows.weights[i] * squares[i] / square(noise.size_at(series_.rows.x[i]));
      total += series_.rows.weights[i];
    }
    const double scale = std::max(std::sqrt(sum / total), kLeastScale);
    noise.cutoff *= square(std::exchange(noise.scale, scale) / scale);
  }
  weigh_rows(residuals, noise);
  for (Index i = 0; i < series_.size(); ++i) {
    if (noise.outliers[i] != 0) noise.trust[i] *= kLastTrust;
  }
  return noise;
}

double NoiseFitter::cutoff_for_new_rows(const Noise& noise) const {
  if (plain_ || !outliers_.value_or(true)) return kInfinity;
  if (noise.outlier_share > 0) return noise.cutoff;
  const double rounded = std::max(least_variance() / square(noise.scale), 1.0);
  return rounded * TailLaw(noise.tails, std::exp(-trait_price_) / series_.total).cutoff();
}

}  // namespace lineclust::breaks
