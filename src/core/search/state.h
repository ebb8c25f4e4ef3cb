// A candidate as it lies on one sample.
#pragma once

#include "core/search/candidate.h"

namespace lineclust {

/// One line's relation to another.
struct Neighbour {
  int line;
  double price, thickening, distance;
};

/// A candidate with the rows that each line holds, from which changes can be tried.
struct State : Candidate {
  std::vector<Share> shares;
  Vector outlier, log_intensity;
  double work = 0;                                 ///< of settling it
  std::vector<std::vector<Neighbour>> neighbours;  ///< of each line
  bool strays_searched =
      false;  ///< whether lines have been sought among the rows that none explains
};

/// Whether a line is the likely source of too few rows to fix it.
bool is_hollow(const Line& line, const Share& share);

/// A measure of the time that a trial with this E step takes, in rows.
double work_of(const Sample& sample, const Membership& membership);

/// Takes out the lines that have too few rows to be lines, and says whether there were any.
bool drop_starved(Mixture& mixture, std::vector<double>& examined);

/// The candidate after up to so many steps of EM on the whole sample, priced anew. It keeps every
/// line if it must `keep_k`.
State settle(const Problem& problem, const Candidate& candidate, int steps, bool keep_k = false);

/// A candidate from another sample, on the problem's.
State carry_over(const Problem& problem, const Candidate& candidate, bool keep_k = false);

/// The candidate as it stands, where it is the state `before` but for its first few lines.
State patch(const Problem& problem, const Candidate& candidate, const State& before);

}  // namespace lineclust
