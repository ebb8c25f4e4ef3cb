// The rows in the order of x and in standard units. Rows with the same x make one site.
#pragma once

#include "core/breaks/request.h"

namespace lineclust::breaks {

/// A user's value is centre + scale * the standard one. The response also loses `trend` * x, so
/// that a steep line does not bury its noise in rounding error.
struct Units {
  double x_centre = 0, x_scale = 1, y_centre = 0, y_scale = 1, trend = 0;
  Vector centres, scales;  ///< of the covariates
};

struct Series {
  /// x runs from 0 to 1. The response is changed only for least squares, and then has lost its
  /// offset.
  Rows rows;
  RowList order;   ///< where each row came from
  RowList starts;  ///< the first row of each site, and then the number of rows
  Vector at;       ///< the x of each site
  Units units;
  double total = 0;        ///< of the weights
  double rounding_sd = 0;  ///< of a response that is rounded to a step

  Series(const Rows& given, const Request& request);

  Index size() const { return rows.x.size(); }
  Index sites() const { return at.size(); }
  Index terms() const { return rows.covariates.cols(); }

  /// One row from each of `count` equal stretches, in the same units.
  Series thinned(Index count) const;

 private:
  Series() = default;
  void find_sites();
  void standardise_covariates();
  void standardise_response(bool detrend);
};

/// 1 for each value that stands far from those on either side of it, and 0 for the others.
std::vector<char> find_spikes(const Vector& values);

}  // namespace lineclust::breaks
