// A line as a group of pieces.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

/// A line with this many times less noise than another is of a different kind.
constexpr double kFarThinner = 4;

/// The aspect beyond which a group is a mere clump.
constexpr double kVeryRound = 1.5 * kRound;

struct Group {
  std::vector<int> pieces;
  Share share;
  AnyPiece line;  ///< one piece fitted to the points of all
  Sums sums;      ///< of those points, each with the same weight
  bool clutter = false;
  std::size_t joint = 0;  ///< how many of the pieces were on one side of the last join

  double count() const { return sums.count; }
};

using Groups = std::vector<Group>;

/// One group for each piece. A cloud is clutter.
Groups single_groups(const Sample& sample, const State& state);

Group joined(const Sample& sample, const Mixture& mixture, const Group& a, const Group& b);

/// Whether known labels allow two groups to be one line.
bool may_join(const Group& a, const Group& b);

/// A group's line, moved to the least squares flat of some points.
AnyPiece moved_to(const Sums& sums, const Group& group, const Mixture& mixture, const Frame& frame);

/// The mean squared residual, in each direction across a flat, of some points.
double variance_about(const Piece& line, const Sums& sums);

/// The same for all the points.
double variance_about(const Piece& line, const Frame& frame);

/// The squared residuals that one line for both groups adds to their own, in standard coordinates.
double added_residual(const Group& a, const Group& b, const Mixture& mixture, const Frame& frame);

/// The entropy of a normal density like a line's, on the scale of the background's box.
double entropy_of(const Piece& line);

int count_lines(const Groups& groups);

/// The spread of a line's points along it, in standard coordinates.
double length_of(const Piece& line, const Frame& frame);

/// Among many short segments, as in a scan, fragments meet and line up by chance all the time.
enum class Scene { kLines, kSegments };

/// One level of the tree: a density, and its pieces as lines.
struct Cut {
  State state;
  Groups groups;

  int k() const { return count_lines(groups); }
};

/// Refines a mixture whose pieces have these lines, -1 for clutter.
Cut settle(const Problem& problem, Mixture mixture, const std::vector<int>& line_of,
           const Effort& effort);

}  // namespace lineclust
