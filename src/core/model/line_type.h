// What sets the types of line apart: a flat, a regression and a generalised regression. A Line
// holds the parameters and parts that they share, and leaves the rest to its type. Types have no
// state.
#pragma once

#include <optional>

#include "core/model/effects.h"
#include "core/model/noise.h"

namespace lineclust {

class Line;
struct Sums;

class LineType {
 public:
  virtual ~LineType() = default;

  // Geometry: flat_type.cpp and regression_type.cpp.

  /// Whether the positions along it are modelled. If not they are given, as predictors.
  virtual bool has_ends() const = 0;

  /// Turns it to the best directions for this scatter, keeping its axes near what they were.
  virtual void aim(Line& line, const Matrix& scatter, double precision,
                   const Frame& frame) const = 0;

  /// Turns its axes within the flat to suit its members, and sets its spread along them.
  virtual void shape_spread(Line& line, const Rows& rows, Vector& weights, const Frame& frame,
                            Placement& placement, std::optional<Positions>& first) const = 0;

  /// p x codim: directions that give residuals from displacements.
  virtual Matrix normals(const Line& line) const = 0;

  /// p x dim: gives all the positions from displacements.
  virtual Matrix readout(const Line& line) const = 0;

  /// The displacement for one unit of the first position.
  virtual Vector first_axis(const Line& line) const = 0;

  /// The spread along an axis, of points with this covariance.
  virtual double spread(const Line& line, Index axis, const Matrix& covariance,
                        const Frame& frame) const = 0;

  /// The spread of its points along its shortest axis.
  virtual double length(const Line& line) const = 0;

  /// The variance of the rounding in each coordinate, as far as it bounds the noise of members with
  /// these variances.
  virtual Vector rounding(const Line& line, const Vector& variances, const Frame& frame) const = 0;

  // Noise. Unless a type says otherwise it is normal or has heavy tails, and may grow and wander.

  /// The log density of each row's residuals.
  virtual Vector log_density(const Line& line, const Rows& rows, const Frame& frame,
                             Placement& placement) const;

  /// A `placement` with no rows gives plain least squares.
  virtual Sums sums(const Line& line, const Rows& rows, const Vector& weights,
                    const Placement& placement, const Frame& frame) const;

  /// Sets its size about the flat through `anchor`.
  virtual void fit_noise(Line& line, const Vector& anchor, const Sums& sums,
                         const Frame& frame) const;

  /// Fits what the sums do not determine.
  virtual void shape_noise(Line& line, const Rows& rows, const Vector& weights, const Frame& frame,
                           Placement& placement, const Positions& first) const;

  virtual Deviations deviations(const Line& line, const Rows& rows, const Frame& frame) const;

  /// That of the noise which a draw adds to the flat.
  virtual double drawn_scale(const Line& line) const;

  /// Whether the size of the noise is a parameter.
  virtual bool has_dispersion() const { return true; }
};

const LineType& flat_type();
const LineType& regression_type();

/// For the two codes of a Family.
const LineType& generalised_type(const Vector& family);

}  // namespace lineclust
