#include "core/search/k_flats.h"

#include <cmath>

#include "core/model/cloud.h"
#include "core/spectral/cluster_shapes.h"

namespace lineclust {
namespace {

/// Each row's nearest piece, or -1 if it is far from all; and the plain fit.
struct Nearest {
  Labels piece;
  double fit = -kInfinity;
};

Nearest nearest_of(const Sample& sample, const Pieces& pieces) {
  // A residual counts up to this many times their root mean square.
  constexpr double kCap = 4;
  constexpr int kRounds = 4;
  Vector least = Vector::Constant(sample.size(), square(Frame::kFarthest));
  Nearest nearest{Labels::Constant(sample.size(), -1)};
  double codim = 1;
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    if (is_cloud(*pieces[j])) continue;
    const Vector squares = pieces[j]->place(sample, *sample.frame).squares;
    nearest.piece = (squares.array() < least.array()).select(static_cast<int>(j), nearest.piece);
    least = least.cwiseMin(squares);
    codim = pieces[j]->codim();
  }
  const double total = sample.weights.sum();
  double variance = codim;
  for (int round = 0; round < kRounds; ++round)
    variance = sample.weights.dot(least.cwiseMin(square(kCap) * variance)) / total +
               square(sample.frame->least_sigma);
  nearest.piece = (least.array() > square(kCap) * variance).select(-1, nearest.piece);
  nearest.fit = -total * codim / 2 * std::log(variance);
  return nearest;
}

/// A piece for each label, or none if any has too few rows.
Pieces pieces_for(const Problem& problem, const Mixture& like, const Labels& labels, int k,
                  Index least, Detail detail) {
  Pieces pieces;
  for (const RowList& own : cluster_rows(labels, k)) {
    if (size_of(own) < least) return {};
    pieces.push_back(
        fit_piece(problem.sample, {own, Vector::Ones(size_of(own))}, problem.dim(), like, detail));
  }
  return pieces;
}

std::pair<double, Pieces> from_one_start(const Problem& problem, const Mixture& like, int k,
                                         Random random) {
  constexpr int kIterations = 12;
  const Index n = problem.sample.size(), corners = problem.dim() + 1;
  Nearest nearest{Labels::Constant(n, -1)};
  RowList drawn = random.subset(n, k * corners);
  for (Index i = size_of(drawn); i > 0; --i) {
    std::swap(drawn[i - 1], drawn[random.next() % i]);
    nearest.piece[drawn[i - 1]] = static_cast<int>((i - 1) / corners);
  }
  Pieces pieces;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    pieces = pieces_for(problem, like, nearest.piece, k, corners, Detail::kRough);
    if (pieces.empty()) return {-kInfinity, {}};
    const Labels before = std::exchange(nearest, nearest_of(problem.sample, pieces)).piece;
    if (before == nearest.piece) break;
  }
  return {nearest.fit, std::move(pieces)};
}

}  // namespace

double plain_fit(const Sample& sample, const Pieces& pieces) {
  return nearest_of(sample, pieces).fit;
}

Mixture k_flats(const Problem& problem, const Mixture& like, int k, Random& random) {
  constexpr Index kStartsPerLine = 8, kMostRows = 400, kMostLines = 8;
  const Sample& sample = problem.sample;
  Mixture mixture = like.emptied();
  if (k > kMostLines || std::min(sample.size(), kMostRows) < k * (problem.dim() + 2) ||
      sample.group.size() > 0 || sample.known.size() > 0)
    return mixture;
  const Sample some = sample.part(random.subset(sample.size(), kMostRows));
  std::vector<std::pair<double, Pieces>> tries(kStartsPerLine * k);
  const std::uint64_t stream = random.next();
  problem.executor.for_each(static_cast<Index>(tries.size()), [&](Index t, int) {
    tries[t] = from_one_start(problem.on(some), like, k, Random(Random(stream + t).next()));
  });
  const Pieces& best =
      std::max_element(tries.begin(), tries.end(), [](const auto& a, const auto& b) {
        return a.first < b.first;
      })->second;
  const Labels labels = nearest_of(sample, best).piece;
  mixture.pieces = pieces_for(problem, like, labels, k, problem.dim() + 2, Detail::kPlain);
  mixture.typical_sigma = typical_sigma(mixture.pieces);
  mixture.halos = false;
  if (problem.options.outliers == Outliers::kNo) return mixture;
  const double strays = (labels.array() < 0).select(sample.draws, 0).sum();
  mixture.outliers =
      std::max(strays, problem.options.outliers == Outliers::kYes ? 1 : kTraceOfOutliers);
  return mixture;
}

}  // namespace lineclust
