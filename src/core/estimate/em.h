// The one weighted EM, which serves the search and the last fit alike.
#pragma once

#include "core/estimate/odds_fit.h"

namespace lineclust {

/// A row with less than this probability plays no part in a line's shape.
constexpr double kFaintMember = 0.01;

/// What an E step leaves for the M step. Those of parts of the rows add up.
struct Totals {
  std::vector<Sums> sums;
  Vector masses;  ///< of each line, and then of the background
  double log_intensity = 0;
  OddsSums odds{};

  void add(const Totals& other);
};

Totals totals_of(const Sample& sample, const Mixture& mixture, const Membership& membership,
                 const Executor& executor);

/// The M step with the shapes held. The constraint is estimated only from `whole` mixtures.
void maximise(const Totals& totals, const Frame& frame, bool whole, Mixture& mixture);

/// The log likelihood of the Poisson process, from the sum of the log intensities of its points.
double log_likelihood_of(double log_intensity, const Mixture& mixture);

struct Steps {
  int most = 0;
  bool reshape = false;  ///< whether the lines take their full form, and fit it anew each time
};

/// Steps of EM on a sample or a part of one, until they gain little. Gives the last E step.
Membership refine(const Sample& sample, Steps steps, const Executor& executor, Mixture& mixture,
                  Membership membership);

/// A line for some rows, by least squares. Plain steps of EM would shed the ends of one that bends,
/// so it may take its full shape at once.
Line new_line(const Sample& sample, const Share& share, Index dim, Form form);

}  // namespace lineclust
