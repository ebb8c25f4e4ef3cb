// Glue for fitting the score: every candidate that the search tries on a labelled case, with its
// terms and its error. See training/README.md.
#include "core/estimate/passes.h"
#include "core/paper/matching.h"
#include "core/score/fitted_score.h"
#include "core/search/choice.h"
#include "core/search/idle_columns.h"
#include "core/search/inside.h"
#include "core/search/moves.h"
#include "core/search/starts.h"
#include "records.h"

using namespace lineclust;
using Rcpp::Named;

namespace {

/// The terms of some lines or pairs, each stored once, and which of them each candidate holds.
template <typename Key>
struct TermStore {
  std::map<Key, int> index;
  std::vector<float> values;
  std::vector<int> held, ends;

  void hold(const Key& key, const std::function<std::optional<Terms>()>& make) {
    auto [entry, is_new] = index.emplace(key, -1);
    if (const auto terms = is_new ? make() : std::nullopt) {
      entry->second =
          static_cast<int>(values.size() / (terms->measures.size() + terms->amounts.size()));
      for (const Vector* part : {&terms->measures, &terms->amounts})
        values.insert(values.end(), part->data(), part->data() + part->size());
    }
    if (entry->second >= 0) held.push_back(entry->second);
  }

  void end_candidate() { ends.push_back(static_cast<int>(held.size())); }

  /// The values are floats, as raw bytes.
  Rcpp::List as_list() const {
    Rcpp::RawVector bytes(values.size() * sizeof(float));
    std::copy_n(reinterpret_cast<const Rbyte*>(values.data()), bytes.size(), bytes.begin());
    return Rcpp::List::create(Named("values") = bytes, Named("held") = held, Named("ends") = ends);
  }
};

double percent_wrong(const Table& table, const Labels& truth, const Model& model,
                     const Executor& executor) {
  Labels labels(table.size());
  label(table, model, executor, labels);
  Counts counts = Counts::Zero(model.k() + 1, truth.maxCoeff() + 1);
  for (Index i = 0; i < labels.size(); ++i) ++counts(labels[i], truth[i]);
  std::vector<std::vector<TableCell>> cells(model.k());
  for (int found = 0; found < model.k(); ++found) {
    for (int line = 0; line + 1 < counts.cols(); ++line) {
      if (const int count = counts(found + 1, line + 1); count > 0)
        cells[found].push_back({line, count});
    }
  }
  const double right = counts(0, 0) + heaviest_matching(cells, truth.maxCoeff(), executor);
  return 100 * (1 - right / table.size());
}

/// The squared sine of the angle by which the largest line rises in the last of the scaled columns.
double rise_of(const Candidate& candidate, const Frame& frame) {
  std::pair<double, double> largest{0, 0};
  for (const auto& own : candidate.lines) {
    const Matrix basis = frame.inverse_metric * own->line.basis;
    if (!own->line.clutter)
      largest = std::max(largest, {own->line.mass, basis.bottomRows(1).squaredNorm()});
  }
  return largest.second;
}

/// The true lines, which the search might never reach while the score is poor.
State true_state(const Problem& problem, const Table& table, const Labels& truth,
                 Candidate candidate) {
  const Sample all = to_sample(table, problem.sample.frame, false);
  candidate.lines.clear();
  if (candidate.constraint.free_point) candidate.constraint.point = Vector();
  const double outliers = (truth.array() == 0).cast<double>().matrix().dot(all.draws);
  candidate.background = outliers > 0 ? Background{outliers, true} : Background();
  for (int j = 1; j <= truth.maxCoeff(); ++j) {
    const RowList rows = rows_above((truth.array() == j).cast<double>(), 0);
    if (rows.empty()) continue;
    candidate.lines.push_back(unpriced(new_line(all, in_full(rows), problem.dim(), Form::kShaped)));
  }
  return carry_over(problem, candidate);
}

/// The `most` cheapest of the candidates on one sample, and the few most nearly right.
Rcpp::List choice_to_r(const Problem& problem, std::vector<Candidate> tried, const Table& table,
                       const Labels& truth, std::size_t most) {
  std::stable_sort(tried.begin(), tried.end(),
                   [](const Candidate& a, const Candidate& b) { return a.cost < b.cost; });
  TermStore<const Priced*> lines;
  TermStore<std::pair<const Priced*, const Priced*>> pairs;
  TermStore<const Candidate*> backgrounds;
  std::vector<double> log_likelihood, error, cost, rise;
  std::vector<int> k;
  std::map<int, std::size_t> seen;
  double least_error = kInfinity;
  for (const Candidate& candidate : tried) {
    if (!cost.empty() && candidate.cost - cost.back() < 0.01) continue;
    const double wrong = percent_wrong(
        table, truth, to_model(candidate.mixture(), problem.sample.frame), problem.executor);
    const int off = std::abs(candidate.k() - truth.maxCoeff());
    const bool rare = ++seen[candidate.k()] <= (off == 0 ? most / 2 : 2) && off <= 2;
    if (k.size() >= most && wrong >= least_error && !rare) continue;
    least_error = std::min(least_error, wrong);
    for (std::size_t a = 0; a < candidate.lines.size(); ++a) {
      const Priced* own = candidate.lines[a].get();
      lines.hold(own, [&] { return own->terms; });
      for (std::size_t b = 0; b < a; ++b) {
        pairs.hold(std::minmax({own, candidate.lines[b].get()}), [&]() -> std::optional<Terms> {
          const auto pair = pair_of(problem, *own, *candidate.lines[b]);
          return pair ? std::optional(pair->terms) : std::nullopt;
        });
      }
    }
    backgrounds.hold(&candidate,
                     [&] { return measure_background(candidate.background, problem.sample); });
    lines.end_candidate();
    pairs.end_candidate();
    backgrounds.end_candidate();
    log_likelihood.push_back(candidate.log_likelihood);
    cost.push_back(candidate.cost);
    error.push_back(wrong);
    rise.push_back(rise_of(candidate, problem.frame()));
    k.push_back(candidate.k());
  }
  return Rcpp::List::create(
      Named("rows") = problem.sample.total, Named("true_k") = truth.maxCoeff(), Named("k") = k,
      Named("error") = error, Named("rise") = rise, Named("cost") = cost,
      Named("log_likelihood") = log_likelihood,
      Named("terms") = Rcpp::List::create(lines.as_list(), pairs.as_list(), backgrounds.as_list()));
}

/// What the probability of each k is made of.
Rcpp::List rivals_to_r(const Found& found) {
  Matrix evidence(found.ledger.best.size(), Evidence::kTerms);
  std::vector<double> k, cost;
  for (const auto& [lines, candidate] : found.ledger.best) {
    evidence.row(static_cast<Index>(k.size())) =
        evidence_of(found.ledger.cheapest(), found.sample, lines).terms();
    k.push_back(lines);
    cost.push_back(candidate.cost);
  }
  return Rcpp::List::create(Named("k") = k, Named("cost") = cost,
                            Named("evidence") = to_r(evidence));
}

}  // namespace

