// Stochastic gradient descent for the weights of the score: see README.md.
//
// A choice is the candidates that the search tried on one sample. The loss is minus the log of the
// chance of a nearly best one, when chances fall exponentially with the cost.
// [[Rcpp::plugins(cpp17)]]
// [[Rcpp::depends(RcppEigen)]]
#include <RcppEigen.h>

#include <cstdint>
#include <numeric>

namespace {

using Values = Eigen::VectorXf;
using Table = Eigen::MatrixXf;

/// Vigna's SplitMix64. The distributions of <random> differ between libraries.
struct Random {
  std::uint64_t state;

  double uniform() {
    std::uint64_t z = state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return ((z ^ (z >> 31)) >> 11) * 0x1p-53;
  }
};

/// A column of `values` for each line or pair: its measures, and then its amounts.
struct Terms {
  Eigen::Map<const Table> values;
  std::vector<int> held, ends;
};

struct Choice {
  std::vector<Terms> terms;
  std::vector<double> log_likelihood, error, good, good_with_k;
  double rows, heat, true_k;
  bool certain;  ///< whether its labels are beyond doubt
};

/// What the prices of some terms were made of.
struct Pass {
  Table inputs, hidden, levels;
  Values prices;
};

/// The weights of one network among all, for measures that are centred and scaled. The last column
/// of each layer is its constant.
struct Network {
  int measures, amounts, units, first;
  Values mean, scale;

  int middle() const { return first + units * (measures + 1); }
  int end() const { return middle() + amounts * (units + 1); }
  Eigen::Map<Table> inner(Values& all) const { return {all.data() + first, units, measures + 1}; }
  Eigen::Map<Table> outer(Values& all) const { return {all.data() + middle(), amounts, units + 1}; }

  /// Each hidden unit counts by its entry of `kept`.
  Pass price(Values& weights, const Terms& terms, const Values& kept) const {
    Pass pass;
    pass.inputs = Table::Ones(measures + 1, terms.values.cols());
    pass.inputs.topRows(measures) =
        scale.asDiagonal() * (terms.values.topRows(measures).colwise() - mean);
    pass.hidden.noalias() = inner(weights) * pass.inputs;
    pass.hidden.array() /= 1 + pass.hidden.array().abs();
    pass.levels.noalias() = Table(outer(weights).leftCols(units) * kept.asDiagonal()) * pass.hidden;
    pass.levels.colwise() += outer(weights).col(units);
    const Table small = (-pass.levels.array().abs().min(60)).exp();
    const Table rates = pass.levels.array().max(0) + small.array().log1p();
    pass.prices = rates.cwiseProduct(terms.values.bottomRows(amounts)).colwise().sum();
    return pass;
  }

  /// Adds the gradient of the prices times their `slopes`.
  void add_gradient(Values& weights, const Terms& terms, const Values& kept, const Pass& pass,
                    const Values& slopes, Values& gradient) const {
    const Table shares = (1 + (-pass.levels.array()).min(30).exp()).inverse();
    const Table rises = shares.cwiseProduct(terms.values.bottomRows(amounts)) * slopes.asDiagonal();
    outer(gradient).leftCols(units) += Table(rises * pass.hidden.transpose()) * kept.asDiagonal();
    outer(gradient).col(units) += rises.rowwise().sum();
    Table back = Table(kept.asDiagonal() * outer(weights).leftCols(units).transpose()) * rises;
    back.array() *= (1 - pass.hidden.array().abs()).square();
    inner(gradient).noalias() += back * pass.inputs.transpose();
  }

