// Glue for what a saved model says: all that R knows of it comes through these functions.
#include "core/estimate/information.h"
#include "core/estimate/passes.h"
#include "core/legacy/piece.h"
#include "records.h"

using namespace lineclust;
using Rcpp::Named;

namespace {

Model model_from_r(const Rcpp::List& core) {
  return load(record_from_r(core), legacy::piece_of_kind);
}

struct Evaluation {
  Model model;
  Table table;

  Evaluation(const Rcpp::List& rows, const Rcpp::List& core)
      : model(model_from_r(core)), table(table_from_r(rows, model.frame->family)) {
    require(table.points.cols() == model.frame->centre.size(), "columns");
  }
};

/// 1 for each coordinate that a flat takes as free of noise; empty if there is none.
Vector exact_coordinates(const Line* line) {
  if (line == nullptr || line->pivot < 0) return {};
  const Vector pivot = Vector::Unit(line->basis.rows(), line->pivot);
  return line->dim() == 1 ? pivot : Vector(1 - pivot.array());
}

Rcpp::List line_to_r(const Model& model, const Frame& wide, int j) {
  const Outline line = model.lines[j]->outline(wide);
  double share = 0;
  for (Index c = 0; c < model.line_of.size(); ++c) {
    if (model.line_of[c] == j + 1) share += model.components[c]->mass;
  }
  const auto* own = dynamic_cast<const Line*>(model.lines[j].get());
  return Rcpp::List::create(
      Named("middle") = to_r(line.middle), Named("basis") = to_r(line.basis),
      Named("spread") = to_r(line.spread), Named("sigma") = line.sigma,
      Named("normal") = to_r(line.normal), Named("aliased") = to_r(line.aliased),
      Named("user_sigma") = line.user_sigma, Named("aspect") = line.aspect,
      Named("roundness") = line.roundness > 0 ? line.roundness : line.aspect,
      Named("share") = share, Named("known") = model.lines[j]->known, Named("tails") = line.tails,
      Named("traits") = line.traits, Named("odds") = to_r(model.lines[j]->odds),
      Named("exact") = to_r(exact_coordinates(own)),
      Named("effects") = to_r(own != nullptr ? own->effects : Matrix()));
}

}  // namespace

// Validates a model, and gives its lines in working coordinates.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_describe(Rcpp::List core) {
  const Model model = model_from_r(core);
  const Frame wide = model.frame->widened();
  const Index used = wide.kept();
  Rcpp::List lines(model.k());
  for (int j = 0; j < model.k(); ++j) lines[j] = line_to_r(model, wide, j);
  return Rcpp::List::create(
      Named("centre") = to_r(Vector(wide.centre.head(used))),
      Named("scale") = to_r(Vector(wide.scale.head(used))),
      Named("idle_centre") = to_r(Vector(wide.centre.tail(wide.centre.size() - used))),
      Named("metric") = to_r(wide.metric), Named("inverse_metric") = to_r(wide.inverse_metric),
      Named("low") = to_r(wide.low), Named("high") = to_r(wide.high), Named("lines") = lines,
      Named("point") = to_r(model.constraint.point),
      Named("covariate_centre") = to_r(wide.covariate_centre),
      Named("covariate_scale") = to_r(wide.covariate_scale),
      Named("takes_outliers") = model.background > 0);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_label(Rcpp::List rows, Rcpp::List core, int threads, bool with_probability) {
  const Evaluation at(rows, core);
  Rcpp::IntegerVector cluster(at.table.size());
  Rcpp::NumericVector probability(with_probability ? at.table.size() : 0);
  label(at.table, at.model, interruptible(threads),
        Eigen::Map<Labels>(cluster.begin(), cluster.size()),
        with_probability ? probability.begin() : nullptr);
  return Rcpp::List::create(Named("cluster") = cluster, Named("probability") = probability);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_posterior(Rcpp::List rows, Rcpp::List core, int threads) {
  const Evaluation at(rows, core);
  Rcpp::NumericMatrix probability(static_cast<int>(at.table.size()), at.model.k() + 1);
  write_posterior(at.table, at.model, interruptible(threads),
                  Eigen::Map<Matrix>(probability.begin(), probability.nrow(), probability.ncol()));
  return probability;
}

// [[Rcpp::export(rng = false)]]
double cpp_log_likelihood(Rcpp::List rows, Rcpp::List core, int threads) {
  const Evaluation at(rows, core);
  return log_likelihood(at.table, at.model, interruptible(threads));
}

// [[Rcpp::export(rng = false)]]
int cpp_count_parameters(Rcpp::List core, bool outliers) {
  return count_parameters(model_from_r(core), outliers);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_uncertainty(Rcpp::List rows, Rcpp::List core, int threads) {
  const Evaluation at(rows, core);
  const Uncertainty found = uncertainty_of(at.table, at.model, interruptible(threads));
  Rcpp::List covariances(at.model.k());
  for (int j = 0; j < at.model.k(); ++j) covariances[j] = to_r(found.covariances[j]);
  return Rcpp::List::create(Named("equations") = to_r(found.equations),
                            Named("covariances") = covariances, Named("joint") = to_r(found.joint),
                            Named("df") = to_r(found.freedom), Named("odds") = to_r(found.odds));
}

// [[Rcpp::export]]
Rcpp::List cpp_draw(Rcpp::List rows, Rcpp::List core) {
  const Evaluation at(rows, core);
  Random random = random_from_r();
  Rcpp::IntegerVector cluster(at.table.size());
  const Matrix points =
      draw_points(at.model, at.table, random, Eigen::Map<Labels>(cluster.begin(), cluster.size()));
  return Rcpp::List::create(Named("points") = to_r(points), Named("cluster") = cluster);
}

// For working points on each of some lines: where the middle of the line's noise is, and its
// standard deviation there.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_bands(Rcpp::List core, Rcpp::IntegerVector lines, Rcpp::List points) {
  const Model model = model_from_r(core);
  const Frame wide = model.frame->widened();
  Rcpp::List bands(lines.size());
  for (R_xlen_t i = 0; i < lines.size(); ++i) {
    const Matrix own = view(Rcpp::NumericMatrix(Rcpp::as<SEXP>(points[i])));
    require(own.cols() == wide.kept(), "columns");
    const Band band = model.lines.at(lines[i] - 1)->band(own, wide);
    bands[i] = Rcpp::List::create(Named("middle") = to_r(band.middle), Named("sd") = to_r(band.sd));
  }
  return bands;
}
