// The labels of all the rows, from the last fit.
#pragma once

#include "core/estimate/passes.h"

namespace lineclust {

/// Writes the labels, and gives the model with its known classes first and then its lines by
/// falling size. No line keeps rows beyond a gap that is longer than the frame allows, and one that
/// is left with none goes, if the user allows fewer.
Model label_in_order(const Table& table, const std::shared_ptr<const Frame>& frame, Mixture mixture,
                     const Options& options, const Executor& executor, Eigen::Ref<Labels> labels);

}  // namespace lineclust
