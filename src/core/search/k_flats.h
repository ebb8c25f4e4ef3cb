// Several lines at once, by least squares: each row goes to its nearest flat, and each flat to its
// rows. Among few points no line stands out until the others are there too.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

/// The log likelihood, but for a constant, if each row is on its nearest line and all lines have
/// the same noise. It ignores how the points are spread along them.
double plain_fit(const Sample& sample, const Pieces& pieces);

/// The k pieces with the best plain fit from several starts, under the constraint of `like`, and
/// with a background for any rows far from all. It has no pieces if every start fails, if k is
/// large, or if rows have groups or labels.
Mixture k_flats(const Problem& problem, const Mixture& like, int k, Random& random);

}  // namespace lineclust
