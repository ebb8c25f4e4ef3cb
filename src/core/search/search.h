// The search for the cheapest candidate: from many starts on a few rows, and then on ever more.
// docs/search.md follows one fit through it.
#pragma once

#include "core/search/climb.h"

namespace lineclust {

/// Up to so many rows are all searched, and no random number of the caller's is used.
constexpr Index kSearchRows = 12000;
/// The starts are tried on about so many.
constexpr Index kFirstRows = 400;

/// Is told the number of rows in use and of lines so far.
using Progress = std::function<void(Index, int)>;

struct Found {
  Sample sample;  ///< the last and largest
  Ledger ledger;  ///< of that sample
  Ledger first;   ///< of the first, which has the most varied candidates
};

/// `rows` are the distinct ones of up to kSearchRows from the `table`.
Found search(const Setup& setup, const Table& table, const Table& rows, const Frame& frame,
             Random& random, const Progress& progress = {});

}  // namespace lineclust
