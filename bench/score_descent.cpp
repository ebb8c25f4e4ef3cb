// Stochastic gradient descent for the weights of the score: see fit_score.R.
//
// A choice is the candidates that the search tried on one sample. The loss is minus the log of the
// chance of a nearly best one, when chances fall exponentially with the cost.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <random>

namespace {

using Values = std::vector<float>;
/// Every tariff is padded to so many steps, so that the loops vectorise.
constexpr int kLanes = 32;

struct Terms {
  const float* values;
  int count;
  std::vector<int> held, ends;
};

struct Choice {
  std::vector<Terms> terms;
  std::vector<double> log_likelihood, error, good, good_with_k;
  double rows, heat, true_k;
};

/// The weights of one tariff among all, for measures that are centred and scaled.
struct Tariff {
  int measures, amounts, steps, first;
  Values mean, scale;

  int width() const { return measures + amounts; }
  int outer() const { return first + kLanes * (measures + 1); }
  int end() const { return outer() + (kLanes + 1) * amounts; }

  /// The price. With a `gradient`, adds that of the price times `slope` to it.
  float price(const float* weights, const float* terms, float slope, float* gradient) const {
    float inputs[64], sums[kLanes] = {}, hidden[kLanes], back[kLanes] = {}, price = 0;
    for (int m = 0; m <= measures; ++m) {
      inputs[m] = m < measures ? (terms[m] - mean[m]) * scale[m] : 1;
      for (int h = 0; h < kLanes; ++h) sums[h] += inputs[m] * weights[first + m * kLanes + h];
    }
    for (int h = 0; h < kLanes; ++h) hidden[h] = sums[h] / (1 + std::abs(sums[h]));
    for (int a = 0; a < amounts; ++a) {
      const int row = outer() + a * (kLanes + 1);
      float level = weights[row + kLanes];
      for (int h = 0; h < kLanes; ++h) level += weights[row + h] * hidden[h];
      price +=
          terms[measures + a] * (std::max(level, 0.F) + std::log1p(std::exp(-std::abs(level))));
      if (gradient == nullptr) continue;
      const float rise = slope * terms[measures + a] / (1 + std::exp(std::min(-level, 60.F)));
      gradient[row + kLanes] += rise;
      for (int h = 0; h < kLanes; ++h) gradient[row + h] += rise * hidden[h];
      for (int h = 0; h < kLanes; ++h) back[h] += rise * weights[row + h];
    }
    if (gradient == nullptr) return price;
    for (int h = 0; h < kLanes; ++h)
      back[h] *= (1 - std::abs(hidden[h])) * (1 - std::abs(hidden[h]));
    for (int m = 0; m <= measures; ++m) {
      for (int h = 0; h < kLanes; ++h) gradient[first + m * kLanes + h] += inputs[m] * back[h];
    }
    return price;
  }

