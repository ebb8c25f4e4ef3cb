// Piles that several lines have in common.
#pragma once

#include "core/model/mixture.h"

namespace lineclust {

/// Where lines have piles at one place, moves those to the crossing and, if their powers are alike,
/// pools them. Within a pile the lines cannot be told apart, so separate estimates would drift, and
/// the labels there would follow the drift.
/// Says whether any did.
bool share_piles(Mixture& mixture);

}  // namespace lineclust
