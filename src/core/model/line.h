// A line, which is the whole model of one cluster: a flat, noise about it, and a spread along it.
//
// A linear map takes a point to its positions along the flat and its residuals across. The density
// is that of the positions times that of the residuals. In a regression the positions are the
// predictors, and are given, so that the first factor is left out: see line_type.h.
#pragma once

#include "core/model/line_type.h"
#include "core/model/sums.h"

namespace lineclust {

/// The degrees of freedom of noise with heavy tails.
constexpr double kHeavyTails = 4;

/// A proposal takes a few steps of EM in a plain form, which is quick and moves freely.
enum class Form {
  kBand,     ///< round Student's t across, and no ends
  kEllipse,  ///< Student's t in all directions
  kShaped,   ///< the full model
};

class Line final : public Component {
 public:
  const LineType* type = &flat_type();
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
  Vector aliased;         ///< 1 for each predictor that its members leave undetermined
  /// (used - kept) x (1 + dim): the coordinates that are not kept, from 1 and the positions.
  Matrix lift;
  std::vector<Profile> profiles;  ///< one for each axis of a shaped flat
  double count = 0;  ///< its expected number of rows, which is `mass` unless they come in groups
  int anchors = 0;   ///< how many points would fix the flat: dim + 1, less what constraints fix

  double sigma = 1;      ///< the scale of the noise, where that is least
  double least = 0;      ///< the least sigma that the data can resolve
  bool unbiased = true;  ///< if not, it is the likelihood's best, and is enlarged when reported
  double tails = kHeavyTails;
  double tails_gain = 0;  ///< in log likelihood, over normal noise
  Growth growth;
  Wander wander;
  Matrix effects;  ///< a root of the covariance of a group's random effects; empty for none
  double typical_scale = 1;  ///< of the noise, with its growth and known errors, over sigma
  double rms_growth = 1;     ///< the root mean square of the factor for growth
  RowList unrounded;         ///< the coordinates in which only other lines are rounded
  /// The variance of the noise along each axis, over sigma^2; empty unless its shape was stated.
  Vector noise_along;

  Line() = default;

  /// One that is yet to be fitted.
  Line(const Frame& frame, Index dim);

  std::string kind() const override { return "line"; }
  Index dim() const override { return basis.cols(); }
  Index codim() const { return basis.rows() - dim(); }
  bool has_ends() const { return type->has_ends(); }

  /// How many positions the map gives. Of a regression's, only that of the fitted value matters.
  Index axes() const { return map.cols() - codim(); }

  // All that EM knows of it: its density, its weighted fit, its parameters and its draw.

  Vector log_density(const Rows& rows, const Frame& frame, Placement& placement) const override;
  BoxTree::Test reach(double least_intensity) const override;
  Sums sums(const Rows& rows, const Vector& weights, const Placement& placement,
            const Frame& frame) const {
    return type->sums(*this, rows, weights, placement, frame);
  }

  /// Turns the flat to the best directions for this scatter.
  void aim(const Matrix& scatter, double precision, const Frame& frame);

  /// Moves the flat so that it holds `anchor`, and sets the noise about it.
  void move_to(const Vector& anchor, const Sums& sums, const Frame& frame);

  /// Takes the full form, and fits all that the sums do not determine.
  void reshape(const Rows& rows, Vector weights, const Frame& frame);

  /// Back to a plain form, with the same flat.
  void simplify(Form plain);

  int parameters() const override;

  /// What it pays for its parameters: about the log of prior over posterior volume.
  double penalty(const Frame& frame) const;

  void draw(Random& random, Vector& point) const override;

  // Its geometry.

  /// Each row's positions, and its residuals from the straight flat.
  Matrix project(const Points& points) const { return mapped_about(centre, points, map); }

  /// It uses the memory of a `spare` one again.
  Placement place(const Rows& rows, const Frame& frame, Placement spare = {}) const;

  /// The squared lengths of the residuals, over the variance of the noise at each and any `more`.
  Vector squared_distances(const Placement& placement, double more = 0) const;

  /// p x codim: gives the residuals from displacements.
  Matrix across() const { return map.rightCols(codim()); }
  Matrix readout() const { return type->readout(*this); }

  /// p x codim: the displacement for one unit of each residual.
  Matrix noise_directions() const;

  /// The point at this position along the first axis.
  Vector point_at(double position) const;

  double length() const { return type->length(*this); }
  double blur() const { return sigma * typical_scale; }

  /// The log of the factor by which round noise would have to be larger than its own.
  double flatness() const;

  // What is reported and saved: line_report.cpp.

  /// The standard deviation of its points about the straight flat.
  double total_sigma() const;

  Outline outline(const Frame& wide) const override;
  Band band(Matrix points, const Frame& wide) const override;
  Deviations deviations(const Rows& rows, const Vector&, const Frame& frame) const override {
    return type->deviations(*this, rows, frame);
  }
  void archive(Archive& archive, Index p) override;
};

}  // namespace lineclust
