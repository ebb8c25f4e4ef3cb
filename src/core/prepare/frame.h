// The coordinates that a fit works in.
#pragma once

#include <memory>

#include "core/prepare/options.h"
#include "core/prepare/table.h"

namespace lineclust {

/// Standard coordinates are the user's, centred and scaled column by column, and turned to their
/// principal axes if they are many. Lines live in the first kept() of them, and the rest are one
/// normal noise for all points. Working coordinates are the kept ones times a `metric` that changes
/// no volume. It gives them an order and signs that depend on the points alone, so the search sees
/// the same numbers however the columns were arranged.
struct Frame {
  /// Wild values are held to this many standard units, so that their squares stay finite.
  static constexpr double kFarthest = 1e30;

  Vector centre, scale;  ///< of every column; those set aside as noise come last
  Matrix axes;           ///< the principal axes of the columns in use; empty if they are not turned
  Vector rest;           ///< the standard deviation of each standard coordinate that is not kept
  Matrix metric, inverse_metric;
  Vector low, high;         ///< the box around all but wild values, in standard coordinates
  bool regression = false;  ///< densities are of the last coordinate, given the others

  double dropped_sigma =
      0;  ///< in a widened frame: the noise in the coordinates that were not kept

  // What the user stated about all the lines. Each is empty or 0 for none.
  Vector direction;      ///< a unit vector in working coordinates, which every flat holds
  Vector shared;         ///< 1 for each term in which regressions are parallel, unless it is all
  Index effects = 0;     ///< how many random effects a group has, of which the first is its level
  Matrix random_slopes;  ///< kept x (effects - 1): gives the others' terms from working points
  Vector family;         ///< as in the Options
  Vector covariate_centre, covariate_scale;

  // The rest serves only to fit lines. It is in working coordinates, and is not saved.
  Vector resolution;            ///< the rounding step of each coordinate
  Vector lattice;               ///< the same, but only if every value keeps to it
  Vector tied;                  ///< 1 for each whose step shows in repeated values, or was given
  Vector heaped;                ///< 1 for each that is heaped on several values
  Matrix covariance;            ///< of all but wild points
  Vector noise;                 ///< the user's noise level in each coordinate; empty for none
  bool relative_noise = false;  ///< whether that holds only up to one factor
  double least_sigma = 0;       ///< a noise level below this is floating-point error
  double max_gap = kInfinity;   ///< in the user's units
  bool least_squares = false;   ///< whether the model is that of lm()
  bool exact = false;           ///< whether it is for the last fit, whose rows are not snapped
  bool levels = false;          ///< whether the predictor says nothing of the rows
  /// If the user gave the noise: the same frame without it, in which to measure the points.
  std::shared_ptr<const Frame> measuring;

  Index kept() const { return metric.rows(); }
  Index used() const { return axes.size() > 0 ? axes.rows() : kept(); }

  bool states_noise() const { return noise.size() > 0 && !relative_noise; }

  Matrix to_standard(const Points& points) const;
  Matrix from_standard(Matrix standard) const;

  /// kept() x used(): the working displacement for one standard deviation of each column.
  Matrix column_map() const;

  /// The length in the user's units of each of some working displacements, one a column.
  Vector user_lengths(const Matrix& displacements) const;

  /// The frame that keeps every column in use, unturned, and has the same first working
  /// coordinates.
  Frame widened() const;

  /// The log density of outliers: even over the box, with heavy tails beyond it.
  Vector box_log_density(const Matrix& standard) const;

  /// Whether a value of a kept coordinate is further from the box than the box is wide.
  bool is_wild(Index coordinate, double value) const;

  /// That density where a value starts to be wild.
  double wild_log_density() const;

  /// The log of the volume, in the user's units, of one standard cell of the modelled columns.
  double log_unit() const;
};

/// The frame for some distinct rows, whose last `idle` columns are set aside.
Frame make_frame(const Table& rows, const Options& options, Index idle);

/// Sets the direction, the shared and random terms, and the scale of the covariates.
void add_stated(const Table& rows, const Options& options, Frame& frame);

/// n x (1 + covariates): a constant, and then the table's in standard units. Empty for none.
Matrix standard_covariates(const Table& table, const Frame& frame);

/// Drops the last bits, in which the same data in other units differ. A search that breaks ties on
/// them would depend on the units.
double snapped(double value);

}  // namespace lineclust