  /// For the measures as they are, as Network in the core reads it.
  void unscale(Values& weights) const {
    inner(weights).leftCols(measures) *= scale.asDiagonal();
    inner(weights).col(measures) -= inner(weights).leftCols(measures) * mean;
  }
};

Choice choice_from(const Rcpp::List& list, const Rcpp::List& shapes) {
  Choice choice;
  for (const Rcpp::List part : Rcpp::List(list["terms"])) {
    const Rcpp::RawVector bytes = part["values"];
    const Rcpp::List shape = shapes[choice.terms.size()];
    const auto width = Rf_length(shape["seen"]) + Rf_length(shape["rates"]);
    const auto count = static_cast<int>(bytes.size() / sizeof(float) / width);
    choice.terms.push_back({{reinterpret_cast<const float*>(bytes.begin()), width, count},
                            part["held"],
                            part["ends"]});
  }
  choice.log_likelihood = Rcpp::as<std::vector<double>>(list["log_likelihood"]);
  choice.good = Rcpp::as<std::vector<double>>(list["good"]);
  choice.good_with_k = Rcpp::as<std::vector<double>>(list["good_with_k"]);
  choice.error = Rcpp::as<std::vector<double>>(list["error"]);
  choice.rows = list["rows"];
  choice.true_k = list["true_k"];
  choice.certain = list["certain"];
  // The difference in cost that makes one candidate e times as likely grows with the lines.
  constexpr double kHeat = 3, kHeatPerRow = 0.06;
  choice.heat = kHeat + kHeatPerRow * Rcpp::as<double>(list["rows_a_line"]);
  return choice;
}

/// The least cost among the candidates that are more than so `good`.
double least_above(const std::vector<double>& cost, const std::vector<double>& good, double bar) {
  double least = HUGE_VAL;
  for (std::size_t c = 0; c < cost.size(); ++c)
    least = good[c] > bar ? std::min(least, cost[c]) : least;
  return least;
}

/// Adds the slopes of the loss in the costs over the heat. Only candidates that are `good` at all
/// take part.
void add_slopes(const std::vector<double>& cost, const std::vector<double>& good, double heat,
                bool certain, double weight, std::vector<double>& slopes) {
  // A case that nothing gets right stops pulling at this chance, as its labels may be wrong. One
  // that is `certain` is heated until a good candidate is only so many times the heat behind.
  constexpr double kHopeless = 0.002, kMostBehind = 3;
  const double least = least_above(cost, good, 0);
  if (least == HUGE_VAL) return;
  const double right = least_above(cost, good, *std::max_element(good.begin(), good.end()) / 2);
  const double warming = certain ? std::max((right - least) / kMostBehind / heat, 1.0) : 1;
  std::vector<double> chance(cost.size());
  double sum = 0, hit = 0;
  for (std::size_t c = 0; c < cost.size(); ++c)
    sum += chance[c] = good[c] > 0 ? std::exp((least - cost[c]) / (warming * heat)) : 0;
  for (std::size_t c = 0; c < cost.size(); ++c) hit += (chance[c] /= sum) * good[c];
  for (std::size_t c = 0; c < cost.size(); ++c)
    slopes[c] += weight / warming * chance[c] * (good[c] - hit) / (hit + kHopeless);
}

/// How good each candidate is while the search has not yet found those better than a random one.
/// Without this the score would know the answer when it saw it, and not lead there.
std::vector<double> on_the_way(const Choice& choice, Random& random) {
  constexpr double kPercent = 10;
  const double reached = choice.error[random.uniform() * choice.error.size()];
  std::vector<double> good;
  for (const double error : choice.error)
    good.push_back(error < reached ? 0 : std::exp((reached - error) / kPercent));
  return good;
}

struct Networks {
  std::vector<Network> networks;
  Values weights;
  std::vector<Values> kept;  ///< for each network: how much each hidden unit counts
  std::vector<Pass> passes;  ///< of the last choice

  /// Leaves out a random share of the units. The whole is then like the mean of many smaller fits.
  void drop(double share, Random& random) {
    for (Values& own : kept) {
      for (int h = 0; h < own.size(); ++h) own[h] = (random.uniform() >= share) / (1 - share);
    }
  }

  std::vector<double> costs(const Choice& choice) {
    std::vector<double> cost = choice.log_likelihood;
    for (double& own : cost) own = -own;
    passes.resize(networks.size());
    for (std::size_t t = 0; t < networks.size(); ++t) {
      const Terms& terms = choice.terms[t];
      passes[t] = networks[t].price(weights, terms, kept[t]);
      for (int c = 0, at = 0; c < static_cast<int>(cost.size()); ++c) {
        for (; at < terms.ends[c]; ++at) cost[c] += passes[t].prices[terms.held[at]];
      }
    }
    return cost;
  }

