#include "model_list.h"

#include <stdexcept>

namespace lineclust {
namespace {

using Rcpp::List;
using Rcpp::Named;

void require(bool condition, const std::string& part) {
  if (!condition) throw std::invalid_argument("the fit is damaged at `" + part + "`");
}

Vector vector_at(const List& list, const char* name, Index size, bool may_be_empty = false) {
  Vector values = view(Rcpp::NumericVector(list[name]));
  require(values.size() == size || (may_be_empty && values.size() == 0), name);
  return values;
}

double number_at(const List& list, const char* name) { return vector_at(list, name, 1)[0]; }

Matrix matrix_at(const List& list, const char* name, Index rows, Index columns) {
  return Eigen::Map<const Matrix>(vector_at(list, name, rows * columns).data(), rows, columns);
}

List profile_to_r(const Profile& profile) {
  return List::create(
      Named("mean") = profile.mean, Named("sd") = profile.sd, Named("knots") = profile.knots,
      Named("log_heights") = profile.log_heights, Named("left_tail") = profile.left_tail,
      Named("right_tail") = profile.right_tail, Named("normal_tails") = profile.normal_tails,
      Named("pile_at") = profile.pile.at, Named("pile_rho") = profile.pile.rho,
      Named("pile_blur") = profile.pile.blur);
}

Profile profile_from_r(const List& list) {
  Profile profile{
      number_at(list, "mean"),
      number_at(list, "sd"),
      Rcpp::as<std::vector<double>>(list["knots"]),
      Rcpp::as<std::vector<double>>(list["log_heights"]),
      number_at(list, "left_tail"),
      number_at(list, "right_tail"),
      number_at(list, "normal_tails") != 0,
      {number_at(list, "pile_at"), number_at(list, "pile_rho"), number_at(list, "pile_blur")}};
  require(profile.pile.rho > 0 && profile.pile.rho <= 1, "pile_rho");
  const std::size_t steps = profile.log_heights.size();
  require(profile.knots.size() == (steps > 0 ? steps + 1 : 0), "knots");
  return profile;
}

List component_to_r(const Component& component) {
  List profiles;
  for (const Profile& profile : component.profiles) profiles.push_back(profile_to_r(profile));
  return List::create(Named("centre") = to_r(component.flat.centre),
                      Named("basis") = to_r(component.flat.basis),
                      Named("weight") = component.weight, Named("sigma") = component.sigma,
                      Named("profiles") = profiles, Named("bend") = to_r(component.warp.bend),
                      Named("skew") = component.warp.skew, Named("flare") = component.warp.flare);
}

Component component_from_r(const List& list, Index p) {
  Component component;
  const List profiles = list["profiles"];
  require(profiles.size() > 0 && profiles.size() < p, "profiles");
  for (const auto& profile : profiles) component.profiles.push_back(profile_from_r(profile));
  component.flat = {vector_at(list, "centre", p), matrix_at(list, "basis", p, profiles.size())};
  component.weight = number_at(list, "weight");
  component.sigma = number_at(list, "sigma");
  component.warp = {vector_at(list, "bend", p, true), number_at(list, "skew"),
                    number_at(list, "flare")};
  return component;
}

}  // namespace

List model_to_r(const Model& model) {
  const Frame& frame = model.frame;
  const Background& background = model.mixture.background;
  List components;
  for (const Component& component : model.mixture.components) {
    components.push_back(component_to_r(component));
  }
  List list = List::create(
      Named("centre") = to_r(frame.centre), Named("scale") = to_r(frame.scale),
      Named("metric") = to_r(frame.metric), Named("inverse_metric") = to_r(frame.inverse_metric),
      Named("resolution") = to_r(frame.resolution), Named("low") = to_r(frame.low),
      Named("high") = to_r(frame.high), Named("tails") = model.mixture.tails,
      Named("components") = components,
      Named("background") =
          List::create(Named("weight") = background.weight, Named("mean") = to_r(background.mean),
                       Named("whitening") = to_r(background.whitening),
                       Named("log_determinant") = background.log_determinant));
  if (model.idle.size() > 0) {
    list["idle"] = List::create(Named("centre") = to_r(model.idle.centre),
                                Named("scale") = to_r(model.idle.scale));
  }
  return list;
}

Model model_from_r(const List& list, Index columns) {
  Model model;
  if (list.containsElementNamed("idle")) {
    const List idle = list["idle"];
    const Index count = Rcpp::NumericVector(idle["centre"]).size();
    require(count < columns, "idle");
    model.idle = {vector_at(idle, "centre", count), vector_at(idle, "scale", count)};
    columns -= count;
  }
  Frame& frame = model.frame;
  frame.centre = vector_at(list, "centre", columns);
  frame.scale = vector_at(list, "scale", columns);
  frame.metric = matrix_at(list, "metric", columns, columns);
  frame.low = vector_at(list, "low", columns);
  frame.high = vector_at(list, "high", columns);
  Mixture& mixture = model.mixture;
  mixture.tails = number_at(list, "tails");
  require(mixture.tails == kNormalTails || (mixture.tails >= 1 && mixture.tails < 1e3), "tails");
  for (const auto& component : List(list["components"])) {
    mixture.components.push_back(component_from_r(component, columns));
  }
  const List background = list["background"];
  mixture.background.weight = number_at(background, "weight");
  mixture.background.mean = vector_at(background, "mean", columns, true);
  if (mixture.background.is_bell()) {
    mixture.background.whitening = matrix_at(background, "whitening", columns, columns);
    mixture.background.log_determinant = number_at(background, "log_determinant");
  }
  return model;
}

}  // namespace lineclust
