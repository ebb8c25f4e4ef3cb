// Fits the lines and their noise for some breaks, moves the breaks, and scores the result.
#pragma once

#include <functional>

#include "core/breaks/least_squares.h"

namespace lineclust::breaks {

struct State {
  Curve curve;
  Noise noise;
  Vector predictor;           ///< of each row
  double score = -kInfinity;  ///< the log likelihood, less the prices of the lines and the noise

  int lines() const { return static_cast<int>(curve.lines()); }
};

/// Is called at every step with the rows in use and the lines so far. It stops the work by
/// throwing.
using Watch = std::function<void(Index, int)>;

class Fitter {
 public:
  Fitter(const Series& series, const Request& request, Form form, const Watch& watch);

  const Series& series() const { return series_; }
  const Family& family() const { return family_; }
  const Form& form() const { return form_; }
  const NoiseFitter& noise_fitter() const { return noise_fitter_; }

  /// The coefficients and the breaks.
  double parameters(Index lines) const;
  double price(Index lines) const;

  /// It has no curve, and serves only as a parent.
  State first_guess() const;

  /// The quadratic approximation to the likelihood at a state.
  LeastSquares problem(const State& state) const { return problem(state.predictor, state.noise); }
  LeastSquares problem(const Vector& predictor, const Noise& noise) const;

  /// The fit for some breaks. `near` is the problem of the `parent`.
  State fit(const Breaks& breaks, const State& parent, const LeastSquares& near) const;

  /// Refits the breaks, the lines and the noise in turn, while that gains the `tolerance`, and
  /// enough to have a hope of catching up with a `rival` score.
  State polish(State state, double tolerance, int most_steps, double rival = -kInfinity) const;

  /// The end of the fit, in which outliers have no say.
  State finish(State state) const;

  /// For each site of two neighbouring lines, the log likelihood less a constant if the second line
  /// began there, with both held. `rest` is the curve's unbroken part. The rows count as
  /// independent.
  Vector handover(const Curve& curve, const Noise& noise, const Vector& rest, Index line) const;

  void report(Index lines) const { watch_(series_.size(), static_cast<int>(lines)); }

 private:
  State assess(Curve curve, const Noise& old) const;
  State fit_by_scoring(const Breaks& breaks, const State& parent, const LeastSquares& near) const;
  State moved(const State& state) const;
  Breaks handed_over(Curve curve, const Noise& noise, const Sites& sites) const;
  Vector smoothed_predictor() const;

  const Series& series_;
  Family family_;
  Form form_;
  const Watch& watch_;
  NoiseFitter noise_fitter_;
  double log_constant_ = 0;
};

}  // namespace lineclust::breaks
