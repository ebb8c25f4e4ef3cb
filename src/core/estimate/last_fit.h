// The last fit: the lines that the search chose, fitted to all the rows under all that was stated.
#pragma once

#include "core/estimate/passes.h"

namespace lineclust {

/// EM for the masses, the flats and the noise, with the shapes held. The mixture is from
/// `searched`.
Mixture fit_to_all(const Table& table, const Sample& searched, Mixture mixture,
                   const Options& options, const Executor& executor);

/// Writes the labels, and gives the model with its known classes first and then its lines by
/// falling size. No line keeps rows beyond a gap that is longer than the frame allows.
Model label_in_order(const Table& table, const std::shared_ptr<const Frame>& frame,
                     const Mixture& mixture, const Executor& executor, Eigen::Ref<Labels> labels);

}  // namespace lineclust
