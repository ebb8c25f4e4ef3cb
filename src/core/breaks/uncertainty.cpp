#include "core/breaks/uncertainty.h"

namespace lineclust::breaks {
namespace {

constexpr double kLargestLoss = kProfileStep * kProfileSteps * kProfileStep * kProfileSteps;

/// A gap between sites where a break could be, and the most that the lines then explain.
struct Gap {
  Index cut;
  double explained;
  std::optional<Junction> junction;  ///< only if the lines must meet
  double shift = 0;                  ///< from what the junction explains to `explained`

  double explained_at(double share) const {
    return junction ? junction->explained_joined(share) + shift : explained;
  }
};

/// The noise whose least squares has the right curvature. The fitted one is too small and too
/// little correlated, as the lines took some of it, and weights for heavy tails claim too much.
Noise unbiased_noise(const Fitter& fitter, const State& state) {
  const Series& series = fitter.series();
  const double parameters = fitter.parameters(state.lines());
  Noise noise = state.noise;
  if (fitter.family().has_dispersion()) {
    const double count =
        noise.shared > 0 ? series.sites() : series.total * (1 - noise.outlier_share);
    noise.scale *= std::sqrt(count / std::max(count - parameters, 1.0));
  }
  if (noise.tails < kInfinity) noise.scale *= std::sqrt((noise.tails + 3) / (noise.tails + 1));
  if (noise.serial > 0) {
    const double smooth = parameters - series.terms();
    const double bias = (smooth * (1 + noise.serial) + 2 * noise.serial) / series.sites();
    noise.serial = std::min(noise.serial + bias, most_serial(series.sites()));
  }
  return noise;
}

/// The other breaks are let go: the lines may jump there.
std::vector<Gap> gaps_by_squares(const Chain& loose, Index line, bool joined) {
  std::vector<Gap> gaps;
  double best = -kInfinity;
  loose.scan(line, line + 1, Places::kAll, [&](Index cut, const Junction& junction) {
    if (!joined) {
      gaps.push_back({cut, junction.explained(), {}});
      return;
    }
    const double explained = junction.explained_joined(junction.best_share());
    if (explained > best + kLargestLoss) gaps.clear();
    best = std::max(best, explained);
    if (explained > best - kLargestLoss) gaps.push_back({cut, explained, junction});
  });
  return gaps;
}

/// For each cut the better of the two; both lists ascend.
std::vector<Gap> envelope(const std::vector<Gap>& some, const std::vector<Gap>& others) {
  std::vector<Gap> best;
  auto a = some.begin(), b = others.begin();
  while (a != some.end() || b != others.end()) {
    const Gap& next = b == others.end() || (a != some.end() && a->cut <= b->cut) ? *a++ : *b++;
    if (best.empty() || best.back().cut != next.cut) best.push_back(next);
    if (next.explained > best.back().explained) best.back() = next;
  }
  return best;
}

/// Improves on `gaps` that hold the coefficients, by those that are best with the break elsewhere.
/// The places tried are ever further apart, since the loss grows with the square of the distance.
std::vector<Gap> with_free_coefficients(std::vector<Gap> gaps, const LeastSquares& problem,
                                        const Curve& curve, const Form& loose, Index line) {
  constexpr double kStep = 1.4;
  const Index sites = problem.sites().at.size(), cut = curve.breaks[line].cut;
  const Index low = curve.first_site(line, sites) + loose.least;
  const Index high = curve.first_site(line + 2, sites) - loose.least;
  const double own = problem.squares_before_lines(curve.coefficients);
  Breaks breaks = curve.breaks;
  for (Index reach = 1; reach <= high - low; reach = static_cast<Index>(reach * kStep) + 1) {
    for (const Index other : {cut - reach, cut + reach}) {
      if (other < low || other > high) continue;
      breaks[line] = problem.sites().break_before(other);
      const Curve moved = problem.solve(breaks);
      std::vector<Gap> more =
          gaps_by_squares(problem.chain(moved, loose), line, problem.form().joined);
      const double shift = own - problem.squares_before_lines(moved.coefficients);
      for (Gap& gap : more) {
        gap.shift = shift;
        gap.explained += shift;
      }
      gaps = envelope(gaps, more);
    }
  }
  return gaps;
}

std::vector<Gap> gaps_by_likelihood(const Fitter& fitter, const Curve& curve, const Vector& rest,
                                    Index line, const Noise& noise) {
  const Vector gains = fitter.handover(curve, noise, rest, line);
  const Index begin = curve.first_site(line, fitter.series().sites()), least = fitter.form().least;
  std::vector<Gap> gaps;
  for (Index site = least; site <= gains.size() - least; ++site)
    gaps.push_back({begin + site, 2 * gains[site], {}});
  return gaps;
}

/// The share of a gap, as near its `end` (0 or 1) as can be, at which the lines explain `enough`.
double furthest_share(const Gap& gap, double end, double enough) {
  constexpr int kHalvings = 12;
  if (!gap.junction || gap.explained_at(end) >= enough) return end;
  double inside = gap.junction->best_share();
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = (inside + end) / 2;
    (gap.explained_at(middle) >= enough ? inside : end) = middle;
  }
  return inside;
}

/// The limit at each step of loss, on the side where the `gaps` begin. A break that can reach the
/// last place allowed to it could be anywhere up to the `edge` of its two lines.
Vector limits_of(const std::vector<Gap>& gaps, double end, double last_allowed, double edge) {
  Vector limits = Vector::Constant(kProfileSteps, edge);
  double best = -kInfinity;
  for (const Gap& gap : gaps) best = std::max(best, gap.explained);
  if (!std::isfinite(best)) return limits;
  auto gap = gaps.begin();
  for (Index step = kProfileSteps - 1; step >= 0; --step) {
    const double enough = best - square(step * kProfileStep);
    while (!(gap->explained >= enough)) ++gap;
    const double place = gap->cut - 1 + furthest_share(*gap, end, enough);
    if (place != last_allowed) limits[step] = place;
  }
  return limits;
}

}  // namespace