  /// In the order of Tariff in the core, for the measures as they are.
  void append(const Values& weights, std::vector<double>& flat) const {
    std::vector<double> constant(steps);
    for (int m = 0; m < measures; ++m) {
      for (int h = 0; h < steps; ++h) {
        flat.push_back(weights[first + m * kLanes + h] * scale[m]);
        constant[h] -= flat.back() * mean[m];
      }
    }
    for (int h = 0; h < steps; ++h)
      flat.push_back(constant[h] + weights[first + measures * kLanes + h]);
    for (int h = 0; h <= steps; ++h) {
      for (int a = 0; a < amounts; ++a)
        flat.push_back(weights[outer() + a * (kLanes + 1) + (h < steps ? h : kLanes)]);
    }
  }
};

Choice choice_from(const Rcpp::List& list) {
  Choice choice;
  for (const Rcpp::List part : Rcpp::List(list["terms"])) {
    const Rcpp::RawVector bytes = part["values"];
    const int width = Rcpp::sum(Rcpp::IntegerVector(part["sizes"]));
    choice.terms.push_back({reinterpret_cast<const float*>(bytes.begin()),
                            static_cast<int>(bytes.size() / sizeof(float) / width), part["held"],
                            part["ends"]});
  }
  choice.log_likelihood = Rcpp::as<std::vector<double>>(list["log_likelihood"]);
  choice.good = Rcpp::as<std::vector<double>>(list["good"]);
  choice.good_with_k = Rcpp::as<std::vector<double>>(list["good_with_k"]);
  choice.error = Rcpp::as<std::vector<double>>(list["error"]);
  choice.rows = list["rows"];
  choice.true_k = list["true_k"];
  // The difference in cost that makes one candidate e times as likely grows with the lines.
  constexpr double kHeat = 3, kHeatPerRow = 0.06;
  choice.heat = kHeat + kHeatPerRow * Rcpp::as<double>(list["rows_a_line"]);
  return choice;
}

/// Adds the slopes of the loss in the costs over the heat. Only candidates that are `good` at all
/// take part.
void add_slopes(const std::vector<double>& cost, const std::vector<double>& good, double heat,
                double weight, std::vector<double>& slopes) {
  // A case that nothing gets right stops pulling at this chance.
  constexpr double kHopeless = 0.002;
  std::vector<double> chance(cost.size());
  double least = HUGE_VAL, sum = 0, hit = 0;
  for (std::size_t c = 0; c < cost.size(); ++c)
    least = good[c] > 0 ? std::min(least, cost[c]) : least;
  for (std::size_t c = 0; c < cost.size(); ++c)
    sum += chance[c] = good[c] > 0 ? std::exp((least - cost[c]) / heat) : 0;
  if (sum == 0) return;
  for (std::size_t c = 0; c < cost.size(); ++c) hit += (chance[c] /= sum) * good[c];
  for (std::size_t c = 0; c < cost.size(); ++c)
    slopes[c] += weight * chance[c] * (good[c] - hit) / (hit + kHopeless);
}

/// How good each candidate is while the search has not yet found those better than a random one.
/// Without this the score would know the answer when it saw it, and not lead there.
std::vector<double> on_the_way(const Choice& choice, std::mt19937& random) {
  constexpr double kPercent = 10;
  const double reached = choice.error[random() % choice.error.size()];
  std::vector<double> good;
  for (const double error : choice.error)
    good.push_back(error < reached ? 0 : std::exp((reached - error) / kPercent));
  return good;
}

struct Network {
  std::vector<Tariff> tariffs;
  Values weights;

  std::vector<double> costs(const Choice& choice) const {
    std::vector<double> cost = choice.log_likelihood;
    for (double& own : cost) own = -own;
    for (std::size_t t = 0; t < tariffs.size(); ++t) {
      const Terms& terms = choice.terms[t];
      Values prices(terms.count);
      for (int i = 0; i < terms.count; ++i)
        prices[i] =
            tariffs[t].price(weights.data(), terms.values + i * tariffs[t].width(), 0, nullptr);
      for (int c = 0, at = 0; c < static_cast<int>(cost.size()); ++c) {
        for (; at < terms.ends[c]; ++at) cost[c] += prices[terms.held[at]];
      }
    }
    return cost;
  }

  void add_gradient(const Choice& choice, std::mt19937& random, Values& gradient) const {
    constexpr double kNegligible = 1e-4, kWeightWithK = 0.5, kWeightOnTheWay = 0.5, kThrift = 0.5,
                     kFewRows = 100;
    const double heat = choice.heat;
    const std::vector<double> cost = costs(choice);
    const int size = static_cast<int>(cost.size());
    std::vector<double> slopes(size);
    add_slopes(cost, choice.good, heat, 1, slopes);
    add_slopes(cost, choice.good_with_k, heat, kWeightWithK, slopes);
    if (choice.true_k > 1 && choice.good[0] > 0)
      add_slopes(cost, on_the_way(choice, random), 3 * heat, kWeightOnTheWay, slopes);
    // No price is to be higher than it need be, so that on other data the likelihood still speaks.
    const double thrift = kThrift * heat / (choice.rows + kFewRows);
    for (double& slope : slopes) slope += thrift / size;
    slopes[std::max_element(choice.good.begin(), choice.good.end()) - choice.good.begin()] +=
        thrift / 2;
    for (std::size_t t = 0; t < tariffs.size(); ++t) {
      const Terms& terms = choice.terms[t];
      Values own(terms.count);
      for (int c = 0, at = 0; c < size; ++c) {
        for (; at < terms.ends[c]; ++at) own[terms.held[at]] += slopes[c];
      }
      for (int i = 0; i < terms.count; ++i) {
        if (std::abs(own[i]) < kNegligible) continue;
        tariffs[t].price(weights.data(), terms.values + i * tariffs[t].width(), own[i] / heat,
                         gradient.data());
      }
    }
  }
};

/// With the given rates everywhere, and small random steps.
Network first_network(const std::vector<Choice>& choices, const Rcpp::List& shapes,
                      std::mt19937& random) {
  Network network;
  std::normal_distribution<float> normal;
  for (int t = 0; t < shapes.size(); ++t) {
    const Rcpp::List shape = shapes[t];
    const Values rates = shape["rates"], zeros(Rcpp::sum(Rcpp::NumericVector(shape["groups"])));
    Tariff tariff{static_cast<int>(zeros.size()),
                  static_cast<int>(rates.size()),
                  shape["steps"],
                  static_cast<int>(network.weights.size()),
                  zeros,
                  zeros};
    for (int m = 0; m < tariff.measures; ++m) {
      double sum = 0, squares = 0, count = 1e-9;
      for (const Choice& choice : choices) {
        for (int i = 0; i < choice.terms[t].count; i += 7, ++count) {
          const double value = choice.terms[t].values[i * tariff.width() + m];
          sum += value;
          squares += value * value;
        }
      }
      tariff.mean[m] = sum / count;
      tariff.scale[m] = 1 / std::sqrt(std::abs(squares / count - std::pow(sum / count, 2)) + 0.01);
    }
    network.weights.resize(tariff.end());
    for (int i = tariff.first; i < tariff.outer(); ++i)
      network.weights[i] = ((i - tariff.first) % kLanes < tariff.steps) * normal(random) / 8;
    for (int a = 0; a < tariff.amounts; ++a)
      network.weights[tariff.outer() + a * (kLanes + 1) + kLanes] = std::log(std::expm1(rates[a]));
    network.tariffs.push_back(tariff);
  }
  return network;
}

}  // namespace

