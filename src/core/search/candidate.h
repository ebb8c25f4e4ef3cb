// A candidate answer, and its cost under the score.
#pragma once

#include "core/score/score.h"

namespace lineclust {

/// Among many lines a change to a few is a small part of the whole, and the search saves time by
/// not refitting the rest, nor finishing trials that look lost.
inline bool is_many(std::size_t lines) { return lines > 8; }

/// A line's noise in the direction where that is largest, over its length.
double aspect_of(const Line& line);

/// A thick line may hide thinner ones, or have its noise in one column. A round one may be clutter.
constexpr double kThick = 0.15, kRound = 0.3;
inline bool is_thick(const Line& line) { return aspect_of(line) > kThick; }
inline bool is_round(const Line& line) { return aspect_of(line) > kRound; }

/// A line with all that the score made of it. Candidates that differ elsewhere share it.
struct Priced {
  Line line;
  Terms terms;
  Footprint footprint;
  double price = 0;
  double examined = 0;  ///< how many rows it had when changes to it were last tried
};

using PricedLines = std::vector<std::shared_ptr<const Priced>>;

/// For a candidate that is about to be settled.
std::shared_ptr<const Priced> unpriced(Line line);

struct Candidate {
  PricedLines lines;
  Background background;
  Constraint constraint;
  double log_likelihood = -kInfinity, cost = kInfinity;

  /// The number of lines that are not clutter.
  int k() const;

  /// The mass of those lines.
  double held() const;

  Mixture mixture() const;
};

struct Problem;

/// Sees every candidate, when the score is to be fitted. It changes nothing.
using Observer = std::function<void(const Problem&, const Candidate&)>;

/// What every part of the search works with.
struct Setup {
  const Options& options;
  const Score& score;
  const Executor& executor;
  /// Searches the rows of one line afresh: see inside.h. That inner search has none of its own.
  std::vector<Line> (*inside)(const Problem&, const Share&) = nullptr;
  const Observer* observer = nullptr;

  /// Whether the start or move of this name takes part.
  bool uses(const char* name) const;
};

struct Problem : Setup {
  const Sample& sample;

  const Frame& frame() const { return *sample.frame; }
  Index dim() const { return options.dim(); }
};

/// Prices the lines of a mixture that has just had this E step on `sample`. A line that is thicker
/// than the user allows becomes clutter.
PricedLines price_lines(const Problem& problem, const Sample& sample, const Mixture& mixture,
                        const Membership& membership, const std::vector<double>& examined);

struct Pair {
  Terms terms;
  double price, thickening;  ///< see Relation
  double distance;           ///< in noise levels
};

/// Nothing for lines that are far apart, or whose relation the user has settled.
std::optional<Pair> pair_of(const Problem& problem, const Priced& a, const Priced& b);

double price_of(const Problem& problem, const Background& background);

}  // namespace lineclust
