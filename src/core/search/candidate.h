// A candidate answer, and its cost under the score.
#pragma once

#include <map>

#include "core/score/score.h"

namespace lineclust {

/// Among more lines than this, a change to a few is a small part of the whole.
constexpr int kManyLines = 2 * kFewLines;

/// A line with all that the score made of it. Candidates that differ elsewhere share it.
struct Priced {
  Line line;
  Terms terms;
  Footprint footprint;
  double price = 0;
  double examined = 0;  ///< how many rows it had when changes to it were last tried
};

using PricedLines = std::vector<std::shared_ptr<const Priced>>;

struct Candidate {
  PricedLines lines;
  Background background;
  Constraint constraint;
  double log_likelihood = -kInfinity, cost = kInfinity;

  /// The number of lines that are not clutter.
  int k() const;
  Mixture mixture() const;
};

/// What every part of the search works with.
struct Problem {
  const Sample& sample;
  const Options& options;
  const Score& score;
  const Executor& executor;
  /// Whether each line pays only for its parameters. That is quick, and no guide to the answer, but
  /// it has no barrier between a good candidate and a better one.
  bool plain = false;

  const Frame& frame() const { return *sample.frame; }
  Index dim() const { return options.dim(); }
};

/// A line's noise in the direction where that is largest, over its length.
double aspect_of(const Line& line);

/// A thick line may hide thinner ones, or have its noise in one column. A round one may be clutter.
constexpr double kThick = 0.15, kRound = 0.3;
bool is_thick(const Line& line);
bool is_round(const Line& line);

/// Whether its points are even between sharp ends, along every axis.
bool is_evenly_spread(const Line& line);

/// Prices the lines of a mixture that has just had this E step on `sample`. A line that is thicker
/// than the user allows becomes clutter.
PricedLines price_lines(const Problem& problem, const Sample& sample, const Mixture& mixture,
                        const Membership& membership, const std::vector<double>& examined);

/// Nothing for lines that are far apart, or whose relation the user has settled.
std::optional<Pair> pair_of(const Problem& problem, const Priced& a, const Priced& b);

double price_of(const Problem& problem, const Background& background);

}  // namespace lineclust
