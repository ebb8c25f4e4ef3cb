// What counts as a flat of its own. Given enough points, the likelihood would cut any band whose
// noise is not quite as modelled into ribbons, and patch every misfit with a further component.
#pragma once

#include "core/mixture/mixture.h"

namespace lineclust {

/// Sets the mixture's `standing` and `twins`. Its score and `probability` must be up to date.
void judge_soundness(const Sample& sample, const Matrix& probability, Mixture& mixture);

/// The mean probability of component j among its own points, with the background set aside.
double purity(const Matrix& probability, int j);

}  // namespace lineclust
