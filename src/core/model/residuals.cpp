#include "core/model/residuals.h"

#include "core/support/elementwise.h"

namespace lineclust {

Vector log_noise(const Line& line, Placement& placement) {
  const bool even = placement.variances.size() == 0, heavy = line.tails < kInfinity;
  const Index n = placement.squares.size(), along = line.form == Form::kEllipse ? line.dim() : 0;
  const Index dims = line.codim() + along;
  double level = heavy ? student_log_constant(line.tails, dims) : -dims * std::log(2 * kPi) / 2;
  Vector result = even ? Vector(n) : placement.squares.cwiseQuotient(placement.variances);
  if (even) level -= line.codim() * std::log(line.sigma);
  const Vector weights = line.spread.head(along).array().square().inverse();
  for (Index a = 0; a < along; ++a) level -= std::log(line.spread[a]);
  placement.robust.resize(heavy ? n : 0);

  // In many directions the tails would outreach the outliers' own, so far out they are cut down.
  constexpr double kFar = 150, kCut = 200;
  const double cut = line.codim() > 2 ? 1 / square(kFar) : 0,
               scale = even ? 1 / square(line.sigma) : 1;
  const double *squares = (even ? placement.squares : result).data(), *at = placement.at.data();
  const double *weight = weights.data(), power = (line.tails + dims) / 2, shrink = 1 / line.tails;
  double *out = result.data(), *robust = placement.robust.data();
  for_lanes(n, [=](auto& i) LINECLUST_BODY {
    auto sum = i(squares) * scale;
    for (Index a = 0; a < along; ++a) sum += i(at + a * n) * i(at + a * n) * weight[a];
    if (!heavy) {
      i(out) = level - 0.5 * sum;
      return;
    }
    sum = 1 + sum * shrink;
    i(robust) = (1 + dims * shrink) / sum;
    const auto far = sum * cut;
    i.log(sum);
    i(out) = level - power * sum - (far < kCut ? far : kCut);
  });
  if (!even) result -= line.codim() / 2.0 * log_of(placement.variances);
  return result;
}

Vector LineType::log_density(const Line& line, const Rows&, const Frame&,
                             Placement& placement) const {
  return log_noise(line, placement);
}

double LineType::drawn_scale(const Line& line) const { return line.sigma; }

}  // namespace lineclust
