// Glue for the families of glm().
#include "core/model/family.h"

#include "glue.h"

using namespace lineclust;
using Rcpp::Named;

namespace {

Family family_for_rows(Rcpp::IntegerVector codes, R_xlen_t rows, Rcpp::NumericVector trials) {
  if (codes.size() != 2 || (trials.size() != 0 && trials.size() != rows))
    throw std::invalid_argument("the family does not suit its rows");
  return {codes[0], codes[1]};
}

}  // namespace

// All that a family says of some rows. `trials` may be empty.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_family_rows(Rcpp::IntegerVector codes, Rcpp::NumericVector response,
                           Rcpp::NumericVector trials, Rcpp::NumericVector predictor) {
  const Family family = family_for_rows(codes, response.size(), trials);
  if (predictor.size() != response.size()) throw std::invalid_argument("a row has no predictor");
  const Vector y = view(response), n = view(trials), eta = view(predictor);
  const Vector kernel = family.log_kernel(y, n, eta);
  const Family::Working working = family.working(y, n, eta);
  return Rcpp::List::create(
      Named("mean") = to_r(family.mean(eta)),
      Named("log_density") = to_r(Vector(kernel + family.log_constant(y, n))),
      Named("deviance") = to_r(Vector(2 * (family.saturated_kernel(y, n) - kernel).cwiseMax(0))),
      Named("residuals") = to_r(working.residuals), Named("weights") = to_r(working.weights),
      Named("start") = to_r(family.start(y, n)));
}

// A response for each mean: for the binomial family, the share of successes.
// [[Rcpp::export]]
Rcpp::NumericVector cpp_family_draw(Rcpp::IntegerVector codes, Rcpp::NumericVector mean,
                                    Rcpp::NumericVector trials, double sd) {
  const Family family = family_for_rows(codes, mean.size(), trials);
  Random random = random_from_r();
  Rcpp::NumericVector drawn(mean.size());
  for (R_xlen_t i = 0; i < mean.size(); ++i)
    drawn[i] = family.draw(random, mean[i], trials.size() > 0 ? trials[i] : 1, sd);
  return drawn;
}
