#include "core/model/sums.h"

namespace lineclust {

void Sums::add(const Sums& other) {
  if (!(other.precision > 0)) return;
  if (!(precision > 0)) {
    *this = other;
    return;
  }
  const double share = other.precision / (precision + other.precision);
  const Vector gap = other.moments.mean - moments.mean;
  moments.mean += share * gap;
  moments.covariance += share * (other.moments.covariance - moments.covariance);
  moments.covariance += share * (1 - share) * gap * gap.transpose();
  if (error_scatter.size() > 0) error_scatter += other.error_scatter;
  effects.add(other.effects);
  for (double Sums::*field : {&Sums::count, &Sums::robust, &Sums::precision, &Sums::misfit,
                              &Sums::excess, &Sums::information}) {
    this->*field += other.*field;
  }
}

Matrix Sums::scatter(const Vector& about) const {
  Matrix result = precision * moments.covariance;
  for (Index c = 0; c < about.size(); ++c)
    result.col(c) += precision * (moments.mean[c] - about[c]) * (moments.mean - about);
  if (error_scatter.size() > 0) result -= error_scatter;
  return result;
}

Vector aliasing_limits(const Matrix& scatter, double precision) {
  constexpr double kAliased = 1e-11, kLeastVariance = 1e-22;
  return (kAliased * scatter.diagonal()).cwiseMax(kLeastVariance * precision);
}

}  // namespace lineclust
