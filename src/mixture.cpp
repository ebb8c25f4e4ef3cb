// Glue for lineclust() and its predictions.
#include "core/mixture/fit.h"
#include "model_list.h"

using namespace lineclust;
using Rcpp::Named;

namespace {

Options options_from_r(const Rcpp::List& list) {
  Options options;
  options.k = Rcpp::as<std::vector<int>>(list["k"]);
  options.dims = Rcpp::as<std::vector<int>>(list["dim"]);
  const int outliers = Rcpp::LogicalVector(list["outliers"])[0];
  if (outliers != NA_LOGICAL) options.outliers = outliers ? Outliers::kYes : Outliers::kNo;
  options.sigma = view(Rcpp::NumericVector(list["sigma"]));
  options.resolution = view(Rcpp::NumericVector(list["resolution"]));
  options.random_proposals = Rcpp::as<bool>(list["random_proposals"]);
  return options;
}

Rcpp::List criterion_to_r(const std::vector<CriterionRow>& rows) {
  Rcpp::IntegerVector k;
  Rcpp::NumericVector log_likelihood, score;
  Rcpp::LogicalVector sound;
  for (const CriterionRow& row : rows) {
    k.push_back(row.k);
    log_likelihood.push_back(row.log_likelihood);
    score.push_back(row.score);
    sound.push_back(row.sound);
  }
  return Rcpp::List::create(Named("k") = k, Named("log_likelihood") = log_likelihood,
                            Named("score") = score, Named("sound") = sound);
}

}  // namespace

// `progress` is NULL or a function of the points in use and the best k so far.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_lineclust(Rcpp::NumericMatrix x, Rcpp::List options, int threads,
                         Rcpp::Nullable<Rcpp::Function> progress) {
  const Random random = [&] {
    if (x.nrow() <= kSearchRows) return Random(0);
    const Rcpp::RNGScope scope;
    return random_from_r();
  }();
  const Progress report = [&](Index points, int k) {
    if (progress.isNotNull()) Rcpp::Function(progress.get())(static_cast<double>(points), k);
  };
  Rcpp::IntegerVector cluster = Rcpp::no_init(x.nrow());
  const Fit fit = fit_flats(view(x), options_from_r(options), random, interruptible(threads),
                            report, Eigen::Map<Labels>(cluster.begin(), cluster.size()));
  return Rcpp::List::create(
      Named("cluster") = cluster, Named("model") = model_to_r(fit.model),
      Named("criterion") = criterion_to_r(fit.criterion),
      Named("idle") = Rcpp::IntegerVector(fit.idle.begin(), fit.idle.end()) + 1,
      Named("searched") = static_cast<int>(fit.searched), Named("outliers") = fit.has_outliers,
      Named("structureless") = fit.structureless);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_predict_cluster(Rcpp::NumericMatrix x, Rcpp::List model, int threads) {
  Rcpp::IntegerVector cluster(x.nrow());
  label(view(x), model_from_r(model, x.ncol()), interruptible(threads),
        Eigen::Map<Labels>(cluster.begin(), cluster.size()));
  return cluster;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_predict_posterior(Rcpp::NumericMatrix x, Rcpp::List model, int threads) {
  const Model fitted = model_from_r(model, x.ncol());
  Rcpp::NumericMatrix probability(x.nrow(), fitted.mixture.k() + 1);
  write_posterior(view(x), fitted, interruptible(threads),
                  Eigen::Map<Matrix>(probability.begin(), probability.nrow(), probability.ncol()));
  return probability;
}

// [[Rcpp::export(rng = false)]]
double cpp_log_likelihood(Rcpp::NumericMatrix x, Rcpp::List model, int threads) {
  return log_likelihood(view(x), model_from_r(model, x.ncol()), interruptible(threads));
}
