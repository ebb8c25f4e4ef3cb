// What the rows of a line show of it. The measures are made of these, and the search reads them
// too.
#pragma once

#include "core/estimate/em.h"

namespace lineclust {

/// The shape of some values.
struct Shape {
  double skewness = 0;    ///< its size
  double peakedness = 0;  ///< the log of kurtosis less squared skewness: log(3) if they are normal
};

struct Footprint {
  Sums sums;               ///< of its members, as they count in least squares
  Vector from, to;         ///< the ends of its first axis
  double reach = 0;        ///< its whole length
  double straight = 0;     ///< the noise about a plain flat through those members
  double log_volume = 0;   ///< of their covariance
  double doubt = 0;        ///< the share of them that others could claim
  double strays = 0;       ///< the share that the background could
  double rows_a_draw = 1;  ///< the size of its groups

  // Along its first axis.
  Shape along;
  double sd = 0, extent = 0, widest_gap = 0;
  double valley = 0;      ///< see valley_depth()
  double regularity = 0;  ///< 1 if the gaps are equal, and about 0.4 if they are random
  double places = 0;      ///< how many its members take, if those within the noise count as one

  // Across it. Residuals that are floating-point error alone count as normal and independent.
  bool exact = false;       ///< whether they are far below the least noise that a line can have
  Shape across;             ///< of the first residual
  double least_peaked = 0;  ///< the least peakedness, and the deepest valley, of the first few
  double layer_valley = 0;
  double roughness = 0;  ///< 1 less the correlation of neighbours' residuals
  double level = 0;      ///< near 1 if they keep to one level of a rounded column
  double heaped = 0;     ///< the same for a column that is heaped on some values
};

/// The line has made this `claim` on the sample, where the background has the chance `outlier`.
Footprint footprint_of(const Line& line, const Claim& claim, const Vector& outlier,
                       const Sample& sample);

/// The noise about a plain flat like this line, through some members.
double straight_noise(const Line& like, const Sums& sums, const Frame& frame);

/// The log determinant of a covariance, and the squared length that it gives to a vector.
Interval volume_and_length(const Matrix& covariance, const Vector& vector, double least);

}  // namespace lineclust
