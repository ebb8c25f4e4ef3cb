#include "core/breaks/least_squares.h"

#include <array>

#include "core/geometry/symmetric_eigen.h"

namespace lineclust::breaks {

Vector unbroken_part(const Series& series, const Curve& curve) {
  Vector values = series.rows.offset;
  for (Index c = 0; c < series.terms(); ++c)
    values += curve.coefficients[c] * series.rows.covariates.col(c);
  return values;
}

Vector predictor_of(const Series& series, const Curve& curve) {
  Vector values = unbroken_part(series, curve);
  for (Index line = 0, i = 0; line < curve.lines(); ++line) {
    const Index end = series.starts[curve.first_site(line + 1, series.sites())];
    for (const Piece piece = curve.pieces[line]; i < end; ++i)
      values[i] += piece.at(series.rows.x[i]);
  }
  return values;
}

LeastSquares::LeastSquares(const Series& series, const Form& form, const Vector& response,
                           Vector weights, const Noise& noise)
    : series_(series),
      form_(form),
      sites_{series.at, Vector(series.sites()), Vector(series.sites())},
      weights_(std::move(weights)) {
  bool linked = false;
  for (Index site = 0; site < series.sites(); ++site) {
    const double precision =
        (linked ? 1 : 1 - square(noise.serial)) /
        (square(noise.scale * noise.size_at(series.at[site])) * design_effect(site, noise));
    sites_.links[site] = linked ? noise.serial : 0;
    linked = false;
    double sum = 0;
    for (Index i = series.starts[site]; i < series.starts[site + 1]; ++i) {
      weights_[i] *= precision * noise.trust[i];
      sum += weights_[i];
      linked = linked || noise.outliers[i] == 0;
    }
    sites_.weights[site] = sum;
  }
  response_ = filtered(response, noise);
  for (Index c = 0; c < series.terms(); ++c)
    covariates_.push_back(filtered(series.rows.covariates.col(c), noise));
}

/// How many times the variance of a site's mean exceeds that of independent rows.
double LeastSquares::design_effect(Index site, const Noise& noise) const {
  if (noise.shared == 0) return 1;
  const Index first = series_.starts[site];
  return 1 +
         noise.shared * series_.rows.weights.segment(first, series_.starts[site + 1] - first).sum();
}

Vector LeastSquares::filtered(Vector values, const Noise& noise) const {
  if (noise.serial > 0) {
    const Vector means = inlier_means(series_, noise.outliers, values);
    for (Index site = 1; site < series_.sites(); ++site) {
      if (sites_.links[site] == 0) continue;
      for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i)
        values[i] -= sites_.links[site] * means[site - 1];
    }
  }
  if (noise.shared == 0) return values;
  // The weights suit the means of the sites, and differences within a site are better known.
  const Vector means = site_means(values);
  for (Index site = 0; site < series_.sites(); ++site) {
    const double factor = std::sqrt(design_effect(site, noise));
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i)
      values[i] = means[site] + factor * (values[i] - means[site]);
  }
  return values;
}

Vector LeastSquares::site_means(const Vector& values) const {
  if (series_.sites() == series_.size()) return values;
  Vector means(series_.sites());
  for (Index site = 0; site < series_.sites(); ++site) {
    double sum = 0;
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i)
      sum += weights_[i] * values[i];
    means[site] = sum / (sites_.weights[site] + kTiny);
  }
  return means;
}

Vector LeastSquares::less_coefficients(const Vector& coefficients) const {
  Vector values = response_;
  for (Index c = 0; c < series_.terms(); ++c) values -= coefficients[c] * covariates_[c];
  return values;
}

Vector LeastSquares::less_pieces(Vector values, const Curve& curve) const {
  double before = 0;
  for (Index line = 0, site = 0; line < curve.lines(); ++line) {
    for (const Index end = curve.first_site(line + 1, series_.sites()); site < end; ++site) {
      const double here = curve.pieces[line].at(series_.at[site]);
      const double fitted = here - sites_.links[site] * std::exchange(before, here);
      for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i) values[i] -= fitted;
    }
  }
  return values;
}

