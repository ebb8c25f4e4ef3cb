#include "core/breaks/fitter.h"

namespace lineclust::breaks {
namespace {

/// A step that loses is halved at most this often.
constexpr int kMostHalvings = 12;

/// Between two curves with the same breaks.
Curve halfway(Curve curve, const Curve& other) {
  for (Index line = 0; line < curve.lines(); ++line) {
    Piece& piece = curve.pieces[line];
    piece.level = (piece.level + other.pieces[line].level) / 2;
    piece.slope = (piece.slope + other.pieces[line].slope) / 2;
  }
  curve.coefficients = (curve.coefficients + other.coefficients) / 2;
  return curve;
}

/// Between two sets of breaks; empty if a line would have too few sites.
Breaks halfway(Breaks breaks, const Breaks& other, const Vector& at, Index least) {
  Index before = 0;
  for (std::size_t j = 0; j < breaks.size(); ++j) {
    const double middle = (breaks[j].at + other[j].at) / 2;
    const auto [low, high] = std::minmax(breaks[j].cut, other[j].cut);
    const Index cut = std::lower_bound(at.data() + low, at.data() + high, middle) - at.data();
    if (cut - std::exchange(before, cut) < least) return {};
    breaks[j] = {cut, middle};
  }
  return breaks;
}

}  // namespace

Fitter::Fitter(const Series& series, const Request& request, Form form, const Watch& watch)
    : series_(series),
      family_(request.family),
      form_(std::move(form)),
      watch_(watch),
      noise_fitter_(series, request) {
  const Rows& rows = series.rows;
  if (!family_.is_linear())
    log_constant_ = rows.weights.dot(family_.log_constant(rows.response, rows.trials));
}

double Fitter::parameters(Index lines) const {
  Index slopes = 0;
  for (Index line = 0; line < lines; ++line) slopes += std::isnan(form_.slope(line));
  return (form_.joined ? 1 : lines) + slopes + series_.terms() + lines - 1;
}

/// BIC's, except that a break's place counts for more than one parameter: it is the best of many,
/// and of more that differ if the lines may jump. The order of the breaks is given, so each has
/// less room than the one before.
double Fitter::price(Index lines) const {
  constexpr double kPlaceJoined = 1.5, kPlaceJump = 2;
  // Keeps the price of a parameter above what chance gains in a handful of rows.
  constexpr double kSmallSample = 20, kMostUsed = 0.99;
  const double count = parameters(lines), n = series_.total;
  double sum = (count - (lines - 1)) * parameter_penalty(n + kSmallSample);
  for (Index j = 1; j < lines; ++j)
    sum += (form_.joined ? kPlaceJoined : kPlaceJump) * parameter_penalty(n / j + kSmallSample);
  // Each parameter shrinks the estimated noise, which makes the next one seem to gain more.
  const double used = std::min(count / std::max(n - 1, 1.0), kMostUsed);
  const double shrinkage = family_.has_dispersion() ? -std::log1p(-used) / used : 1;
  return shrinkage * sum;
}

/// Near the mean of each row and its neighbours. Scoring is biased from single small counts.
Vector Fitter::smoothed_predictor() const {
  constexpr Index kReach = 4;
  const Rows& rows = series_.rows;
  const Index n = series_.size();
  const Vector weights =
      rows.trials.size() > 0 ? rows.weights.cwiseProduct(rows.trials) : rows.weights;
  Vector mean(n), trials(n);
  for (Index i = 0; i < n; ++i) {
    const Index first = std::max<Index>(i - kReach, 0), size = std::min(i + kReach + 1, n) - first;
    trials[i] = weights.segment(first, size).sum() + kTiny;
    mean[i] = weights.segment(first, size).dot(rows.response.segment(first, size)) / trials[i];
    // A row far above its neighbours would throw the first step much too far.
    if (family_.kind() == Family::Kind::kPoisson) mean[i] = std::max(mean[i], rows.response[i] / 3);
  }
  return family_.start(mean, trials);
}

State Fitter::first_guess() const {
  return {{}, noise_fitter_.first_guess(), family_.is_linear() ? Vector() : smoothed_predictor()};
}

LeastSquares Fitter::problem(const Vector& predictor, const Noise& noise) const {
  // Of the mean weight. Rows whose mean is at the edge of its range must still hold their line.
  constexpr double kLeastWeight = 1e-12;
  const Rows& rows = series_.rows;
  if (family_.is_linear()) return {series_, form_, rows.response, rows.weights, noise};
  const Family::Working working = family_.working(rows.response, rows.trials, predictor);
  const Vector weights = working.weights.cwiseMax(kLeastWeight * working.weights.mean());
  const Vector steps = working.residuals.cwiseProduct(working.weights).cwiseQuotient(weights);
  return {series_, form_, predictor - rows.offset + steps, weights.cwiseProduct(rows.weights),
          noise};
}

State Fitter::assess(Curve curve, const Noise& old) const {
  constexpr double kLeastRelativeVariance = 1e-20;
  report(curve.lines());
  const Rows& rows = series_.rows;
  State state{std::move(curve), {}, {}};
  Vector predictor = predictor_of(series_, state.curve);
  Noise& noise = state.noise;
  if (family_.is_linear()) {
    noise = noise_fitter_.refit(rows.response - predictor, old, parameters(state.lines()));
  } else {
    noise = old;
    double kernel = rows.weights.dot(family_.log_kernel(rows.response, rows.trials, predictor));
    if (family_.has_dispersion()) {
      const double least = kLeastRelativeVariance * rows.response.cwiseAbs2().mean() + kTiny;
      noise.scale = std::sqrt(std::max(-2 * kernel / series_.total, least));
      kernel = kernel / square(noise.scale) - series_.total * std::log(noise.scale);
    }
    noise.log_likelihood = kernel + log_constant_;
    state.predictor = std::move(predictor);
  }
  const double score = noise.log_likelihood - noise.price - price(state.lines());
  if (!std::isnan(score)) state.score = score;
  return state;
}

State Fitter::fit_by_scoring(const Breaks& breaks, const State& parent,
                             const LeastSquares& near) const {
  constexpr int kMostSteps = 30;
  constexpr double kTolerance = 1e-7;
  // After so great a loss the parent may have been no guide, and a fresh start is tried too.
  constexpr double kGreatLoss = 50;
  State state = assess(near.solve(breaks), parent.noise);
  if (state.score < parent.score - kGreatLoss) {
    State fresh = assess(problem(first_guess()).solve(breaks), parent.noise);
    if (fresh.score > state.score) state = std::move(fresh);
  }
  for (int step = 0; step < kMostSteps; ++step) {
    State next = assess(problem(state).solve(breaks), state.noise);
    for (int halving = 0; halving < kMostHalvings && next.score < state.score - kTolerance;
         ++halving)
      next = assess(halfway(next.curve, state.curve), state.noise);
    const double gain = next.score - state.score;
    if (gain > 0) state = std::move(next);
    if (!(gain > kTolerance)) break;
  }
  return state;
}

State Fitter::fit(const Breaks& breaks, const State& parent, const LeastSquares& near) const {
  if (!family_.is_linear()) return fit_by_scoring(breaks, parent, near);
  return assess(near.solve(breaks), parent.noise);
}

Vector Fitter::handover(const Curve& curve, const Noise& noise, const Vector& rest,
                        Index line) const {
  const Rows& rows = series_.rows;
  const Index begin = curve.first_site(line, series_.sites());
  const Index end = curve.first_site(line + 2, series_.sites());
  const Index first = series_.starts[begin], size = series_.starts[end] - first;
  const auto kernel = [&](const Piece& piece) -> Vector {
    Vector predictor(size);
    for (Index i = 0; i < size; ++i) predictor[i] = rest[first + i] + piece.at(rows.x[first + i]);
    if (family_.is_linear())
      return noise.log_kernel(rows.x.segment(first, size),
                              rows.response.segment(first, size) - predictor);
    const Vector trials =
        rows.trials.size() > 0 ? Vector(rows.trials.segment(first, size)) : Vector();
    return family_.log_kernel(rows.response.segment(first, size), trials, predictor) /
           square(noise.scale);
  };
  const Vector lead = kernel(curve.pieces[line]) - kernel(curve.pieces[line + 1]);
  // Summed outwards from the present cut, since a line may be very wrong far from its own rows.
  const Index cut = curve.breaks[line].cut;
  const auto lead_at = [&](Index site) {
    double sum = 0;
    for (Index i = series_.starts[site]; i < series_.starts[site + 1]; ++i)
      sum += rows.weights[i] * lead[i - first];
    return sum;
  };
  Vector gains = Vector::Zero(end - begin);
  for (Index site = cut + 1; site < end; ++site)
    gains[site - begin] = gains[site - begin - 1] + lead_at(site - 1);
  for (Index site = cut - 1; site >= begin; --site)
    gains[site - begin] = gains[site - begin + 1] - lead_at(site);
  return gains;
}

Breaks Fitter::handed_over(Curve curve, const Noise& noise, const Sites& sites) const {
  const Vector rest = unbroken_part(series_, curve);
  for (Index line = 0; line + 1 < curve.lines(); ++line) {
    const Vector gains = handover(curve, noise, rest, line);
    const Index begin = curve.first_site(line, series_.sites());
    Index best = curve.breaks[line].cut - begin;
    for (Index site = form_.least; site <= gains.size() - form_.least; ++site) {
      if (gains[site] > gains[best]) best = site;
    }
    curve.breaks[line] = sites.break_before(begin + best);
  }
  return curve.breaks;
}

/// Beyond least squares the approximation holds only for small moves. So a move that loses is
/// shortened, or where the lines jump is made by the likelihood itself.
State Fitter::moved(const State& state) const {
  constexpr int kShortenings = 3;
  const LeastSquares near = problem(state);
  Chain chain = near.chain(state.curve);
  // Least squares ends with a sweep of every place.
  chain.sweep(family_.is_linear() ? Places::kSome : Places::kAll);
  Breaks breaks = chain.breaks();
  State next = fit(breaks, state, near);
  if (family_.is_linear() || breaks.empty()) return next;
  if (!form_.joined) {
    State other = fit(handed_over(state.curve, state.noise, near.sites()), state, near);
    return other.score > next.score ? other : next;
  }
  for (int time = 0; time < kShortenings && next.score < state.score; ++time) {
    breaks = halfway(breaks, state.curve.breaks, series_.at, form_.least);
    if (breaks.empty()) break;
    next = fit(breaks, state, near);
  }
  return next;
}

State Fitter::polish(State state, double tolerance, int most_steps, double rival) const {
  constexpr double kLeastShareOfLead = 0.1;
  for (int step = 0; step < most_steps; ++step) {
    State next = moved(state);
    const double gain = next.score - state.score;
    if (gain > 0) state = std::move(next);
    if (!(gain > std::max(tolerance, kLeastShareOfLead * (rival - state.score)))) break;
  }
  return state;
}

State Fitter::finish(State state) const {
  constexpr double kTolerance = 1e-9;
  constexpr int kMostSweeps = 100;
  if (!family_.is_linear()) return state;
  const auto settle_noise = [&] {
    const Vector residuals = series_.rows.response - predictor_of(series_, state.curve);
    state.noise = noise_fitter_.without_outliers(residuals, std::move(state.noise));
  };
  settle_noise();
  const LeastSquares last = problem(state);
  // The sums of many rows are not exact to a fixed tolerance.
  const double tolerance = kTolerance * series_.size();
  state.curve = last.descend(last.solve(state.curve.breaks), Places::kSome, tolerance, kMostSweeps);
  state.curve = last.descend(state.curve, Places::kAll, tolerance, kMostSweeps);
  settle_noise();
  return state;
}

}  // namespace lineclust::breaks
