// A line, which is the whole model of one cluster: a flat, noise about it, and a spread along it.
//
// A linear map takes a point to its positions along the flat and its residuals across. The density
// is that of the positions times that of the residuals. A regression is the case in which the
// positions are the predictors, and are given, so that the first factor is left out. No code
// outside this folder and prepare/ tells the two apart.
#pragma once

#include "core/geometry/flat.h"
#include "core/model/effects.h"
#include "core/model/noise.h"

namespace lineclust {

/// The degrees of freedom of noise with heavy tails.
constexpr double kHeavyTails = 4;

/// A proposal takes a few steps of EM in a plain form, which is quick and moves freely.
enum class Form {
  kBand,     ///< round Student's t across, and no ends
  kEllipse,  ///< Student's t in all directions
  kShaped,   ///< the full model
};

/// What the M step needs from the members of a line. Sums over parts of the rows add up.
struct Sums {
  double count = 0;      ///< of the members' weights
  double robust = 0;     ///< the same, as they count in least squares
  double precision = 0;  ///< the same, each over its variance; it weights `moments`
  Moments moments;
  double misfit = 0;     ///< in an exact frame: their squared residuals from the flat as it was
  Matrix error_scatter;  ///< what known errors add to the scatter; empty for none
  double excess = 0, information = 0;  ///< beside those, their ratio estimates sigma^2
  EffectSums effects;

  void add(const Sums& other);

  /// The weighted sum of products about a point.
  Matrix scatter(const Vector& about) const;
};

/// A term is aliased if the others leave it no more scatter than this.
Vector aliasing_limits(const Matrix& scatter, double precision);

class Line final : public Component {
 public:
  Form form = Form::kEllipse;
  bool clutter = false;  ///< whether its points count as outliers
  /// -1 for an orthogonal fit. Otherwise the coordinate that is exact, or for a hyperplane of
  /// several dimensions the only one that is not.
  int pivot = -1;

  Vector centre;  ///< where the positions are 0
  Matrix basis;   ///< p x dim; orthonormal, or for a regression the identity above the slopes
  /// p x (axes() + codim()). It keeps volumes, and gives residuals of one size in every direction.
  Matrix map;
  Vector middle, spread;  ///< the mean of its points, and their spread along each axis
  Interval extent{};      ///< of its points along the first axis
  Vector aliased;         ///< 1 for each predictor that its members leave undetermined

  double sigma = 1;  ///< the scale of the noise, where that is least
  double tails = kHeavyTails;
  Growth growth;
  Wander wander;
  Matrix effects;  ///< a root of the covariance of a group's random effects; empty for none
  std::vector<Profile> profiles;  ///< one for each axis of a shaped flat

  double count = 0;  ///< its expected number of rows, which is `mass` unless they come in groups
  int anchors = 0;   ///< how many points would fix the flat: dim + 1, less what constraints fix
  double least = 0;  ///< the least sigma that the data can resolve
  double swell =
      1;  ///< the typical scale of the noise, with its growth and known errors, over sigma
  double rms_growth = 1;  ///< the root mean square of the factor for growth
  RowList unrounded;      ///< the coordinates in which only other lines are rounded
  double tails_gain = 0;  ///< in log likelihood, over normal noise

  /// (used - kept) x (1 + dim): the coordinates that are not kept, from 1 and the positions.
  Matrix lift;

  Line() = default;

  /// One that is yet to be fitted.
  Line(const Frame& frame, Index dim);

  std::string kind() const override { return "line"; }
  Index dim() const override { return basis.cols(); }
  Index codim() const { return basis.rows() - dim(); }
  bool has_ends() const { return !regression_; }

  /// How many positions the map gives. Of a regression's, only that of the fitted value matters.
  Index axes() const { return map.cols() - codim(); }

  // The density: line.cpp.

  /// Each row's positions, and its residuals from the straight flat.
  Matrix project(const Points& points) const;
  Placement place(const Rows& rows, const Frame& frame) const;
  Vector log_density(const Rows& rows, const Frame& frame, Placement& placement) const override;
  BoxTree::Test reach(double least_intensity) const override;
  void draw(Random& random, Vector& point) const override;
  int parameters() const override;

