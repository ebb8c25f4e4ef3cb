// Schwarz's criterion as a score: each parameter costs half the log of the number of rows.
#pragma once

#include "core/model/model.h"
#include "core/score/score.h"

namespace lineclust {

class Bic final : public Score {
 public:
  explicit Bic(double rows) : each_(std::log(rows) / 2) {}

  bool is_measuring() const override { return false; }

  double of_line(const Line& line, const Terms&, const Sample&) const override {
    return each_ * (line.parameters() + 1);
  }

  /// Also counts what the lines share, and the odds among them.
  double of_model(const Model& model) const { return each_ * count_parameters(model, false); }

 private:
  double each_;
};

}  // namespace lineclust
