// The distribution of a response and its link, as in glm().
#pragma once

#include "core/support/random.h"

namespace lineclust {

/// A binomial response is the share of successes among its `trials`, which may be empty for one
/// trial a row. The other families ignore the trials. A `predictor` is the linear predictor with
/// any offset. Any finite one is allowed: a mean beyond the family's range counts as being at its
/// edge.
class Family {
 public:
  /// These numbers are saved in fits, and R/input_family.R has them in the same order.
  enum class Kind { kGaussian, kPoisson, kBinomial };
  enum class Link { kIdentity, kLog, kInverse, kSqrt, kLogit, kProbit, kCloglog, kCauchit };

  /// One step of Fisher's scoring regresses predictor + residuals with these weights, times any of
  /// the rows' own. Their product is the derivative of log_kernel() in the predictor.
  struct Working {
    Vector residuals, weights;
  };

  /// Gaussian, with the identity link.
  Family() = default;
  /// Throws if either is no code.
  Family(int kind_code, int link_code);

  Kind kind() const { return kind_; }
  int kind_code() const { return static_cast<int>(kind_); }
  int link_code() const { return static_cast<int>(link_); }
  /// Whether the noise has a size of its own, to be estimated.
  bool has_dispersion() const { return kind_ == Kind::kGaussian; }
  /// Whether least squares is the whole fit.
  bool is_linear() const { return kind_ == Kind::kGaussian && link_ == Link::kIdentity; }

  Vector link(const Vector& mean) const;
  /// The inverse of the link.
  Vector mean(const Vector& predictor) const;
  /// The derivative of the mean in the predictor.
  Vector mean_slope(const Vector& predictor) const;
  /// For one trial, and a dispersion of 1.
  Vector variance(const Vector& mean) const;

  /// The log density is log_kernel() + log_constant(). The gaussian kernel is -(y - mean)^2 / 2,
  /// so with noise of size s its density is kernel / s^2 - log(s) + constant.
  Vector log_kernel(const Vector& response, const Vector& trials, const Vector& predictor) const;
  Vector log_constant(const Vector& response, const Vector& trials) const;
  /// The kernel where the mean is the response. A row's deviance is twice its lead over the kernel.
  Vector saturated_kernel(const Vector& response, const Vector& trials) const;

  Working working(const Vector& response, const Vector& trials, const Vector& predictor) const;
  /// A predictor near each response, from which scoring can start.
  Vector start(const Vector& response, const Vector& trials) const;

  /// A response with this mean. Only the gaussian family uses `sd`.
  double draw(Random& random, double mean, double trials = 1, double sd = 1) const;

 private:
  Vector unbounded_mean(const Vector& predictor) const;
  Vector within_range(Vector mean) const;
  Vector start_mean(const Vector& response, const Vector& trials) const;
  Vector kernel_at_mean(const Vector& response, const Vector& mean) const;
  Vector times_trials(Vector values, const Vector& trials) const;
  void pull_into_range(const Vector& response, const Vector& trials, const Vector& predictor,
                       Working& working) const;

  Kind kind_ = Kind::kGaussian;
  Link link_ = Link::kIdentity;
};

/// log(Gamma(x)) for x > 0. Unlike std::lgamma() it writes to no global, so threads may call it.
double log_gamma(double x);

}  // namespace lineclust
