// Least squares for lines that follow one another, in time linear in the sites. Each line hears
// from its neighbours what all the lines beyond them cost at their best.
#pragma once

#include "core/breaks/quadratic.h"

namespace lineclust::breaks {

/// A new line starts with the site `cut`. The break is `at` or between that and the site before.
struct Break {
  Index cut = 0;
  double at = 0;
};
using Breaks = std::vector<Break>;

struct Piece {
  double origin = 0, level = 0, slope = 0;

  double at(double x) const { return level + slope * (x - origin); }
};

/// What the lines must be like.
struct Form {
  bool joined = true, levels = false;
  Vector slopes;    ///< one for each line, NaN where it is free; or empty
  Index least = 2;  ///< sites on a line

  double slope(Index line) const {
    if (levels) return 0;
    return slopes.size() > 0 ? slopes[line] : std::numeric_limits<double>::quiet_NaN();
  }
};

/// The weight and link of each site's Term.
struct Sites {
  const Vector& at;
  Vector weights, links;

  /// The break midway between the site `cut` and the one before.
  Break break_before(Index cut) const { return {cut, (at[cut - 1] + at[cut]) / 2}; }
};

/// The lines from `first` to `last` made into two, with the `gain` in the sum of squares.
struct Change {
  Index first = 0, last = 0;
  Break split;
  double gain = -kInfinity;
};

/// Where a break is tried. `kSome` is every place near a present break or an end, and even steps
/// between: a move finds the right region, and the next one the best place in it.
enum class Places { kAll, kSome };

class Chain {
 public:
  Chain(const Sites& sites, Vector values, Form form, Breaks breaks);

  Index lines() const { return static_cast<Index>(breaks_.size()) + 1; }
  const Breaks& breaks() const { return breaks_; }
  std::vector<Piece> pieces() const;
  /// By how much the best lines lower the sum of squares.
  double explained() const;

  /// Nearly the best single break among the sites of some lines, with all other breaks where they
  /// are. It adds a break to one line, moves that between two, and merges those among three.
  Change best_change(Index first, Index last) const;

  /// Moves each break in turn to its best place.
  void sweep(Places places);

  /// Calls visit(cut, junction) for the places where such a break could be, from the left.
  template <typename Visit>
  void scan(Index first, Index last, Places places, const Visit& visit) const {
    list_cuts(first, last, places);
    gather_right(last);
    const double slope = form_.slope(first);
    Index site = first_site(first);
    LineCost left = from_left_[first];
    left.move_to(sites_.at[site]);
    for (std::size_t i = 0; i < cuts_.size(); ++i) {
      const Index cut = cuts_[i];
      for (; site + 1 < cut; ++site) left.extend_right(term(site + 1), sites_.at[site + 1]);
      visit(cut, Junction(left.over_slope(slope), right_[i], term(cut),
                          sites_.at[cut] - sites_.at[cut - 1]));
    }
  }

 private:
  Index first_site(Index line) const {
    return line == 0 ? 0 : line == lines() ? sites_.at.size() : breaks_[line - 1].cut;
  }
  Term term(Index site) const { return {sites_.weights[site], sites_.links[site], values_[site]}; }
  LineCost own_cost(Index line) const;
  LevelCost whole_cost(Index line) const;
  Piece continued(const Piece& before, Index line) const;
  LineCost across(Index from, Index to) const;
  void pass_leftwards();
  void list_cuts(Index first, Index last, Places places) const;
  void gather_right(Index last) const;
  Change best_split(Index first, Index last, Places places) const;

  const Sites& sites_;
  Vector values_;
  Form form_;
  Breaks breaks_;
  /// For each line: the terms of its sites but the first; all terms before those; all after them.
  std::vector<LineCost> own_, from_left_, from_right_;
  /// The places of a scan, and for each the terms after its own.
  mutable RowList cuts_;
  mutable std::vector<LevelCost> right_;
};

}  // namespace lineclust::breaks
