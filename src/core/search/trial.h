// A change to a few lines, and what the score makes of it. The other lines stay as they are, so a
// trial takes time for the rows nearby alone.
#pragma once

#include "core/search/state.h"

namespace lineclust {

struct Move {
  std::vector<int> removed;      ///< of the state's lines
  std::vector<int> refitted;     ///< those that stay, and may take the rows that are set free
  std::vector<Line> added;       ///< in plain form, or shaped if they need no plain steps
  std::optional<bool> open;      ///< whether the background is to be open, if that changes
  bool rough = true;             ///< whether the added lines first take steps in their plain form
  bool makes_exact = false;      ///< whether it only gives a line an exact column, which must pay
  double most_loss = kInfinity;  ///< in cost; a trial that looks set to lose more ends early
};

using Moves = std::vector<Move>;

struct Outcome {
  std::vector<int> replaced;  ///< the move's removed and refitted lines, ascending
  PricedLines lines;          ///< what takes their place
  Background background;
  Constraint constraint;
  double log_likelihood = -kInfinity, cost = kInfinity;  ///< of the whole candidate
  int k = 0;
  double work = 0;      ///< in step with the time that it took
  RowList claimed;      ///< the rows that the new lines hold
  bool hollow = false;  ///< whether one of them holds too few
};

Outcome try_move(const Problem& problem, const State& state, Move move);

/// The state after some outcomes, which replace no line twice. Its cost is exact for one of them.
Candidate after(const State& state, const std::vector<const Outcome*>& outcomes);

}  // namespace lineclust