  /// What it pays for its parameters: about the log of prior over posterior volume.
  double penalty(const Frame& frame) const;

  // The best line for weighted members: line_fit.cpp and line_shape.cpp.

  /// A `placement` with no rows gives plain least squares.
  Sums sums(const Rows& rows, const Vector& weights, const Placement& placement,
            const Frame& frame) const;

  /// Those of generalised least squares, for groups with random effects.
  Sums sums_with_effects(const Rows& rows, const Vector& weights, const Frame& frame) const;

  /// Turns the flat to the best directions for this scatter, keeping its axes near what they were.
  void aim(Matrix scatter, double precision, const Frame& frame);

  /// Moves the flat so that it holds `anchor`, and sets the noise about it.
  void settle(const Vector& anchor, const Sums& sums, const Frame& frame);

  /// Takes the full form, and fits all that the sums do not determine.
  void reshape(const Rows& rows, Vector weights, const Frame& frame);

  /// Fits the spread anew, to members among which some are far out. It is still described by that
  /// of the others.
  void stretch_to(const Points& points, const Vector& weights, const Frame& frame);

  /// The heaviest stretch of firm members with no gap above the frame's limit, and as far again
  /// beyond each end.
  Interval stretch_without_gap(const Positions& positions, const Frame& frame) const;

  /// Back to a plain form, with the same flat.
  void simplify(Form plain);

  /// Holds the noise to this size in the user's units.
  void limit_noise(double most, const Frame& wide);

  /// The values of `pivot` that are worth a trial.
  std::vector<int> other_pivots(const Frame& frame) const;

  // Its geometry, and what is reported: line_report.cpp.

  /// p x dim: gives all the positions from displacements.
  Matrix readout() const;

  /// p x codim: gives the residuals from displacements.
  Matrix across() const { return map.rightCols(codim()); }

  /// p x codim: the displacement for one unit of each residual.
  Matrix noise_directions() const;

  /// The point at this position along the first axis.
  Vector point_at(double position) const;

  double blur() const { return sigma * swell; }

  /// The log of the factor by which round noise would have to be larger than its own.
  double flatness() const;

  /// The spread of its points along its shortest axis.
  double length() const;

  /// The standard deviation of its points about the straight flat.
  double total_sigma() const;

  Outline outline(const Frame& wide) const override;
  Band band(Matrix points, const Frame& wide) const override;
  Deviations deviations(const Rows& rows, const Vector& weights, const Frame& frame) const override;
  void archive(Archive& archive, Index p) override;

  /// The variance of the rounding in each coordinate, as far as it bounds the noise of members with
  /// these variances.
  Vector rounding(const Vector& variances, const Frame& frame) const;

 private:
  bool regression_ = false;
  bool unbiased_ = true;  ///< whether sigma allows for the points that the flat passes through

  /// The log density of the residuals. It sets the robust weights.
  Vector log_noise(Placement& placement) const;

  /// A wander could undo what a constraint fixes.
  bool may_wander() const { return dim() == 1 && !regression_ && anchors > dim(); }

  /// How much each row counts for the flat of a line that wanders. That follows the curve along its
  /// whole length: it is not the tangent where the points are most crowded or most precise, and a
  /// hook at an end does not tilt it.
  Vector say_in_flat(const Eigen::Ref<const Vector>& positions) const;

  /// The share of the members that is left to estimate the noise.
  double freedom() const;

  /// No detail of the spread along an axis is finer than this.
  double grain(Index axis, const Frame& frame) const;

  void aim_regression(const Matrix& scatter, double precision);
  void shape_spread(Placement& placement, Vector& weights, const Frame& frame, Positions& first);
  void shape_noise(Placement& placement, const Vector& weights, const Positions& first);
  void shape_tails(Placement& placement, const Vector& weights);
};

}  // namespace lineclust
