// What decides among candidates. The cost of one is minus its log likelihood, plus a price for each
// line, each neighbouring pair and the background. No price is negative, so whatever the model
// describes clearly better still wins. The search knows a score by these prices alone.
#pragma once

#include "core/score/measures.h"

namespace lineclust {

/// What sets how surely a difference in cost tells one number of lines from another.
struct Evidence {
  static constexpr Index kTerms = 6;

  double residuals = 0;  ///< of a typical line: its rows or groups times its directions of noise
  double plain = 0;      ///< the share of the rows on lines that are just as the model has them
  bool grouped = false;
  bool fewer = false;  ///< whether the rival has fewer lines than the best

  /// The log of the temperature is linear in these.
  Vector terms() const {
    Vector all(kTerms);
    all << 1, std::log1p(residuals), plain, grouped, fewer, fewer && grouped;
    return all;
  }
};

class Score {
 public:
  virtual ~Score() = default;

  /// If not, lines are not measured and have no neighbours, which is quick.
  virtual bool is_measuring() const { return true; }

  virtual double of_line(const Line& line, const Terms& terms, const Sample& sample) const = 0;
  virtual double of_pair(const Terms& /*terms*/) const { return 0; }
  virtual double of_background(const Background&, const Sample&) const { return 0; }

  /// The difference in cost that makes one k e times as probable as another.
  virtual double temperature(const Evidence&) const { return 1; }
};

/// Each line pays only for its parameters. That is no guide to the answer, but it has no barrier
/// between a good candidate and a better one, so it serves to gather lines.
class ParameterScore final : public Score {
 public:
  bool is_measuring() const override { return false; }

  double of_line(const Line& line, const Terms&, const Sample& sample) const override {
    return line.penalty(*sample.frame);
  }
};

}  // namespace lineclust
