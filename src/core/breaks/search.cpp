#include "core/breaks/search.h"

namespace lineclust::breaks {
namespace {

/// In the score. A smaller gain ends a polish, and does not call for trying the neighbours again.
constexpr double kSmallGain = 0.02;
constexpr int kPolishSteps = 10;
/// A state that is behind by less than the first is tried harder, and one that is behind by more
/// than the second is not built on.
constexpr double kNearLead = 6, kHopelessLead = 30;

}  // namespace

Search::Search(const Fitter& fitter)
    : fitter_(fitter), thorough_(fitter.series().size() <= kThoroughRows) {}

int Search::most_lines() const {
  return static_cast<int>(std::max<Index>(fitter_.series().sites() / fitter_.form().least, 1));
}

std::vector<int> Search::tried() const {
  std::vector<int> numbers;
  numbers.reserve(entries_.size());
  for (const auto& entry : entries_) numbers.push_back(entry.first);
  return numbers;
}

int Search::best(const std::vector<int>& allowed) const {
  int found = 0;
  for (const auto& [lines, entry] : entries_) {
    if (!allowed.empty() && !std::binary_search(allowed.begin(), allowed.end(), lines)) continue;
    // Lines that leave next to no freedom fit anything exactly.
    const bool saturated = fitter_.parameters(lines) + 2 > fitter_.series().total;
    if (found == 0 || (!saturated && entry.state.score > state(found).score)) found = lines;
  }
  return found;
}

void Search::offer(State state) {
  const auto [place, is_new] = entries_.try_emplace(state.lines());
  Entry& entry = place->second;
  const double gain = state.score - entry.state.score;
  if (gain > 10 * kSmallGain) entry.tried_more = entry.tried_fewer = false;
  if (is_new || gain > 0) entry.state = std::move(state);
}

State Search::polished(const Breaks& breaks, const State& parent, const LeastSquares& near,
                       double rival) const {
  return fitter_.polish(fitter_.fit(breaks, parent, near), kSmallGain, kPolishSteps, rival);
}

void Search::start_from_grid() {
  constexpr int kStepsOnTheWay = 2;
  State current = fitter_.first_guess();
  Breaks breaks = merged_from_grid(fitter_, fitter_.problem(current));
  current = polished(breaks, current, fitter_.problem(current));
  offer(current);
  while (current.lines() > 1) {
    const LeastSquares near = fitter_.problem(current);
    const std::vector<Change> ranked = removals(near, current.curve);
    if (ranked.empty()) break;
    // Breaks that do not pay go before any that do.
    const double price = 2 * (fitter_.price(current.lines()) - fitter_.price(current.lines() - 1));
    breaks = changed(current.curve.breaks, ranked, std::max(current.lines() / 4, 1),
                     ranked[0].gain > -price ? -price : -kInfinity);
    const double rival = state(best()).score;
    const int steps = current.score < rival - kHopelessLead ? 0 : kStepsOnTheWay;
    current = fitter_.polish(fitter_.fit(breaks, current, near), kSmallGain,
                             breaks.empty() ? kStepsOnTheWay : steps, rival);
    offer(current);
  }
}

void Search::start_from(const Breaks& breaks) {
  if (static_cast<int>(breaks.size()) >= most_lines()) return;
  const Vector& at = fitter_.series().at;
  RowList cuts;
  for (const Break& each : breaks)
    cuts.push_back(std::lower_bound(at.data(), at.data() + at.size(), each.at) - at.data());
  const State guess = fitter_.first_guess();
  const LeastSquares near = fitter_.problem(guess);
  offer(polished(spaced_breaks(cuts, near), guess, near));
}

void Search::start_evenly(int lines) {
  const State guess = fitter_.first_guess();
  const LeastSquares near = fitter_.problem(guess);
  offer(polished(even_breaks(lines, near), guess, near));
}

std::vector<Change> Search::changes(const LeastSquares& near, const State& from,
                                    int direction) const {
  return direction > 0 ? additions(near.chain(from.curve)) : removals(near, from.curve);
}

/// A line of a few rows may be a cluster of spikes. While those are trusted, its breaks seem the
/// last that could go.
void Search::drop_short_lines(const State& given, double rival) {
  constexpr Index kShort = 6;
  const Series& series = fitter_.series();
  std::vector<std::pair<Index, Index>> stretches;
  for (Index line = 0; line < given.lines(); ++line) {
    const Index first = given.curve.first_site(line, series.sites());
    const Index end = given.curve.first_site(line + 1, series.sites());
    if (series.starts[end] - series.starts[first] <= kShort) stretches.emplace_back(first, end);
  }
  if (stretches.empty() || stretches.size() > given.curve.breaks.size()) return;
  State from = given;
  for (const auto& [first, end] : stretches) {
    if (!fitter_.noise_fitter().distrust(first, end, from.noise)) return;
  }
  const LeastSquares near = fitter_.problem(from);
  // A pulse has two breaks, and one alone may do more harm than both.
  for (int dropped = 0; dropped < 2 && from.lines() > 1; ++dropped) {
    from.curve = near.solve(changed(from.curve.breaks, removals(near, from.curve), 1, -kInfinity));
    offer(polished(from.curve.breaks, from, near, rival));
  }
}

/// Tries one line more or fewer, and all such changes that seem to pay at once. False if that was
/// done before.
bool Search::expand(int lines, int direction, double rival) {
  if (!has(lines) || lines + direction < 1) return false;
  Entry& entry = entries_.at(lines);
  if (std::exchange(direction > 0 ? entry.tried_more : entry.tried_fewer, true)) return false;
  const State& from = entry.state;
  const LeastSquares near = fitter_.problem(from);
  const std::vector<Change> ranked = changes(near, from, direction);
  const std::size_t tries = std::min<std::size_t>(thorough_ ? 2 : 1, ranked.size());
  for (std::size_t i = 0; i < tries; ++i) {
    offer(polished(changed(from.curve.breaks, {ranked[i]}, 1, -kInfinity), from, near, rival));
    if (state(lines + direction).score < rival - kNearLead) break;
  }

  const double price = 2 * (fitter_.price(lines + direction) - fitter_.price(lines));
  const Breaks all = changed(from.curve.breaks, ranked, lines, price);
  if (std::abs(static_cast<int>(all.size()) + 1 - lines) > 1)
    offer(polished(all, from, near, rival));
  if (direction < 0) drop_short_lines(from, rival);
  return true;
}

/// One step that is still open, the nearest first. Steps back towards `lines` exchange a break.
bool Search::expand_near(int lines) {
  const double rival = state(lines).score;
  if (expand(lines, -1, rival) || expand(lines, 1, rival)) return true;
  if (!thorough_) return false;
  for (const auto& [step, direction] :
       {std::pair(-1, 1), {-1, -1}, {1, -1}, {1, 1}, {-2, 1}, {2, -1}}) {
    const double lead = std::abs(step) == 1 ? kHopelessLead : kNearLead;
    if (has(lines + step) && state(lines + step).score > rival - lead &&
        expand(lines + step, direction, rival))
      return true;
  }
  return false;
}

void Search::climb_among(const std::vector<int>& allowed) {
  constexpr int kMostExpansions = 200;
  for (int step = 0; step < kMostExpansions && expand_near(best(allowed)); ++step) {
    // Each state is as large as the data, so those that are left far behind are forgotten.
    constexpr int kNear = 3;
    const int own = best(allowed), natural = best();
    for (const int lines : thorough_ ? std::vector<int>() : tried()) {
      if (std::min(std::abs(lines - own), std::abs(lines - natural)) > kNear) entries_.erase(lines);
    }
  }
}

void Search::walk(int from, int to) {
  State current = state(from);
  while (current.lines() != to) {
    const LeastSquares near = fitter_.problem(current);
    const std::vector<Change> ranked = changes(near, current, to - current.lines());
    if (ranked.empty()) return;
    const int most = std::min(std::abs(to - current.lines()), std::max(current.lines() / 4, 1));
    current = polished(changed(current.curve.breaks, ranked, most, -kInfinity), current, near);
  }
  offer(std::move(current));
}

void Search::reach(int lines) {
  if (lines > most_lines()) return;
  if (!has(lines)) {
    const auto above = entries_.upper_bound(lines);
    const int below = above == entries_.begin() ? 0 : std::prev(above)->first;
    if (above != entries_.end()) walk(above->first, lines);
    if (below > 0) walk(below, lines);
  }
  if (thorough_ || !has(lines)) start_evenly(lines);
}

void Search::climb(const std::vector<int>& allowed) {
  if (entries_.empty()) start_evenly(1);
  climb_among({});
  const int natural = best();
  const auto above = std::lower_bound(allowed.begin(), allowed.end(), natural);
  if (above != allowed.end() && *above == natural) return;
  if (above != allowed.end()) reach(*above);
  if (above != allowed.begin()) reach(*(above - 1));
  climb_among(allowed);
}

void Search::perfect(int lines, bool stated) {
  constexpr int kMostSteps = 50;
  // The trials, and the rows in all of them together.
  const Index most_trials = stated ? 150 : 15, budget = stated ? 60000 : 4000;
  // Least squares converges further when it is finished.
  const double tolerance = thorough_ && !fitter_.family().is_linear() ? 1e-7 : 1e-3;
  if (const Index trials = std::min(most_trials, budget / fitter_.series().size()); trials > 0) {
    const State from = state(lines);
    const LeastSquares near = fitter_.problem(from);
    offer(
        polished(shaken(fitter_, near, near.solve(from.curve.breaks), trials).breaks, from, near));
  }
  offer(fitter_.polish(state(lines), tolerance, kMostSteps));
}

}  // namespace lineclust::breaks
