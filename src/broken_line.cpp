// Glue for lineclust(along = ).
#include "core/breaks/broken_line.h"

#include "glue.h"

using namespace lineclust;
using Rcpp::Named;

namespace {

breaks::Rows broken_rows_from_r(Rcpp::List rows) {
  const auto column = [&](const char* name) {
    return Vector(view(Rcpp::as<Rcpp::NumericVector>(rows[name])));
  };
  breaks::Rows result{column("x"),       column("response"),
                      column("weights"), column("trials"),
                      column("offset"),  view(Rcpp::as<Rcpp::NumericMatrix>(rows["covariates"]))};
  const Index n = result.x.size();
  if (n == 0 || result.response.size() != n || result.weights.size() != n ||
      result.offset.size() != n || result.covariates.rows() != n ||
      (result.trials.size() != 0 && result.trials.size() != n))
    throw std::invalid_argument("the columns differ in length");
  return result;
}

breaks::Request broken_request_from_r(Rcpp::List options) {
  const Rcpp::IntegerVector codes = options["family"], k = options["k"];
  const Rcpp::LogicalVector outliers = options["outliers"];
  breaks::Request request;
  request.plain = codes.size() == 2;
  if (request.plain) request.family = Family(codes[0], codes[1]);
  if (outliers.size() == 1 && outliers[0] != NA_LOGICAL) request.outliers = outliers[0] != 0;
  request.joined = Rcpp::as<bool>(options["joined"]);
  request.levels = Rcpp::as<bool>(options["levels"]);
  request.slopes = view(Rcpp::as<Rcpp::NumericVector>(options["slopes"]));
  request.k.assign(k.begin(), k.end());
  const Index slopes = request.slopes.size();
  if (k.size() == 0 || k[0] < 1 || (slopes > 0 && (k.size() > 1 || k[0] != slopes)))
    throw std::invalid_argument("the number of lines is not valid");
  return request;
}

Rcpp::List rivals_to_r(const std::vector<breaks::Rival>& rivals) {
  Rcpp::IntegerVector k;
  Rcpp::NumericVector log_likelihood, score;
  for (const breaks::Rival& rival : rivals) {
    k.push_back(rival.k);
    log_likelihood.push_back(rival.log_likelihood);
    score.push_back(rival.score);
  }
  return Rcpp::List::create(Named("k") = k, Named("log_likelihood") = log_likelihood,
                            Named("score") = score);
}

}  // namespace

// `progress` is NULL or a function of the points in use and the lines so far.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_broken_line(Rcpp::List rows, Rcpp::List options,
                           Rcpp::Nullable<Rcpp::Function> progress) {
  const Executor executor = interruptible(1);
  const breaks::BrokenLine fit = breaks::fit_broken_line(
      broken_rows_from_r(rows), broken_request_from_r(options), [&](Index points, int lines) {
        executor.checkpoint();
        if (progress.isNotNull())
          Rcpp::Function(progress.get())(static_cast<double>(points), lines);
      });
  Rcpp::List result;
  const auto put = [&](const char* name, const Rcpp::RObject& value) { result[name] = value; };
  const auto put_number = [&](const char* name, double value) { result[name] = value; };
  put("breaks", to_r(fit.breaks));
  put("origins", to_r(fit.origins));
  put("levels", to_r(fit.levels));
  put("slopes", to_r(fit.slopes));
  put("coefficients", to_r(fit.coefficients));
  put("centres", to_r(fit.centres));
  put("information", to_r(fit.information));
  put("units", to_r(fit.units));
  put("lower", to_r(fit.lower));
  put("upper", to_r(fit.upper));
  put("outliers", Rcpp::LogicalVector(fit.outliers.begin(), fit.outliers.end()));
  put("holds_coefficients", Rcpp::LogicalVector::create(fit.holds_coefficients));
  put("rivals", rivals_to_r(fit.rivals));
  put_number("natural_k", fit.natural_k);
  put_number("profile_step", fit.profile_step);
  put_number("scale", fit.scale);
  put_number("serial", fit.serial);
  put_number("shared", fit.shared);
  put_number("sites", static_cast<double>(fit.sites));
  put_number("tails", fit.tails);
  put_number("outlier_share", fit.outlier_share);
  put_number("growth_rate", fit.growth_rate);
  put_number("growth_from", fit.growth_from);
  put_number("step_place", fit.step_place);
  put_number("step_before", fit.step_before);
  put_number("step_after", fit.step_after);
  put_number("cutoff", fit.cutoff);
  put_number("log_likelihood", fit.log_likelihood);
  put_number("noise_price", fit.noise_price);
  put_number("parameters", fit.parameters);
  put_number("noise_parameters", fit.noise_parameters);
  return result;
}