// Adam with weight decay, on choices that are drawn by their `importance`. Gives the weights in the
// core's order, and the costs of the candidates of the choices whose importance is 0: as they are,
// and without each group of measures, which are then held at their means.
// [[Rcpp::export]]
Rcpp::List descend(Rcpp::List cases, std::vector<double> importance, Rcpp::List shapes, int steps,
                   double decay, int seed) {
  constexpr int kBatch = 32;
  constexpr float kRate = 0.02F, kLongest = 1.5F * kBatch;
  std::vector<Choice> choices;
  for (const Rcpp::List own : cases) choices.push_back(choice_from(own));
  std::mt19937 random(seed);
  std::discrete_distribution<int> draw(importance.begin(), importance.end());
  Network network = first_network(choices, shapes, random);
  Values &weights = network.weights, momentum(weights.size()), power(weights.size());
  Values shrink(weights.size(), decay);
  for (const Tariff& tariff : network.tariffs) {
    for (int a = 0; a < tariff.amounts; ++a) shrink[tariff.outer() + a * (kLanes + 1) + kLanes] = 0;
  }
  for (int step = 1; step <= steps; ++step) {
    Rcpp::checkUserInterrupt();
    Values gradient(weights.size());
    for (int b = 0; b < kBatch; ++b) network.add_gradient(choices[draw(random)], random, gradient);
    const float length =
        std::sqrt(std::inner_product(gradient.begin(), gradient.end(), gradient.begin(), 0.F));
    const float rate = kRate * std::min(step / 100.F, 1 - 1.F * step / steps);
    const float young = 1 - std::pow(0.995F, step);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const float own =
          gradient[i] / std::max(length, kLongest) * kLongest / kBatch + shrink[i] * weights[i];
      momentum[i] += (own - momentum[i]) / 10;
      power[i] += (own * own - power[i]) / 200;
      weights[i] -= rate * momentum[i] / (std::sqrt(power[i] / young) + 1e-6F);
    }
  }
  std::vector<double> flat;
  for (const Tariff& tariff : network.tariffs) tariff.append(weights, flat);
  const auto unseen_costs = [&](const Network& own) {
    Rcpp::List costs(choices.size());
    for (int i = 0; i < costs.size(); ++i) {
      if (importance[i] == 0) costs[i] = own.costs(choices[i]);
    }
    return costs;
  };
  Rcpp::List without;
  for (int t = 0; t < shapes.size(); ++t) {
    int first = 0;
    for (const int size : Rcpp::IntegerVector(Rcpp::List(shapes[t])["groups"])) {
      Network blind = network;
      std::fill_n(blind.tariffs[t].scale.begin() + first, size, 0);
      without.push_back(unseen_costs(blind));
      first += size;
    }
  }
  return Rcpp::List::create(Rcpp::Named("weights") = flat,
                            Rcpp::Named("costs") = unseen_costs(network),
                            Rcpp::Named("without") = without);
}