// The `choices` on each sample that the search went through, and the `rivals` for k at its end.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_candidates(Rcpp::List rows, Rcpp::IntegerVector truth, Rcpp::List options,
                          Rcpp::NumericVector weights, int most) {
  constexpr Index kJudgedRows = 600;
  const Table given = table_from_r(rows);
  require(truth.size() == given.size() && Rcpp::min(truth) >= 0, "truth");
  const Options settings = options_from_r(options);
  const FittedScore score(view(weights));
  const Executor executor = interruptible(1);
  const Labels labels = Eigen::Map<const Labels>(truth.begin(), truth.size());

  std::vector<std::pair<Sample, std::vector<Candidate>>> stages;
  const Observer observer = [&](const Problem& problem, const Candidate& candidate) {
    auto stage = std::find_if(stages.begin(), stages.end(), [&](const auto& own) {
      return own.first.size() == problem.sample.size();
    });
    if (stage == stages.end()) stage = stages.insert(stage, {problem.sample, {}});
    stage->second.push_back(candidate);
  };
  const Setup setup{settings, score, executor, lines_inside, &observer};
  Random random(0);
  const Table drawn = distinct_rows(draw_rows(given, kSearchRows, random));
  const Columns columns = choose_columns({settings, score, executor, lines_inside}, drawn);
  const Table table = columns.arrange(given), some = columns.arrange(drawn);
  const Found found = search(setup, table, some, make_frame(some, settings, columns.idle), random);
  Options with_k = settings;
  with_k.k = {labels.maxCoeff()};
  if (with_k.k[0] > 0 && !is_many(with_k.k[0]))
    choose({with_k, score, executor, lines_inside, &observer}, found);

  const RowList judged =
      random.subset(table.size(), table.group.size() > 0 ? table.size() : kJudgedRows);
  Rcpp::List choices;
  for (auto& [sample, tried] : stages) {
    const Problem problem{setup, sample};
    Ledger from_truth;
    climb(problem, true_state(problem, table, labels, tried[0]), {}, random, from_truth);
    choices.push_back(
        choice_to_r(problem, tried, table.part(judged), select(labels, judged), most));
  }
  return Rcpp::List::create(Named("choices") = choices, Named("rivals") = rivals_to_r(found));
}

// The names of the score's inputs and of the parts of the search, and the shipped weights.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_score_parts() {
  Rcpp::List inputs;
  for (const Layout& layout : layouts()) {
    inputs[layout.name] =
        Rcpp::List::create(Named("measures") = layout.measures, Named("amounts") = layout.amounts);
  }
  const Shipped shipped = shipped_weights();
  return Rcpp::List::create(Named("inputs") = inputs, Named("hash") = hash_of_layouts(),
                            Named("starts") = names_of_starts(), Named("moves") = names_of_moves(),
                            Named("weights") = to_r(shipped.weights),
                            Named("fitted_to") = Rcpp::CharacterVector::create(
                                Named("measures") = shipped.measures,
                                Named("cases") = shipped.cases, Named("recipe") = shipped.recipe));
}