double place_of(const Break& found, const Vector& at) {
  const double before = at[found.cut - 1];
  return found.cut - 1 + bounded((found.at - before) / (at[found.cut] - before), 0, 1);
}

Uncertainty uncertainty_of(const Fitter& fitter, const State& state) {
  const Series& series = fitter.series();
  const Curve& curve = state.curve;
  const Noise noise = unbiased_noise(fitter, state);
  const LeastSquares problem = fitter.problem(state.predictor, noise);
  Form form = fitter.form();
  const bool joined = std::exchange(form.joined, false);
  const Chain loose = problem.chain(curve, form);
  const Vector rest = unbroken_part(series, curve);

  // A row that changes sides at a jump moves far, and squares say little of other laws there.
  const bool by_squares =
      joined || (fitter.family().is_linear() && (noise.is_normal() || !noise.is_independent()));
  // Refitting the coefficients for every break is slow in many rows, where the information will do.
  constexpr Index kMostWork = 300000;

  const bool frees = by_squares && series.terms() > 0 &&
                     curve.lines() * series.size() * square(series.terms() + 1.0) <= kMostWork;

  const Matrix blank(kProfileSteps, curve.lines() - 1);
  Uncertainty result{problem.information(curve), blank, blank, !frees && series.terms() > 0};
  for (Index line = 0; line + 1 < curve.lines(); ++line) {
    fitter.report(curve.lines());
    std::vector<Gap> gaps = by_squares ? gaps_by_squares(loose, line, joined)
                                       : gaps_by_likelihood(fitter, curve, rest, line, state.noise);
    if (frees) gaps = with_free_coefficients(std::move(gaps), problem, curve, form, line);
    const Index first = curve.first_site(line, series.sites());
    const Index last = curve.first_site(line + 2, series.sites()) - 1;
    const double place = place_of(curve.breaks[line], series.at);
    result.lower.col(line) = limits_of(gaps, 0, first + form.least - 1, first).cwiseMin(place);
    std::reverse(gaps.begin(), gaps.end());
    result.upper.col(line) = limits_of(gaps, 1, last - form.least + 1, last).cwiseMax(place);
  }
  return result;
}

}  // namespace lineclust::breaks
