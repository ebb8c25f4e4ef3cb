// The noise about a broken line. It may be serially correlated, be shared at one x, widen, have
// heavy tails and hold outliers, and has each trait only where that pays its price.
#pragma once

#include "core/breaks/noise_step.h"
#include "core/model/noise.h"

namespace lineclust::breaks {

/// A row's residual is `serial` times the mean residual of the site before, plus an innovation.
/// That is `scale` * size_at(x) times Student's t, or for an outlier a wide Cauchy variable.
/// The rows of a site may also share a part, with `shared` times that variance. Outliers count in
/// no mean, and a site with none before it has the variance of the whole process.
struct Noise {
  double scale = 1, serial = 0, shared = 0, tails = kInfinity, outlier_share = 0;
  Growth growth;
  NoiseStep step;             ///< never together with growth
  double cutoff = kInfinity;  ///< the squared standard innovation beyond which a row is an outlier
  double log_likelihood = 0, price = 0;

  /// For each row: how far least squares should trust it, and whether it is an outlier.
  Vector trust;
  std::vector<char> outliers;

  int parameters() const;
  double size_at(double x) const { return growth.at(x) * step.at(x); }
  bool is_normal() const { return tails == kInfinity && outlier_share == 0; }
  bool is_independent() const { return serial == 0 && shared == 0; }
  /// Of independent residuals at some x, less what depends on x alone.
  Vector log_kernel(const Vector& x, Vector residuals) const;
};

/// Each site's mean of some values over the rows that are no outliers; NaN if it has none.
Vector inlier_means(const Series& series, const std::vector<char>& outliers, const Vector& values);

class NoiseFitter {
 public:
  NoiseFitter(const Series& series, const Request& request);

  /// Before any line is known: even noise, which does not trust spikes.
  Noise first_guess() const;

  /// Makes outliers of the rows of some sites, as a start. False if the noise can have none.
  bool distrust(Index first_site, Index end_site, Noise& noise) const;

  /// One step from the `old` noise, for the residuals of a fit with so many `parameters`.
  Noise refit(const Vector& residuals, const Noise& old, double parameters) const;

  /// With the outliers given no say, and normal noise at the size of its residuals.
  Noise without_outliers(const Vector& residuals, Noise noise) const;

  /// The cutoff for a new row, which may be the first outlier.
  double cutoff_for_new_rows(const Noise& noise) const;

 private:
  double fit_serial(const Vector& residuals, const Vector& means, const Noise& old) const;
  double fit_shared(const Vector& innovations, const Noise& old) const;
  Vector innovations_of(const Vector& residuals, const Vector& means, double serial) const;
  Vector squares_of(Vector innovations, const Noise& noise) const;
  void fit_size(const Vector& squares, double parameters, Noise& noise) const;
  void fit_tails(const Vector& squares, double parameters, bool in_runs, Noise& noise) const;
  void weigh_rows(const Vector& residuals, Noise& noise) const;
  double least_variance() const;

  const Series& series_;
  bool plain_;
  std::optional<bool> outliers_;
  double trait_price_;
  bool has_replicates_;
  std::optional<Positions> positions_;
};

/// The serial correlation stays this far below 1, so that the level of the series is still known.
inline double most_serial(Index sites) { return 1 - 2.0 / sites; }

}  // namespace lineclust::breaks
