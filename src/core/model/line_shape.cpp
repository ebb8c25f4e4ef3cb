// The part of the M step that needs a line's members themselves: the shape of its noise. Each
// choice is by penalised likelihood.
#include "core/model/residuals.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// Its wander and its growth.
void fit_departures(Line& line, Placement& placement, const Vector& weights,
                    const Positions& first) {
  const auto positions = placement.at.col(0);
  auto residuals = placement.at.rightCols(line.codim());
  Vector robust = weights;
  if (placement.robust.size() > 0) robust.array() *= placement.robust.array();
  Vector about_flat;
  if (may_wander(line)) {
    if (line.wander.any()) line.wander.subtract(positions, -line.across(), residuals);
    const auto [from, to] = first.firm_ends();
    line.wander =
        fit_wander(positions, residuals,
                   line.growth.rate != 0 ? robust.cwiseQuotient(placement.growth) : robust,
                   line.count, {first.at[from], first.at[to]}, square(line.least));
    const Matrix straight = line.wander.any() ? Matrix(residuals) : Matrix();
    if (line.wander.any()) {
      line.wander.coefficients = line.noise_directions() * line.wander.coefficients;
      line.wander.subtract(positions, line.across(), residuals);
      line.wander.variance =
          weights.dot(squared_lengths(straight - residuals)) / (line.count * line.codim());
      about_flat = robust.cwiseProduct(squared_lengths(straight));
    }
    placement.squares = squared_lengths(residuals);
  }
  line.growth = fit_growth(first, robust.cwiseProduct(placement.squares) / line.codim(),
                           line.codim(), square(line.least), line.has_ends() && line.pivot < 0);
  line.typical_scale = line.rms_growth = 1;
  if (line.growth.rate != 0) {
    placement.growth = line.growth.squared(positions);
    placement.squares.array() /= placement.growth.array();
    line.typical_scale = std::exp(weights.dot(log_of(placement.growth)) / (2 * line.count));
    line.rms_growth = std::sqrt(weights.dot(placement.growth) / line.count);
  }
  if (line.wander.any())
    line.wander.unexplained =
        robust.dot(placement.squares) / about_flat.dot(weight_in_flat(line, positions));
}

// From squared residuals with the growth taken out.
void fit_tails(Line& line, Placement& placement, const Vector& weights) {
  const Vector& squares = placement.squares;
  const double q = line.codim(), size = q * line.count, sum = weights.dot(squares);
  const double variance = std::max(sum / (size * freedom_of(line)), square(line.least));
  double scale = variance;
  for (int step = 0; step < kHeavyTails; ++step) {
    const auto robust =
        weights.array() * (kHeavyTails + q) / (kHeavyTails + squares.array() * (1 / scale));
    const Vector kept = robust;
    scale = std::max(kept.dot(squares) / (q * kept.sum() * freedom_of(line)), square(line.least));
  }
  line.tails_gain = line.count * student_log_constant(kHeavyTails, line.codim()) +
                    (size * std::log(2 * kPi * variance / scale) + sum / variance) / 2 -
                    (kHeavyTails + q) / 2 *
                        weights.dot(log_of(1 + squares.array() * (1 / (kHeavyTails * scale))));
  const bool heavy = line.tails_gain > parameter_penalty(line.count);
  line.tails = heavy ? kHeavyTails : kInfinity;
  line.sigma = std::sqrt(heavy ? scale : variance);
}

}  // namespace

void LineType::shape_noise(Line& line, const Rows& rows, const Vector& weights, const Frame& frame,
                           Placement& placement, const Positions& first) const {
  if (frame.noise.size() > 0 || frame.least_squares || rows.errors.size() > 0 ||
      frame.effects > 0) {
    line.tails = kInfinity;
    return;
  }
  log_noise(line, placement);
  if (!frame.levels) fit_departures(line, placement, weights, first);
  fit_tails(line, placement, weights);
}

void Line::reshape(const Rows& rows, Vector weights, const Frame& frame) {
  form = Form::kShaped;
  Placement placement;
  std::optional<Positions> first;
  type->shape_spread(*this, rows, weights, frame, placement, first);
  count = first->total;
  type->shape_noise(*this, rows, weights, frame, placement, *first);
}

}  // namespace lineclust
