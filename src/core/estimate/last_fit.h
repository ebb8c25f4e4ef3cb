// The last fit: the lines that the search chose, fitted to all the rows under all that was stated.
#pragma once

#include "core/estimate/passes.h"

namespace lineclust {

constexpr Index kMostPasses = 100;

/// EM for the masses, the flats and the noise, with the shapes held. The mixture is from
/// `searched`.
Mixture fit_to_all(const Table& table, const Sample& searched, Mixture mixture,
                   const Options& options, Index most_passes, const Executor& executor);

}  // namespace lineclust
