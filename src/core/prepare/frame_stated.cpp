// What the user stated about all the lines, in the coordinates of a frame.
#include <stdexcept>

#include "core/prepare/frame.h"

namespace lineclust {

void add_stated(const Table& rows, const Options& options, Frame& frame) {
  if (options.direction.size() > 0) {
    const Vector standard = options.direction.cwiseQuotient(frame.scale);
    frame.direction = frame.metric * Vector(standard / standard.cwiseAbs().maxCoeff());
    frame.direction.normalize();
  }
  frame.shared = options.shared;
  frame.levels = options.levels;
  if (options.random.size() > 0) {
    const RowList slopes = rows_above(options.random, 0);
    frame.effects = 1 + size_of(slopes);
    frame.random_slopes.resize(frame.kept(), size_of(slopes));
    for (Index a = 0; a < size_of(slopes); ++a)
      frame.random_slopes.col(a) = frame.inverse_metric.row(slopes[a]);
  }
  frame.covariate_centre = frame.covariate_scale = Vector(rows.covariates.cols());
  for (Index c = 0; c < rows.covariates.cols(); ++c) {
    const auto values = rows.covariates.col(c);
    const double mean = frame.covariate_centre[c] = values.mean();
    const double spread = Vector(values.array() - mean).stableNorm() / std::sqrt(values.size());
    // A rare level may be missing from these rows.
    frame.covariate_scale[c] = values.maxCoeff() > values.minCoeff() ? spread : 1;
  }
}

Matrix standard_covariates(const Table& table, const Frame& frame) {
  const Index count = frame.covariate_centre.size();
  if (count == 0 || table.size() == 0) return {};
  if (table.covariates.cols() != count)
    throw std::invalid_argument("the fit is damaged at `membership`");
  Matrix standard = Matrix::Ones(table.size(), 1 + count);
  for (Index c = 0; c < count; ++c) {
    standard.col(1 + c) =
        ((table.covariates.col(c).array() - frame.covariate_centre[c]) / frame.covariate_scale[c])
            .min(Frame::kFarthest)
            .max(-Frame::kFarthest);
  }
  return standard;
}

}  // namespace lineclust
