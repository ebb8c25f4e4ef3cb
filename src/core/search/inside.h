// Looks inside a line. In the scaled columns a slim bundle of lines, or a staircase, is one thick
// line. A linear map takes lines to lines, so its rows are stretched until they are round, and
// searched there.
#pragma once

#include "core/search/candidate.h"

namespace lineclust {

/// The lines that the search finds among these rows once they are whitened, in their full form.
std::vector<Line> lines_inside(const Problem& problem, const Share& share);

}  // namespace lineclust
