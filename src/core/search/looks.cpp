#include "core/search/looks.h"

namespace lineclust {
namespace {

bool is_thin_and_normal(const Line& line) {
  return line.tails == kInfinity && !line.wander.any() && !is_thick(line);
}

/// How far chance takes a statistic of variance 1 / n, in any of three tests of so many `lines`.
double chance_error(const Priced& own, std::size_t lines) {
  return std::sqrt(2 * std::log(3.0 * lines) / own.line.count);
}

}  // namespace

Vector kurtoses(const Matrix& deviations) {
  Vector kurtosis(deviations.cols());
  for (Index c = 0; c < kurtosis.size(); ++c) {
    const Vector squares = deviations.col(c).cwiseAbs2();
    kurtosis[c] = squares.cwiseAbs2().mean() / (square(squares.mean()) + kTiny);
  }
  return kurtosis;
}

// The kurtosis of normal noise has a variance of 24 / n.
bool is_layered(const Priced& own, std::size_t lines) {
  constexpr double kLeastValley = 0.1, kValleyError = 0.7;
  const double error = chance_error(own, lines);
  const double flat = std::min(kFlatKurtosis, 3 - std::sqrt(24.0) * error);
  return std::exp(own.footprint.least_peaked) < flat ||
         own.footprint.layer_valley > std::max(kLeastValley, kValleyError * error);
}

bool is_patterned(const Priced& own, std::size_t lines) {
  constexpr double kLeastCorrelation = 0.25;
  return is_layered(own, lines) ||
         1 - own.footprint.roughness > kLeastCorrelation + chance_error(own, lines);
}

bool is_plain(const Priced& own, std::size_t lines) {
  return is_thin_and_normal(own.line) && !is_patterned(own, lines);
}

bool is_even_band(const Priced& own) {
  constexpr double kFlatTopped = 0.8;
  const Line& line = own.line;
  const auto is_even = [](const Profile& profile) {
    return profile.knots.size() == 2 &&
           profile.tails[0] + profile.tails[1] < (profile.knots[1] - profile.knots[0]) / 2;
  };
  return line.has_ends() && is_thin_and_normal(line) && line.growth.rate == 0 &&
         own.footprint.across.peakedness > kFlatTopped &&
         std::all_of(line.profiles.begin(), line.profiles.end(), is_even);
}

double bundle_blur(const Candidate& candidate) {
  constexpr double kBundle = 10;
  Vector blurs(candidate.lines.size());
  for (Index j = 0; j < blurs.size(); ++j) blurs[j] = candidate.lines[j]->line.blur();
  return blurs.size() > kFewLines ? kBundle * sorted(blurs)[blurs.size() / 2] : kInfinity;
}

double enough_rows(const Line& line) {
  constexpr double kEnoughRows = 150;
  return kEnoughRows * (line.dim() + 1);
}

bool is_fresh(const Priced& own) {
  return own.examined < std::min(own.line.count / 3, enough_rows(own.line));
}

}  // namespace lineclust
