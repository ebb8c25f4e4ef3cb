// The table of moves: the changes to a state that are worth a trial. They decide nothing.
#pragma once

#include "core/search/trial.h"

namespace lineclust {

/// When a kind of move is tried. Each stage waits until those before it gain nothing.
enum class Stage {
  kEachRound,
  kStalled,
  kBest,  ///< only from the best state so far
};

struct Round {
  const Problem& problem;
  const State& state;
  std::vector<bool> fresh;  ///< for each line: whether it is to be examined
  bool must_split = false;  ///< whether more lines are wanted at any cost
};

Moves propose(const Round& round, Stage stage, Random& random);

/// The same rows as a line of another kind: clutter or not, and with another exact column.
Moves variants(const Problem& problem, const State& state, int j);

/// New lines from the heavy faces of the hypergraph: among the rows of thick fresh lines, and among
/// the strays, which no line explains well.
Moves births(const Round& round, Random& random);

std::vector<std::string> names_of_moves();

}  // namespace lineclust
