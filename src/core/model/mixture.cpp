#include "core/model/mixture.h"

#include <cmath>

#include "core/model/cloud.h"

namespace lineclust {
namespace {

// A log noise level that is d from the typical one costs kNoisePrior * log(1 + (d /
// kNoiseWidth)^2). That ties similar levels together, and its heavy tail lets a clearly different
// one go free.
constexpr double kNoisePrior = 2;
constexpr double kNoiseWidth = 0.4;

double from_typical(const Mixture& mixture, const Piece& piece) {
  return mixture.typical_sigma > 0 && !is_cloud(piece)
             ? std::log(piece.blur / mixture.typical_sigma)
             : 0;
}

}  // namespace

double piece_penalty(const Piece& piece, const Mixture& mixture, const Sample& sample) {
  // No model is exact, and what a piece gains by patching the misfit grows with the sample. So the
  // labels are charged this share of their entropy, and more points alone buy no more pieces.
  constexpr double kMisfit = 0.015;
  return piece.penalty(*sample.frame) +
         kNoisePrior * std::log1p(square(from_typical(mixture, piece) / kNoiseWidth)) +
         kMisfit * piece.mass / sample.group_weight * std::log(sample.total / piece.mass);
}

double background_penalty(const Mixture& mixture, const Sample& sample) {
  const Index sides = sample.frame->regression ? 2 : 2 * sample.points.cols();
  return mixture.has_outliers() ? 1 + (1 + sides) * parameter_penalty(mixture.outliers) : 0;
}

void pull_noise(const Mixture& mixture, const Frame& frame, Piece& piece) {
  if (frame.fixed_sigma > 0 || piece.blur != piece.sigma || is_cloud(piece)) return;
  const double own = from_typical(mixture, piece);
  const double evidence = 2 * piece.codim() * std::max(piece.count - piece.anchors, 0.5);
  double level = own;
  for (int step = 0; step < 3; ++step) {
    level = evidence * own / (evidence + 2 * kNoisePrior / (square(kNoiseWidth) + square(level)));
  }
  piece.sigma *= std::exp(level - own);
  if (level < own) piece.sigma = std::max(piece.sigma, piece.least_sigma(frame));
  piece.blur = piece.sigma;
}

double typical_sigma(const Pieces& pieces) {
  double sum = 0, total = 0;
  for (const AnyPiece& piece : pieces) {
    if (is_cloud(*piece)) continue;
    sum += piece->mass * std::log(piece->blur);
    total += piece->mass;
  }
  return total > 0 ? std::exp(sum / total) : 0;
}

}  // namespace lineclust