/// Regresses what the lines leave of the response on what they leave of the covariates.
Vector LeastSquares::fit_coefficients(const Breaks& breaks) const {
  // A covariate of which less than this share is left has no coefficient of its own.
  constexpr double kAliased = 1e-11;
  const Index q = series_.terms();
  if (q == 0) return {};
  Form without_slopes = form_;
  without_slopes.slopes *= 0;
  std::vector<Vector> left;
  Matrix scatter(q + 1, q + 1);
  Vector least(q + 1);
  for (Index c = 0; c <= q; ++c) {
    const Vector& column = c < q ? covariates_[c] : response_;
    const Chain own(sites_, site_means(column), c < q ? without_slopes : form_, breaks);
    left.push_back(less_pieces(column, {breaks, own.pieces(), {}}));
    const Vector weighted = left[c].cwiseProduct(weights_);
    for (Index other = 0; other <= c; ++other) scatter(c, other) = weighted.dot(left[other]);
    least[c] = kAliased * weights_.dot(column.cwiseAbs2());
  }
  const Vector skipped = eliminate(scatter, q, least);
  return coefficients_of(scatter, skipped, q, q);
}

Chain LeastSquares::chain(const Curve& curve, const Form& form) const {
  return {sites_, site_means(less_coefficients(curve.coefficients)), form, curve.breaks};
}

Curve LeastSquares::solve(const Breaks& breaks) const {
  Curve curve{breaks, {}, fit_coefficients(breaks)};
  curve.pieces = chain(curve).pieces();
  return curve;
}

double LeastSquares::sum_of_squares(const Curve& curve) const {
  return weights_.dot(less_pieces(less_coefficients(curve.coefficients), curve).cwiseAbs2());
}

Curve LeastSquares::descend(Curve curve, Places places, double tolerance, int most_sweeps) const {
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    Chain lines = chain(curve);
    const double before = lines.explained();
    lines.sweep(places);
    curve = series_.terms() > 0 ? solve(lines.breaks()) : Curve{lines.breaks(), lines.pieces(), {}};
    if (!(lines.explained() > before + tolerance)) break;
  }
  return curve;
}

Matrix LeastSquares::information(const Curve& curve) const {
  constexpr Index kOfLines = 4;
  const Index q = series_.terms(), shared = 2 * curve.lines();
  Matrix sum = Matrix::Zero(shared + q, shared + q);
  // A row's derivatives in its own line, in that of the site before, and in the coefficients.
  Vector value(kOfLines + q);
  RowList place(kOfLines + q);
  for (Index c = 0; c < q; ++c) place[kOfLines + c] = shared + c;
  for (Index site = 0, line = 0; site < series_.sites(); ++site) {
    const Index earlier = line;
    line += site == curve.first_site(line + 1, series_.sites());
    const double link = sites_.links[site], before = series_.at[std::max<Index>(site - 1, 0)];
    const std::array<Index, kOfLines> places{2 * line, 2 * line + 1, 2 * earlier, 2 * earlier + 1};
    const std::array<double, kOfLines> values{1, series_.at[site] - curve.pieces[line].origin,
                                              -link,
                                              -link * (before - curve.pieces[earlier].origin)};
    std::copy(places.begin(), places.end(), place.begin());
    std::copy(values.begin(), values.end(), value.data());
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i) {
      for (Index c = 0; c < q; ++c) value[kOfLines + c] = covariates_[c][i];
      for (Index a = 0; a < value.size(); ++a) {
        for (Index b = 0; b < value.size(); ++b)
          sum(place[b], place[a]) += weights_[i] * value[a] * value[b];
      }
    }
  }
  return sum;
}

}  // namespace lineclust::breaks
