// One weighted least squares problem for a broken line and its covariates, with the noise held.
#pragma once

#include "core/breaks/chain.h"
#include "core/breaks/series_noise.h"

namespace lineclust::breaks {

struct Curve {
  Breaks breaks;
  std::vector<Piece> pieces;
  Vector coefficients;  ///< of the covariates

  Index lines() const { return static_cast<Index>(breaks.size()) + 1; }
  /// The first site of a line, or for the one after the last the number of `sites`.
  Index first_site(Index line, Index sites) const {
    return line == 0 ? 0 : line == lines() ? sites : breaks[line - 1].cut;
  }
};

/// The offset and the covariates' part of each row's linear predictor.
Vector unbroken_part(const Series& series, const Curve& curve);

/// The whole of it.
Vector predictor_of(const Series& series, const Curve& curve);

/// Its sum of squares is in units of the noise: it is -2 log likelihood, near the noise's own fit.
class LeastSquares {
 public:
  /// `weights` are those of the rows before the `noise` has its say.
  LeastSquares(const Series& series, const Form& form, const Vector& response, Vector weights,
               const Noise& noise);

  const Sites& sites() const { return sites_; }
  const Form& form() const { return form_; }

  /// The best lines and coefficients for these breaks.
  Curve solve(const Breaks& breaks) const;
  double sum_of_squares(const Curve& curve) const;

  /// The same with no lines, of which Chain::explained() is a part.
  double squares_before_lines(const Vector& coefficients) const {
    return weights_.dot(less_coefficients(coefficients).cwiseAbs2());
  }

  /// The problem that is left with the curve's coefficients held.
  Chain chain(const Curve& curve) const { return chain(curve, form_); }
  Chain chain(const Curve& curve, const Form& form) const;

  /// Moves the breaks until a sweep gains less than the `tolerance`.
  Curve descend(Curve curve, Places places, double tolerance, int most_sweeps) const;

  /// Of each line's level at its origin and its slope, and then of the coefficients, with the lines
  /// free to jump. For joined lines that stands for not knowing the breaks (Hinkley, 1969).
  Matrix information(const Curve& curve) const;

 private:
  double design_effect(Index site, const Noise& noise) const;
  Vector filtered(Vector values, const Noise& noise) const;
  Vector site_means(const Vector& values) const;
  Vector less_coefficients(const Vector& coefficients) const;
  Vector less_pieces(Vector values, const Curve& curve) const;
  Vector fit_coefficients(const Breaks& breaks) const;

  const Series& series_;
  const Form& form_;
  Sites sites_;
  /// For each row. The values have lost their serial part.
  Vector weights_, response_;
  std::vector<Vector> covariates_;
};

}  // namespace lineclust::breaks
