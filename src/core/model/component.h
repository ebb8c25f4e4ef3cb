// A part of a finished mixture, as those see it who only evaluate it. Line is the one that is
// fitted; the others come from fits that were saved in older formats.
#pragma once

#include <array>

#include "core/model/record.h"
#include "core/prepare/sample.h"

namespace lineclust {

using Interval = std::array<double, 2>;

/// Where some rows lie relative to a line. The E step finds it, and the M step uses it again.
struct Placement {
  Matrix at;         ///< a row for each: its positions along the line, and then its residuals
  Vector squares;    ///< the squared lengths of the residuals
  Vector growth;     ///< the squared factor on the noise; empty for none
  Vector known;      ///< the variance from known errors in each direction across; empty for none
  Vector variances;  ///< the squared scale of the noise in all; empty if it is the same throughout
  Vector robust;     ///< how much each counts in least squares; empty for all 1
  Vector grouped;    ///< what random effects add to the log density; empty for none
};

/// A line as it is reported, in the working coordinates of all the columns in use.
struct Outline {
  Vector middle;   ///< the mean of its points
  Matrix basis;    ///< p x dim: the displacement for one unit of each position
  Matrix readout;  ///< p x dim: gives positions from displacements
  Vector spread;   ///< the standard deviation of each position
  Vector normal;   ///< gives a hyperplane's residual from a displacement; empty for other flats
  Vector aliased;  ///< 1 for each axis whose tilt its points leave open
  /// For each axis: the variance of the noise along it, over that of the positions.
  Vector dilution;
  double sigma = 0;          ///< the scale of the noise
  double blur = 0;           ///< the same with the known errors, at their typical size
  double user_sigma = 0;     ///< the standard deviation of the noise, in the user's units
  double aspect = 0;         ///< noise over spread: near 0 if thin, and near 1 if round
  double roundness = 0;      ///< the same for its widest noise and mean spread; 0 in older formats
  double tails = kInfinity;  ///< the degrees of freedom, if the noise is Student's t
  int anchors = 0;           ///< how many points would fix it
  std::vector<std::string> traits;  ///< how it departs from an even band of normal noise
};

/// What the standard errors need to know of a hyperplane's members.
struct Deviations {
  Vector residuals, sd;  ///< signed residuals, and their scale
  Vector robustness;     ///< how much each row counts in least squares
  /// The information in one row about the position and about the log noise level, for unit noise.
  std::array<double, 2> efficiency{1, 2};
  bool has_level = true;  ///< whether the noise level is a parameter
};

/// For points on a line: where the middle of its noise is, and its standard deviation there.
struct Band {
  Matrix middle;
  Vector sd;
};

class Component {
 public:
  double mass = 0;  ///< its part of the mixture's intensity
  int known = 0;    ///< the class of the labelled rows that it may take, or 0
  Vector odds;      ///< its log odds among the lines, from a row's covariates; empty for none

  virtual ~Component() = default;
  virtual std::string kind() const = 0;
  virtual Index dim() const = 0;
  virtual int parameters() const = 0;

  /// The log density of each row, without the mass.
  virtual Vector log_density(const Rows& rows, const Frame& frame, Placement& placement) const = 0;

  /// Passes every ball that holds a point where the log of mass times density exceeds `least`.
  virtual BoxTree::Test reach(double /*least*/) const {
    return [](const double*, double) { return true; };
  }

  /// Replaces the coordinates that it models, in one working point, by a draw.
  virtual void draw(Random& random, Vector& point) const = 0;

  /// `wide` is the fit's frame, widened.
  virtual Outline outline(const Frame& wide) const = 0;
  virtual Band band(Matrix points, const Frame& wide) const = 0;
  virtual Deviations deviations(const Rows& rows, const Vector& weights,
                                const Frame& frame) const = 0;

  /// Saves or loads it, among `p` coordinates.
  virtual void archive(Archive& archive, Index p) = 0;
};

/// The log of the normalising constant of Student's t with unit scale, in `dims` dimensions. The
/// degrees of freedom are a whole number.
double student_log_constant(double freedom, Index dims);

/// The size in the user's units of noise that is `sigma` in each of the orthogonal `directions`,
/// measured across a flat with this `basis`; or across a hyperplane, if there is a `normal`.
double user_noise(double sigma, const Matrix& directions, const Matrix& basis, const Vector& normal,
                  const Frame& frame);

/// BIC's price for one parameter that `count` points inform.
inline double parameter_penalty(double count) { return std::log1p(count) / 2; }

/// The price of a parameter that a line may do without, and whose best value is searched for.
inline double option_penalty(double count) { return 1 + parameter_penalty(count); }

}  // namespace lineclust
