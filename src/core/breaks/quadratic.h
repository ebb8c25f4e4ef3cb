// A sum of squares as a function of one line, and of two lines that meet at a break.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/support/types.h"

namespace lineclust::breaks {

/// One site's term in the sum: weight * (value - f(x) + link * f(x of the site before))^2.
struct Term {
  double weight, link, value;
};

/// A sum of squares at its least over the line's slope, as a function of its level v:
/// precision * v^2 - 2 * linear * v - explained. The best slope is slope - lean * v.
struct LevelCost {
  double precision, linear, explained;
  double slope, lean, slope_variance;

  double level() const { return linear / (precision + kTiny); }
  double slope_at(double v) const { return slope - lean * v; }
};

/// With v the line's level at the `origin` and b its slope, the sum of squares less a constant:
/// vv v^2 + 2 vb v b + bb b^2 - 2 (vy v + by b) - explained.
struct LineCost {
  double origin = 0, vv = 0, vb = 0, bb = 0, vy = 0, by = 0, explained = 0;

  void move_to(double x) {
    const double step = x - origin;
    bb += step * (step * vv - 2 * vb);
    vb -= step * vv;
    by -= step * vy;
    origin = x;
  }

  /// Adds weight * (value - on_level * v - on_slope * b)^2.
  void add(double weight, double on_level, double on_slope, double value) {
    vv += weight * on_level * on_level;
    vb += weight * on_level * on_slope;
    bb += weight * on_slope * on_slope;
    vy += weight * on_level * value;
    by += weight * on_slope * value;
  }

  /// Adds the next site, at x, and moves the origin from the site before to it.
  void extend_right(const Term& term, double x) {
    const double step = x - origin;
    move_to(x);
    add(term.weight, 1 - term.link, term.link * step, term.value);
  }

  /// Adds the site at the origin, and moves the origin to the site before, at x.
  void extend_left(const Term& term, double x) {
    const double step = origin - x;
    move_to(x);
    add(term.weight, 1 - term.link, step, term.value);
  }

  LineCost plus(LineCost other) const {
    other.move_to(origin);
    return {origin,
            vv + other.vv,
            vb + other.vb,
            bb + other.bb,
            vy + other.vy,
            by + other.by,
            explained + other.explained};
  }

  /// `fixed` is the slope, or NaN if that is free.
  LevelCost over_slope(double fixed) const {
    // What rounding error leaves of a precision that should be 0.
    constexpr double kLeastShare = 1e-14;
    if (!std::isnan(fixed))
      return {vv, vy - vb * fixed, explained + fixed * (2 * by - bb * fixed), fixed, 0, 0};
    const double variance = 1 / (bb + kTiny), slope = by * variance, lean = vb * variance;
    return {std::max(vv - vb * lean, kLeastShare * vv),
            vy - vb * slope,
            explained + by * slope,
            slope,
            lean,
            variance};
  }
};

/// The best pair of lines on either side of a gap between sites, if they need not meet. The left
/// one's level is taken at the site before the gap, and the right one's at the site after it, whose
/// `term` involves both.
class Junction {
 public:
  Junction(const LevelCost& left, const LevelCost& right, const Term& term, double width)
      : left_(left), right_(right), width_(width) {
    const double w = term.weight, cross = w * term.link, lagged = cross * term.link;
    const double inverse =
        1 / (left.precision * (right.precision + w) + right.precision * lagged + kTiny);
    left_variance_ = (right.precision + w) * inverse;
    right_variance_ = (left.precision + lagged) * inverse;
    covariance_ = cross * inverse;
    const double on_left = left.linear - cross * term.value;
    const double on_right = right.linear + w * term.value;
    const double left_level = left_variance_ * on_left + covariance_ * on_right;
    const double right_level = covariance_ * on_left + right_variance_ * on_right;
    explained_ = left.explained + right.explained + left_level * on_left + right_level * on_right;
    gap_at_left_ = left_level - right_level + right.slope_at(right_level) * width;
    gap_at_right_ = left_level - right_level + left.slope_at(left_level) * width;
  }

  double explained() const { return explained_; }

  /// The same if the lines must meet at this `share` of the way across the gap.
  double explained_joined(double share) const {
    const double to_left = share * width_, to_right = width_ - to_left;
    const double a = 1 - left_.lean * to_left, b = 1 + right_.lean * to_right;
    const double variance = a * (a * left_variance_ - 2 * b * covariance_) +
                            b * b * right_variance_ + square(to_left) * left_.slope_variance +
                            square(to_right) * right_.slope_variance;
    const double gap = gap_at_left_ + share * (gap_at_right_ - gap_at_left_);
    return explained_ - gap * gap / std::max(variance, kTiny);
  }

  bool lines_cross() const { return gap_at_left_ * gap_at_right_ < 0; }

  /// Where they best meet: where the free lines cross, or else at an end (Hudson, 1966).
  double best_share() const {
    if (lines_cross()) return gap_at_left_ / (gap_at_left_ - gap_at_right_);
    return explained_joined(0) >= explained_joined(1) ? 0 : 1;
  }

 private:
  LevelCost left_, right_;
  double width_, left_variance_, right_variance_, covariance_;
  double explained_, gap_at_left_, gap_at_right_;
};

}  // namespace lineclust::breaks
