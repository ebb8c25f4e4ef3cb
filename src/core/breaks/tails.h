// The law of a standard innovation, normal or Student's with outliers, and its fit to many squares.
#pragma once

#include "core/support/types.h"

namespace lineclust::breaks {

/// All its functions take the square of the innovation.
class TailLaw {
 public:
  /// `tails` are degrees of freedom, and infinite for the normal law.
  TailLaw(double tails, double outlier_share);

  /// Logs of the density, times the share of such rows.
  double log_inlier(double squared) const;
  double log_outlier(double squared) const;
  bool is_outlier(double squared) const { return log_outlier(squared) > log_inlier(squared); }
  /// The least square of an outlier.
  double cutoff() const;

  /// The weights under which least squares climbs those densities.
  double trust_inlier(double squared) const {
    return tails_ < kInfinity ? (tails_ + 1) / (tails_ + squared) : 1;
  }
  static double trust_outlier(double squared);

 private:
  double tails_, inlier_constant_, outlier_constant_;
};

struct TailFit {
  double variance = 1, tails = kInfinity, outlier_share = 0;
  double log_likelihood = -kInfinity;
};

/// Weighted squares, gathered into cells that are a few percent wide.
class SquareCells {
 public:
  /// The cells are finest for squares within many powers of ten of the `usual` one.
  SquareCells(const Vector& squares, const Vector& weights, double usual);

  /// Whether neither the kurtosis nor the largest square gives a reason to try another law.
  bool look_normal() const;

  /// With `outliers`, the likelihood is -infinity unless there are some, and at most `most`.
  TailFit fit(double tails, bool outliers, double most, double least_variance) const;

 private:
  struct Cell {
    double weight = 0, square = 0;
  };
  double median() const;
  std::size_t count_inliers(const TailFit& fit) const;
  double log_likelihood(const TailFit& fit, std::size_t inliers) const;

  std::vector<Cell> cells_;  ///< ascending
  double total_ = 0;
};

}  // namespace lineclust::breaks
