#include "core/breaks/moves.h"

#include "core/support/rows.h"

namespace lineclust::breaks {
namespace {

std::vector<Change> ranked_changes(const Chain& chain, Index span, Index stride = 1) {
  std::vector<Change> changes;
  for (Index first = 0; first + span <= chain.lines(); first += stride) {
    const Change change = chain.best_change(first, first + span - 1);
    if (change.gain > -kInfinity) changes.push_back(change);
  }
  std::sort(changes.begin(), changes.end(), [](const Change& a, const Change& b) {
    return a.gain > b.gain || (a.gain == b.gain && a.first < b.first);
  });
  return changes;
}

/// In turn: all the cuts are jogged, one is put anywhere, and two are put close together.
RowList disturbed_cuts(const Breaks& breaks, Index sites, Index trial, Random& random) {
  RowList cuts;
  for (const Break& each : breaks) cuts.push_back(each.cut);
  const Index count = size_of(cuts), one = random.below(count);
  const double reach = std::pow(static_cast<double>(sites) / count, random.uniform());
  const auto jog = [&] { return static_cast<Index>(std::round(reach * random.normal())); };
  if (trial % 3 == 0) {
    for (Index& cut : cuts) cut += jog();
    return cuts;
  }
  cuts[one] = random.below(sites);
  if (trial % 3 == 2) {
    const Index other = random.below(count);
    cuts[other] = cuts[one] + jog();
  }
  return cuts;
}

}  // namespace

std::vector<Change> additions(const Chain& chain) { return ranked_changes(chain, 1); }

std::vector<Change> removals(const LeastSquares& problem, const Curve& curve) {
  const Chain chain = problem.chain(curve);
  if (curve.lines() != 2) return ranked_changes(chain, 3);
  // A cut of 0 stands for no break.
  return {{0, 1, {}, problem.chain({{}, {}, curve.coefficients}).explained() - chain.explained()}};
}

Breaks changed(const Breaks& breaks, const std::vector<Change>& changes, Index most, double least) {
  const Index lines = static_cast<Index>(breaks.size()) + 1;
  std::vector<const Change*> of_line(lines, nullptr);
  for (const Change& change : changes) {
    if (most == 0 || change.gain < least) break;
    const auto first = of_line.begin() + change.first, end = of_line.begin() + change.last + 1;
    if (std::count(first, end, nullptr) < end - first) continue;
    std::fill(first, end, &change);
    --most;
  }
  Breaks result;
  for (Index line = 0; line < lines; ++line) {
    if (const Change* change = of_line[line]) {
      if (change->split.cut > 0) result.push_back(change->split);
      line = change->last;
    }
    if (line + 1 < lines) result.push_back(breaks[line]);
  }
  return result;
}

Breaks spaced_breaks(RowList cuts, const LeastSquares& problem) {
  const Index least = problem.form().least, sites = problem.sites().at.size();
  std::sort(cuts.begin(), cuts.end());
  Breaks breaks;
  Index before = 0;
  for (Index j = 0; j < size_of(cuts); ++j) {
    before = std::min(std::max(cuts[j], before + least), sites - least * (size_of(cuts) - j));
    breaks.push_back(problem.sites().break_before(before));
  }
  return breaks;
}

Breaks even_breaks(Index lines, const LeastSquares& problem) {
  RowList cuts = row_range(lines - 1, 1);
  for (Index& cut : cuts) cut = cut * problem.sites().at.size() / lines;
  return spaced_breaks(cuts, problem);
}

Breaks merged_from_grid(const Fitter& fitter, const LeastSquares& problem) {
  // Exact data leave no noise but the rounding of the sums.
  constexpr double kLeastVariance = 1e-12;
  const Series& series = fitter.series();
  // Half of a break's price, since only the noise that is fitted later can judge a close case.
  const double price = fitter.price(2) - fitter.price(1);
  const Index lines = std::max<Index>(series.sites() / (2 * problem.form().least), 1);
  Curve curve = problem.descend(problem.solve(even_breaks(lines, problem)), Places::kSome, 0, 1);
  // While nearly every merge is made, it is enough to try those that share no line, and no sweep is
  // needed, since a merge moves its break too.
  constexpr Index kFewLines = 24, kRare = 5;
  bool hasty = lines > kFewLines;
  while (curve.lines() > 1) {
    fitter.report(curve.lines());
    const double freedom = std::max(series.total - fitter.parameters(curve.lines()), 1.0);
    const double variance =
        fitter.family().has_dispersion() ? problem.sum_of_squares(curve) / freedom : 1;
    const Breaks fewer = changed(
        curve.breaks, hasty ? ranked_changes(problem.chain(curve), 3, 3) : removals(problem, curve),
        curve.lines(), -price * (variance + kLeastVariance));
    const Index merged = static_cast<Index>(curve.breaks.size() - fewer.size());
    if (merged == 0 && !hasty) break;
    curve = problem.solve(fewer);
    hasty = hasty && curve.lines() > kFewLines && kRare * merged > curve.lines();
    if (!hasty) curve = problem.descend(curve, Places::kSome, 0, 1);
  }
  return curve.breaks;
}

Curve shaken(const Fitter& fitter, const LeastSquares& problem, const Curve& curve, Index trials) {
  constexpr double kTolerance = 1e-4;
  constexpr int kMostSweeps = 20;
  const Series& series = fitter.series();
  // Without covariates a full sweep finds the best place for a single break.
  if (curve.lines() < (series.terms() > 0 ? 2 : 3)) return curve;
  Curve best = curve;
  double least = problem.sum_of_squares(best);
  Random random(0);
  for (Index trial = 0; trial < trials; ++trial) {
    fitter.report(curve.lines());
    const RowList cuts = disturbed_cuts(best.breaks, series.sites(), trial, random);
    Curve found = problem.descend(problem.solve(spaced_breaks(cuts, problem)), Places::kSome,
                                  kTolerance, kMostSweeps);
    const double sum = problem.sum_of_squares(found);
    if (sum < least - kTolerance) {
      least = sum;
      best = std::move(found);
    }
  }
  return best;
}

}  // namespace lineclust::breaks
