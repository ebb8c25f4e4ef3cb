// Between R's lists and the core's tables and records, for the glue of lineclust().
#pragma once

#include "core/model/generalised_type.h"
#include "core/model/model.h"
#include "glue.h"

namespace lineclust {

/// Empty if the list has no such entry.
inline Vector stated_in(const Rcpp::List& list, const char* name) {
  return list.containsElementNamed(name) ? Vector(view(Rcpp::NumericVector(list[name]))) : Vector();
}

/// From a list of `points`, and of `weights`, `errors`, `group` and `known` and any `covariates`,
/// which may be empty. The table borrows the points from the list. With the codes of a `family`
/// their last column is its response, and the list may have `trials` and an `offset`.
inline Table table_from_r(const Rcpp::List& list, const Vector& family = {}) {
  const auto labels = [&](const char* name) {
    const Rcpp::IntegerVector values = list[name];
    return Labels(Eigen::Map<const Labels>(values.begin(), values.size()));
  };
  const SEXP points = list["points"];
  require(TYPEOF(points) == REALSXP, "points");
  Table table{view(Rcpp::NumericMatrix(points)),
              view(Rcpp::NumericVector(list["weights"])),
              view(Rcpp::NumericMatrix(Rcpp::as<SEXP>(list["errors"]))),
              labels("group"),
              labels("known"),
              nullptr};
  if (list.containsElementNamed("covariates"))
    table.covariates = view(Rcpp::NumericMatrix(Rcpp::as<SEXP>(list["covariates"])));
  for (const Index size : {table.covariates.rows(), table.weights.size(), table.errors.rows(),
                           table.group.size(), table.known.size()}) {
    require(size == 0 || size == table.size(), "given");
  }
  const Index p = table.points.cols(), errors = table.errors.cols();
  require(table.errors.size() == 0 || errors == p || (p == 2 && errors == p + 1), "se");
  if (family.size() == 0) return table;
  return with_responses(table, family, stated_in(list, "trials"), stated_in(list, "offset"));
}

inline Options options_from_r(const Rcpp::List& list) {
  Options options;
  options.k = Rcpp::as<std::vector<int>>(list["k"]);
  options.dims = Rcpp::as<std::vector<int>>(list["dim"]);
  options.regression = Rcpp::as<bool>(list["regression"]);
  const int outliers = Rcpp::LogicalVector(list["outliers"])[0];
  if (outliers != NA_LOGICAL) options.outliers = outliers ? Outliers::kYes : Outliers::kNo;
  options.sigma = view(Rcpp::NumericVector(list["sigma"]));
  options.resolution = view(Rcpp::NumericVector(list["resolution"]));
  options.point = view(Rcpp::NumericVector(list["point"]));
  if (options.point.size() > 0) options.through = Through::kGiven;
  if (Rcpp::as<bool>(list["free_point"])) options.through = Through::kEstimated;
  options.parallel = Rcpp::as<bool>(list["parallel"]);
  const auto stated = [&](const char* name) { return stated_in(list, name); };
  options.family = stated("family_codes");
  options.relative_noise = stated("relative_noise").sum() > 0;
  options.direction = stated("direction");
  options.shared = stated("shared");
  options.random = stated("random");
  options.levels = stated("levels").sum() > 0;
  options.parallel = options.parallel || options.shared.size() > 0;
  options.max_sigma = Rcpp::as<double>(list["max_sigma"]);
  options.max_gap = Rcpp::as<double>(list["max_gap"]);
  if (list.containsElementNamed("without"))
    options.without = Rcpp::as<std::vector<std::string>>(list["without"]);
  return options;
}

inline Rcpp::List record_to_r(const Record& record) {
  const auto size =
      static_cast<R_xlen_t>(!record.kind.empty() + record.arrays.size() + record.lists.size());
  Rcpp::List list(size);
  Rcpp::CharacterVector names(size);
  R_xlen_t at = 0;
  const auto add = [&](const std::string& name, const Rcpp::RObject& value) {
    names[at] = name;
    list[at++] = value;
  };
  if (!record.kind.empty()) add("kind", Rcpp::wrap(record.kind));
  for (const auto& [name, array] : record.arrays)
    add(name, array.cols() == 1 ? Rcpp::RObject(to_r(Vector(array))) : Rcpp::RObject(to_r(array)));
  for (const auto& [name, records] : record.lists) {
    Rcpp::List parts(records.size());
    for (R_xlen_t i = 0; i < parts.size(); ++i) parts[i] = record_to_r(records[i]);
    add(name, Rcpp::RObject(parts));
  }
  list.names() = names;
  return list;
}

inline Record record_from_r(const Rcpp::List& list) {
  Record record;
  const SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  require(!Rf_isNull(names), "model");
  for (R_xlen_t i = 0; i < list.size(); ++i) {
    const std::string name = CHAR(STRING_ELT(names, i));
    const SEXP value = list[i];
    if (TYPEOF(value) == VECSXP) {
      for (const SEXP part : Rcpp::List(value)) {
        require(TYPEOF(part) == VECSXP, name);
        record.lists[name].push_back(record_from_r(part));
      }
    } else if (name == "kind") {
      record.kind = Rcpp::as<std::string>(value);
    } else {
      require(Rf_isNumeric(value), name);
      record.arrays[name] = view(Rcpp::NumericVector(value));
    }
  }
  return record;
}

}  // namespace lineclust
