// The best state found for each number of lines, and the search that fills them in.
#pragma once

#include <map>

#include "core/breaks/moves.h"

namespace lineclust::breaks {

class Search {
 public:
  explicit Search(const Fitter& fitter);

  /// Passes through numbers of lines from too many down to one. Breaks and serial correlation can
  /// stand in for each other, so the score may have a peak at either end.
  void start_from_grid();
  /// From breaks at these values of x, if there are sites enough for them.
  void start_from(const Breaks& breaks);
  void start_evenly(int lines);

  /// Tries the neighbours of the best number of lines until it stays the best; and then the same
  /// among the `allowed` numbers, which ascend.
  void climb(const std::vector<int>& allowed);

  /// Looks harder for the best breaks for one number of lines, and converges there. If that number
  /// was `stated` it may be too large, and then the likelihood has many more peaks.
  void perfect(int lines, bool stated);

  /// The best number of lines among those tried and `allowed`, or 0. Empty allows any.
  int best(const std::vector<int>& allowed = {}) const;
  bool has(int lines) const { return entries_.count(lines) > 0; }
  const State& state(int lines) const { return entries_.at(lines).state; }
  std::vector<int> tried() const;
  int most_lines() const;

 private:
  struct Entry {
    State state;
    bool tried_more = false, tried_fewer = false;
  };

  void offer(State state);
  State polished(const Breaks& breaks, const State& parent, const LeastSquares& near,
                 double rival = -kInfinity) const;
  std::vector<Change> changes(const LeastSquares& near, const State& from, int direction) const;
  void drop_short_lines(const State& given, double rival);
  bool expand(int lines, int direction, double rival);
  bool expand_near(int lines);
  void climb_among(const std::vector<int>& allowed);
  void walk(int from, int to);
  void reach(int lines);

  const Fitter& fitter_;
  bool thorough_;
  std::map<int, Entry> entries_;
};

/// With more rows than this, the breaks are first found in half as many, and fewer are tried after.
constexpr Index kThoroughRows = 30000;

}  // namespace lineclust::breaks
