// Fitting the stepped form of a profile.
#pragma once

#include "core/mixture/profile.h"

namespace lineclust {

enum class Ends {
  kSharp,      ///< an even spread that simply stops
  kBlurred,    ///< both ends are shoulders, as wide as the noise makes them
  kLongLeft,   ///< a good share of the points trail off to the left
  kLongRight,  ///< or to the right
};

/// Gives `profile`, which has its mean and sd, steps and tails. Returns its penalised log
/// likelihood.
double fit_steps(const Eigen::Ref<const Vector>& positions, const Vector& weights, double grain,
                 double blur, Ends ends, Profile& profile);

}  // namespace lineclust
