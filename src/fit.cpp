// Glue for lineclust().
#include "core/fit.h"

#include "core/score/fitted_score.h"
#include "records.h"

using namespace lineclust;
using Rcpp::Named;

namespace {

Rcpp::List criterion_to_r(const std::vector<CriterionRow>& rows) {
  Rcpp::IntegerVector k;
  Rcpp::NumericVector log_likelihood, score, probability;
  for (const CriterionRow& row : rows) {
    k.push_back(row.k);
    log_likelihood.push_back(row.log_likelihood);
    score.push_back(row.score);
    probability.push_back(row.probability);
  }
  return Rcpp::List::create(Named("k") = k, Named("log_likelihood") = log_likelihood,
                            Named("score") = score, Named("probability") = probability);
}

}  // namespace

// `progress` is NULL or a function of the points in use and the lines so far. `weights`
// are those of the score, or none for the fitted ones.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_lineclust(Rcpp::List rows, Rcpp::List options, Rcpp::NumericVector weights,
                         int threads, Rcpp::Nullable<Rcpp::Function> progress) {
  const Options settings = options_from_r(options);
  const Table table = table_from_r(rows, settings.family);
  const Random random = [&] {
    if (table.size() <= kSearchRows) return Random(0);
    const Rcpp::RNGScope scope;
    return random_from_r();
  }();
  const Progress report = [&](Index points, int lines) {
    if (progress.isNotNull()) Rcpp::Function(progress.get())(static_cast<double>(points), lines);
  };
  const Vector own_weights = view(weights);
  Rcpp::IntegerVector cluster = Rcpp::no_init(table.size());
  Eigen::Map<Labels> labels(cluster.begin(), cluster.size());
  const Executor executor = interruptible(threads);
  const Fit fit =
      settings.family.size() > 0
          ? fit_family(table, settings, random, executor, report, labels)
          : fit_lines(table, settings, FittedScore(own_weights), random, executor, report, labels);
  return Rcpp::List::create(
      Named("cluster") = cluster, Named("core") = record_to_r(save(fit.model)),
      Named("order") = Rcpp::IntegerVector(fit.columns.begin(), fit.columns.end()) + 1,
      Named("used") = static_cast<int>(fit.model.frame->used()),
      Named("criterion") = criterion_to_r(fit.criterion),
      Named("searched") = static_cast<int>(fit.searched), Named("natural_k") = fit.natural_k,
      Named("outliers") = fit.has_outliers);
}
