#include "core/breaks/broken_line.h"

#include <stdexcept>

#include "core/breaks/search.h"
#include "core/breaks/uncertainty.h"

namespace lineclust::breaks {
namespace {

/// With free slopes. A line needs three rows, or it could be one spike; but a stated family and k
/// ask for the maximum of the likelihood, whatever that is.
Form free_form(const Series& series, const Request& request) {
  constexpr double kLeastRows = 3;
  const Index needed = request.levels ? 1 : 2;
  if (needed * request.k.front() > series.sites())
    throw std::invalid_argument("too few values of `along` can be told apart for so many lines");
  Index least = static_cast<Index>(std::ceil(kLeastRows * series.sites() / series.total));
  if (request.plain && request.k.size() == 1) least = needed;
  least = std::clamp(least, needed, series.sites() / request.k.front());
  return {request.joined && !request.levels, request.levels, {}, least};
}

Form with_slopes(Form form, const Vector& slopes, const Units& units) {
  form.slopes = (slopes * units.x_scale / units.y_scale).array() - units.trend;
  return form;
}

/// Many rows start from the breaks of some of them.
void run(Search& search, const Fitter& fitter, const Request& request, const Watch& watch) {
  if (fitter.series().size() <= kThoroughRows) {
    search.start_from_grid();
  } else if (const Series thin = fitter.series().thinned(kThoroughRows / 2);
             thin.sites() >= fitter.form().least) {
    const Fitter thin_fitter(thin, request, fitter.form(), watch);
    Search first(thin_fitter);
    first.start_from_grid();
    first.climb(request.k);
    const int natural = first.best(), allowed = first.best(request.k);
    search.start_from(first.state(natural).curve.breaks);
    if (allowed > 0 && allowed != natural) search.start_from(first.state(allowed).curve.breaks);
  }
  search.climb(request.k);
}

/// The chosen number of lines, the best, their neighbours, and one line.
std::vector<Rival> rivals_of(const Search& search, const State& chosen) {
  constexpr int kNear = 3;
  std::vector<Rival> rivals;
  for (const int lines : search.tried()) {
    const int distance =
        std::min(std::abs(lines - chosen.lines()), std::abs(lines - search.best()));
    const State& state = lines == chosen.lines() ? chosen : search.state(lines);
    // Those that score higher than the best leave too little freedom to be judged.
    const bool judged = &state == &chosen || state.score <= search.state(search.best()).score;
    if (judged && (distance <= kNear || lines == 1))
      rivals.push_back({lines, state.noise.log_likelihood, state.score});
  }
  return rivals;
}

void report_lines(const Units& units, const Curve& curve, BrokenLine& result) {
  const Index k = curve.lines();
  result.origins = result.levels = result.slopes = Vector(k);
  result.units = Vector(2 * k + units.scales.size());
  for (Index line = 0; line < k; ++line) {
    const Piece& piece = curve.pieces[line];
    result.origins[line] = units.x_centre + units.x_scale * piece.origin;
    result.levels[line] =
        units.y_centre + units.y_scale * (piece.level + units.trend * piece.origin);
    result.slopes[line] = (piece.slope + units.trend) * units.y_scale / units.x_scale;
    result.units[2 * line] = units.y_scale;
    result.units[2 * line + 1] = units.y_scale / units.x_scale;
  }
  const Vector per_covariate = units.y_scale * units.scales.cwiseInverse();
  result.units.tail(per_covariate.size()) = per_covariate;
  result.coefficients = curve.coefficients.cwiseProduct(per_covariate);
  result.centres = units.centres;
}

void report_noise(const Fitter& fitter, const Noise& noise, BrokenLine& result) {
  const Series& series = fitter.series();
  const Units& units = series.units;
  result.scale = noise.scale * units.y_scale;
  result.serial = noise.serial;
  result.shared = noise.shared;
  result.sites = series.sites();
  result.tails = noise.tails;
  result.outlier_share = noise.outlier_share;
  result.growth_rate = noise.growth.rate / units.x_scale;
  result.growth_from = units.x_centre + units.x_scale * noise.growth.from;
  result.step_place = units.x_centre + units.x_scale * noise.step.place;
  result.step_before = noise.step.before;
  result.step_after = noise.step.after;
  result.cutoff = std::sqrt(fitter.noise_fitter().cutoff_for_new_rows(noise));
  result.outliers.resize(series.size());
  for (Index i = 0; i < series.size(); ++i) result.outliers[series.order[i]] = noise.outliers[i];
  result.noise_price = noise.price;
  result.noise_parameters = fitter.family().has_dispersion() ? noise.parameters() : 0;

  const double change_of_units = series.total * std::log(units.y_scale);
  result.log_likelihood = noise.log_likelihood - change_of_units;
  for (Rival& rival : result.rivals) {
    rival.log_likelihood -= change_of_units;
    rival.score -= change_of_units;
  }
}

void report_breaks(const Fitter& fitter, const State& state, const Vector& x, BrokenLine& result) {
  const Series& series = fitter.series();
  // From the user's own values, so that a break at a site is exactly there.
  const auto x_at = [&](double place) {
    const Index site = std::min(static_cast<Index>(place), series.sites() - 2);
    const double left = x[series.order[series.starts[site + 1] - 1]];
    const double right = x[series.order[series.starts[site + 1]]];
    return place == site + 1 ? right : left + (place - site) * (right - left);
  };
  result.breaks = Vector(state.lines() - 1);
  for (Index j = 0; j < result.breaks.size(); ++j) {
    const Break& found = state.curve.breaks[j];
    result.breaks[j] = x_at(fitter.form().joined ? place_of(found, series.at) : found.cut - 0.5);
  }
  const Uncertainty uncertainty = uncertainty_of(fitter, state);
  result.information = uncertainty.information;
  result.lower = uncertainty.lower.unaryExpr(x_at);
  result.upper = uncertainty.upper.unaryExpr(x_at);
  result.holds_coefficients = uncertainty.holds_coefficients;
  result.profile_step = kProfileStep;
}

BrokenLine report(const Fitter& fitter, const Search& search, const State& chosen,
                  const Rows& rows) {
  BrokenLine result;
  result.rivals = rivals_of(search, chosen);
  const auto worse = [](const Rival& a, const Rival& b) { return a.score < b.score; };
  result.natural_k = std::max_element(result.rivals.begin(), result.rivals.end(), worse)->k;
  const State last = fitter.finish(chosen);
  if (!std::isfinite(last.noise.log_likelihood))
    throw std::runtime_error("the likelihood is not finite. Rescale the data");
  result.parameters = fitter.parameters(last.lines());
  report_lines(fitter.series().units, last.curve, result);
  report_noise(fitter, last.noise, result);
  report_breaks(fitter, last, rows.x, result);
  return result;
}

}  // namespace

BrokenLine fit_broken_line(const Rows& rows, const Request& request, const Watch& watch) {
  const Series series(rows, request);
  const Fitter fitter(series, request, free_form(series, request), watch);
  Search search(fitter);
  run(search, fitter, request, watch);
  const int k = search.best(request.k);
  if (request.slopes.size() == 0) {
    search.perfect(k, request.k.size() == 1 || k != search.best());
    return report(fitter, search, search.state(k), rows);
  }
  // Stated slopes belong to particular lines, so no break can be added or taken away.
  const Fitter held(series, request, with_slopes(fitter.form(), request.slopes, series.units),
                    watch);
  Search among_held(held);
  among_held.start_from(search.state(k).curve.breaks);
  among_held.start_evenly(k);
  among_held.perfect(k, true);
  return report(held, search, among_held.state(k), rows);
}

}  // namespace lineclust::breaks
