// Rows that are far from a line and must be on it all the same.
#pragma once

#include "core/estimate/passes.h"

namespace lineclust {

/// The search takes a far row for an outlier, or does not see it. But there may be no outliers, or
/// the row's group or class may hold it to a line, which it would then drag along or leave with its
/// whole group. Such a line gets a shape that allows for it, if that fits the table better. The
/// mixture is from `searched`.
void admit_far_rows(const Table& table, const Sample& searched, const Executor& executor,
                    Mixture& mixture);

/// The search may leave all the rows of a rare level to the background. But no regression has a
/// prediction for them to be far from, so the lines take them, and with them their coefficient.
void admit_rare_rows(const Sample& searched, const Executor& executor, Mixture& mixture);

}  // namespace lineclust
