// What a line looks like. That sets where the search spends its time.
#pragma once

#include "core/search/candidate.h"

namespace lineclust {

/// Whether it is clutter, or so thick that it may be many lines.
inline bool may_hide_lines(const Line& line) { return line.clutter || is_round(line); }

/// Kurtosis is 3 for normal noise, and 1.8 for an even spread.
constexpr double kFlatKurtosis = 2.4;

/// That of each column of some deviations from the mean.
Vector kurtoses(const Matrix& deviations);

/// Whether its residuals are too flat-topped or lumpy to be chance, in one of so many `lines`.
bool is_layered(const Priced& own, std::size_t lines);

/// Whether they are that, or too smooth, as those of steps are.
bool is_patterned(const Priced& own, std::size_t lines);

/// Whether it is thin and straight, with normal noise.
bool is_plain(const Priced& own, std::size_t lines);

/// Whether it is also evenly filled between sharp ends, and so holds nothing to split.
bool is_even_band(const Priced& own);

/// A line with more blur than this, beside the others, may be a bundle of them.
double bundle_blur(const Candidate& candidate);

/// A line that was examined with so many rows is not examined again for having more. So more points
/// from one source buy no more lines.
double enough_rows(const Line& line);

/// Whether changes to a line are still to be tried.
bool is_fresh(const Priced& own);

}  // namespace lineclust