  void add_gradient(const Choice& choice, Random& random, Values& gradient) {
    constexpr double kWeightOnTheWay = 0.3, kThrift = 0.07, kFewRows = 100;
    const double heat = choice.heat;
    const std::vector<double> cost = costs(choice);
    const int size = static_cast<int>(cost.size());
    std::vector<double> slopes(size);
    add_slopes(cost, choice.good, heat, choice.certain, 1, slopes);
    add_slopes(cost, choice.good_with_k, heat, choice.certain, 1, slopes);
    if (choice.true_k > 1 && choice.good[0] > 0)
      add_slopes(cost, on_the_way(choice, random), 3 * heat, false, kWeightOnTheWay, slopes);
    // No price is to be higher than it need be, so that on other data the likelihood still speaks.
    const double thrift = kThrift * heat / (choice.rows + kFewRows);
    for (double& slope : slopes) slope += thrift / size;
    slopes[std::max_element(choice.good.begin(), choice.good.end()) - choice.good.begin()] +=
        thrift / 2;
    for (std::size_t t = 0; t < networks.size(); ++t) {
      const Terms& terms = choice.terms[t];
      Values own = Values::Zero(terms.values.cols());
      for (int c = 0, at = 0; c < size; ++c) {
        for (; at < terms.ends[c]; ++at) own[terms.held[at]] += slopes[c];
      }
      networks[t].add_gradient(weights, terms, kept[t], passes[t], own / heat, gradient);
    }
  }
};

/// With the given rates everywhere, and small random weights.
Networks first_networks(const std::vector<Choice>& choices, const Rcpp::List& shapes,
                        Random& random) {
  Networks all;
  for (int t = 0; t < shapes.size(); ++t) {
    const Rcpp::List shape = shapes[t];
    const std::vector<float> rates = shape["rates"];
    const std::vector<float> seen = shape["seen"];
    const auto measures = static_cast<int>(seen.size());
    Network network{measures,
                    static_cast<int>(rates.size()),
                    shape["units"],
                    static_cast<int>(all.weights.size()),
                    {},
                    {}};
    Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(measures), squares = sum;
    double count = 0;
    for (const Choice& choice : choices) {
      const Eigen::ArrayXXd values = choice.terms[t].values.topRows(measures).cast<double>();
      if (values.size() == 0) continue;
      sum += values.rowwise().mean();
      squares += values.square().rowwise().mean();
      ++count;
    }
    network.mean = (sum / count).cast<float>();
    network.scale = (squares / count - (sum / count).square() + 0.01).rsqrt().cast<float>();
    network.scale.array() *= Eigen::Map<const Values>(seen.data(), measures).array();
    all.weights.conservativeResizeLike(Values::Zero(network.end()));
    for (int i = network.first; i < network.middle(); ++i)
      all.weights[i] = (random.uniform() - 0.5) / 2;
    for (int a = 0; a < network.amounts; ++a)
      network.outer(all.weights)(a, network.units) = std::log(std::expm1(rates[a]));
    all.networks.push_back(network);
    all.kept.push_back(Values::Ones(network.units));
  }
  return all;
}

}  // namespace

// Adam with weight decay, on choices that are drawn by their `importance`. Each of the `shapes` has
// its hidden `units`, the `rates` to start from, and 1 for each measure that is `seen`. Gives the
// weights in the core's order.
// [[Rcpp::export]]
std::vector<double> descend(Rcpp::List cases, std::vector<double> importance, Rcpp::List shapes,
                            int steps, int seed) {
  constexpr int kBatch = 32;
  constexpr float kRate = 0.02F, kDecay = 2e-4F, kDropped = 0.1F, kLongest = 1.5F * kBatch;
  // The order in which a product is summed follows these.
  Eigen::setCpuCacheSizes(1 << 15, 1 << 19, 1 << 22);
  std::vector<Choice> choices;
  for (const Rcpp::List own : cases) choices.push_back(choice_from(own, shapes));
  Random random{static_cast<std::uint64_t>(seed)};
  std::partial_sum(importance.begin(), importance.end(), importance.begin());
  Networks all = first_networks(choices, shapes, random);
  Values &weights = all.weights, momentum = Values::Zero(weights.size()), power = momentum;
  Values shrink = Values::Constant(weights.size(), kDecay);
  for (const Network& network : all.networks) network.outer(shrink).col(network.units).setZero();
  for (int step = 1; step <= steps; ++step) {
    Rcpp::checkUserInterrupt();
    Values gradient = Values::Zero(weights.size());
    for (int b = 0; b < kBatch; ++b) {
      all.drop(kDropped, random);
      const auto drawn = std::upper_bound(importance.begin(), importance.end() - 1,
                                          random.uniform() * importance.back());
      all.add_gradient(choices[drawn - importance.begin()], random, gradient);
    }
    const float rate = kRate * std::min(step / 100.F, 1 - 1.F * step / steps);
    const float young = 1 - std::pow(0.995F, step);
    gradient *= kLongest / kBatch / std::max(gradient.norm(), kLongest);
    gradient += shrink.cwiseProduct(weights);
    momentum += (gradient - momentum) / 10;
    power += (gradient.cwiseAbs2() - power) / 200;
    weights.array() -= rate * momentum.array() / ((power.array() / young).sqrt() + 1e-6F);
    // Values that dwindle without end would become slow to compute with.
    for (Values* own : {&weights, &momentum}) *own = (own->array().abs() < 1e-12F).select(0, *own);
  }
  std::vector<double> flat;
  for (const Network& network : all.networks) {
    network.unscale(weights);
    flat.push_back(network.units);
    flat.insert(flat.end(), weights.data() + network.first, weights.data() + network.end());
  }
  return flat;
}
