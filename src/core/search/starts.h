// The table of starts: whole answers to climb from. They decide nothing.
#pragma once

#include "core/search/climb.h"

namespace lineclust {

/// The first starts have up to so many lines.
constexpr int kFirstLines = 3;

/// The best start for each number of lines that was tried.
using Begun = std::vector<Candidate>;

/// No lines, under the user's constraints.
State empty_state(const Problem& problem);

/// The whole sample as one line.
State one_line(const Problem& problem, const Constraint& constraint);

/// The table's, with k lines.
Moves starts_with(const Problem& problem, int k, Random& random);

/// Tries those with a few lines.
Begun first_starts(const Problem& problem, const State& empty, Random& random, Ledger& ledger);

/// Tries more lines while they pay. If the answer is `settled`, one more gives its k a rival.
void add_larger_starts(const Problem& problem, const State& empty, bool settled, Random& random,
                       Ledger& ledger, Begun& begun);

/// The best two of the table's with exactly k lines, for a k that is given.
std::vector<State> fresh_starts(const Problem& problem, int k, Random& random, Ledger& ledger);

/// Adds lines from the hypergraph, the densest first, while they pay for their parameters. Gives
/// nothing if none does. If it `may_defer`, it stops as soon as they are crowded.
std::optional<State> peel(const Problem& problem, const Candidate& from, bool may_defer,
                          Random& random, Ledger& ledger);

/// Whether its lines are so many and small that it is quicker to find them anew among more rows.
bool is_crowded(const Candidate& candidate, const Sample& sample);

std::vector<std::string> names_of_starts();

}  // namespace lineclust
