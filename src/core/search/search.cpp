#include "core/search/search.h"

#include "core/prepare/repeats.h"
#include "core/search/looks.h"
#include "core/search/starts.h"

namespace lineclust {
namespace {

/// The share of the rows in the lines that pass a test.
template <typename Test>
double share_in(const Candidate& candidate, const Sample& sample, const Test& test) {
  double mass = 0;
  for (const auto& own : candidate.lines) mass += test(*own) * own->line.mass;
  return mass / sample.total_draws;
}

/// Plain lines that explain most of the rows need no further starts.
bool is_settled(const Candidate& best, const Sample& sample) {
  return share_in(best, sample,
                  [&](const Priced& own) { return is_plain(own, best.lines.size()); }) > 2.0 / 3;
}

/// Whether all the rows are on plain lines that have been examined.
bool is_finished(const State& best) {
  return best.outlier.sum() < 1 &&
         std::all_of(best.lines.begin(), best.lines.end(), [&](const auto& own) {
           return is_plain(*own, best.lines.size()) && !is_fresh(*own);
         });
}

/// Whether many rows are outliers, or in components that may hide lines.
bool leaves_many(const Candidate& best, const Sample& sample) {
  constexpr double kManyRows = 0.1;
  return best.background.mass / sample.total_draws +
             share_in(best, sample, [](const Priced& own) { return may_hide_lines(own.line); }) >
         kManyRows;
}

/// Whether it has several lines, and few are plain. Those can cover any plot, even one of many
/// small lines, of which a sample shows too few rows each.
bool is_patchwork(const Candidate& best, const Sample& sample) {
  return best.k() > kFirstLines && !is_many(best.k()) && !is_settled(best, sample);
}

/// Whether more rows could show more: a line that is faint, or the parts of one that is small.
bool wants_more_rows(const Candidate& best, const Sample& sample) {
  constexpr double kUnsureRows = 0.05;
  const double small = share_in(best, sample, [](const Priced& own) {
    return own.line.clutter || own.line.count < enough_rows(own.line) / 3;
  });
  return best.background.mass / sample.total_draws + small > kUnsureRows ||
         sample.frame->max_gap < kInfinity;
}

Sample sample_for(const Options& options, const Table& distinct, const Frame& frame) {
  const Index least = std::max(options.k.front(), 2) * (options.dim() + 2);
  return without_repeats(search_sample(distinct, frame), options.dim(), least);
}

/// The search of one sample.
struct Visit {
  const Problem problem;
  bool last;  ///< whether no more rows can follow
  Random& random;
  Ledger& ledger;
  const State empty = empty_state(problem);
  const bool classes = problem.sample.known.size() > 0;

  bool is_done() const { return is_settled(ledger.cheapest(), problem.sample); }

  /// Whether a climb from here might end below the best so far.
  bool is_promising(const Candidate& start) const {
    constexpr double kPromisingPerRow = 0.3;
    const double reach = is_done() ? kLeastGain : kPromisingPerRow * problem.sample.total;
    return start.cost < ledger.cheapest().cost + reach;
  }

  /// Peels, and climbs from there. Says whether it leaves many small lines to a larger sample.
  bool defers_after_peeling(const Candidate& from) {
    std::optional<State> peeled = peel(problem, from, !last, random, ledger);
    if (peeled && !last && is_crowded(*peeled, problem.sample)) return true;
    if (peeled && (!is_done() || is_promising(*peeled)))
      climb(problem, std::move(*peeled), {}, random, ledger);
    return false;
  }

  /// Climbs from up to so many of the cheapest starts, and takes them off the list.
  void climb_from_best(int most, Begun& begun) {
    std::stable_sort(begun.begin(), begun.end(),
                     [](const Candidate& a, const Candidate& b) { return a.cost > b.cost; });
    for (int i = 0; i < most && !begun.empty(); ++i, begun.pop_back()) {
      if ((i > 0 || is_done()) && !is_promising(begun.back())) return;
      climb(problem, settle(problem, begun.back(), 2), {}, random, ledger);
    }
  }

  /// The first sample. Both of these say whether many small lines wait for more rows.
  bool from_starts() {
    Begun begun = first_starts(problem, empty, random, ledger);
    if (defers_after_peeling(classes ? ledger.cheapest() : empty)) return true;
    climb_from_best(1, begun);
    add_larger_starts(problem, empty, is_done(), random, ledger, begun);
    climb_from_best(2, begun);
    return false;
  }

  /// A later sample, from the best candidate of the one `before` and its rivals for k.
  bool from_earlier(const Ledger& before, bool deferred) {
    const int k = before.cheapest().k();
    std::vector<const Candidate*> rivals;
    for (const auto& [other, candidate] : before.best) {
      if (std::abs(other - k) <= !is_many(k)) rivals.push_back(&candidate);
    }
    std::vector<State> states(rivals.size());
    problem.executor.for_each(static_cast<Index>(rivals.size()),
                              [&](Index i, int) { states[i] = carry_over(problem, *rivals[i]); });
    for (const State& state : states) ledger.offer(problem, state);
    State& best = *std::min_element(states.begin(), states.end(),
                                    [](const State& a, const State& b) { return a.cost < b.cost; });
    if (!deferred && is_finished(best)) return false;
    const bool afresh = deferred || is_patchwork(best, problem.sample);
    best.strays_searched = afresh || leaves_many(best, problem.sample);
    if (best.strays_searched && defers_after_peeling(afresh && !classes ? empty : best))
      return true;
    if (is_promising(best)) climb(problem, std::move(best), {}, random, ledger);
    return false;
  }
};

}  // namespace

Found search(const Setup& setup, const Table& table, const Table& rows, const Frame& frame,
             Random& random, const Progress& progress) {
  constexpr Index kGrowth = 5, kMostRows = 200000;
  // The search itself draws from a stream of its own, so that it is the same for the same sample.
  Random own(0);
  Sample whole = sample_for(setup.options, rows, frame);
  // A regression on many terms needs more rows to show anything.
  Index size = std::max(kFirstRows, kFirstRows * setup.options.dim() / 8), drawn = kSearchRows;
  Found found;
  for (bool deferred = false;; size *= kGrowth) {
    const Ledger before = std::exchange(found.ledger, {});
    const bool first = before.best.empty();
    found.sample = 2 * whole.size() > 3 * size ? whole.thinned(size) : whole;
    if (progress) progress(found.sample.size(), first ? 0 : before.cheapest().k());
    const bool all = found.sample.size() == whole.size();
    const bool last = all && drawn >= std::min(table.size(), kMostRows);
    Visit visit{{setup, found.sample}, last, own, found.ledger};
    if (!visit.classes) found.ledger.offer(visit.problem, visit.empty);
    deferred = first ? visit.from_starts() : visit.from_earlier(before, deferred);
    if (first) found.first = found.ledger;
    if (!all) continue;
    if (last || (!deferred && !wants_more_rows(found.ledger.cheapest(), found.sample)))
      return found;
    drawn = 2 * table.size() > 3 * kGrowth * drawn ? kGrowth * drawn : table.size();
    const Table more = distinct_rows(draw_rows(table, std::min(drawn, kMostRows), random));
    whole = sample_for(setup.options, more, frame);
    size = whole.size();
  }
}

}  // namespace lineclust
