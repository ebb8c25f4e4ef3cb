// The score whose prices were fitted to labelled plots: see training/README.md.
#pragma once

#include "core/score/score.h"

namespace lineclust {

/// Rates from measures, through one layer of hidden units.
class Network {
 public:
  static constexpr Index kMostHidden = 128;

  /// Reads its number of hidden units, and then its weights, from `next`, which it advances.
  Network(const Layout& layout, const double*& next, const double* end);

  double price(const Terms& terms) const;

 private:
  // Single precision is ample, and twice as fast.
  Eigen::MatrixXf inner_;  ///< a column for each measure, and then the constant
  Eigen::MatrixXf outer_;  ///< a column for each amount, whose last entry is its constant
};

/// The weights that the package ships, and the hashes of what made them.
struct Shipped {
  Vector weights;
  std::string measures, cases, recipe;
};

Shipped shipped_weights();

class FittedScore final : public Score {
 public:
  /// With no weights it takes the shipped ones, and throws if they are for other measures.
  explicit FittedScore(const Vector& weights = {});

  double of_line(const Line& line, const Terms& terms, const Sample& sample) const override;
  double of_pair(const Terms& terms) const override;
  double of_background(const Background& background, const Sample& sample) const override;
  double temperature(const Evidence& evidence) const override;

 private:
  /// The mean price over the members, of the terms of one of layouts(). Members divide a price
  /// among the amounts each in its own way, so any mean taken before the last step is too low.
  double price(std::size_t layout, const Terms& terms) const;

  std::vector<std::vector<Network>> members_;  ///< each in the order of layouts()
  Vector log_temperature_;
};

}  // namespace lineclust
