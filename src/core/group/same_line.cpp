#include "core/group/same_line.h"

#include <cmath>

#include "core/group/pair.h"

namespace lineclust {
namespace {

/// The sine of the angle between two flats, in standard coordinates.
double sine_between(const Piece& a, const Piece& b, const Frame& frame) {
  Matrix first = frame.inverse_metric * a.flat.basis, second = frame.inverse_metric * b.flat.basis;
  orthonormalise(first);
  orthonormalise(second);
  return (first - second * Matrix(Matrix(second.transpose()) * first)).norm();
}

/// From their moments alone: whether two groups could pass any of the tests.
bool is_near(const Group& a, const Group& b, int rivals) {
  // Among more groups than this, chance explains any alignment of two that are far apart.
  constexpr int kMostRivals = 100;
  const auto offset = a.sums.moments.mean - b.sums.moments.mean;
  const double size =
      std::sqrt(a.sums.moments.covariance.trace()) + std::sqrt(b.sums.moments.covariance.trace());
  if (offset.norm() < 3 * size || !a.line->has_ends()) return true;
  if (rivals > kMostRivals) return false;
  const Piece& longer = a.line->spread.norm() > b.line->spread.norm() ? *a.line : *b.line;
  double across = offset.squaredNorm();
  for (Index c = 0; c < longer.dim(); ++c) across -= square(longer.flat.basis.col(c).dot(offset));
  return across <
         longer.codim() * square(3 * (a.line->blur + b.line->blur) + kThin / 10 * offset.norm());
}

/// How the thinner and the thicker of two lines compare.
struct Likeness {
  static constexpr double kNoiseRatio = 2.5;

  Likeness(const Piece& thin, const Piece& thick, const Frame& frame)
      : thin_aspect(thin.aspect(frame)),
        thick_aspect(thick.aspect(frame)),
        sine(sine_between(thick, thin, frame)),
        noise(thick.blur < kNoiseRatio * thin.blur) {}

  bool has_round() const { return std::max(thin_aspect, thick_aspect) > kRound; }

  double thin_aspect, thick_aspect, sine;
  bool noise;  ///< whether their noise levels are alike
};

/// Whether two groups that run side by side, or cross, are one band of points.
bool one_band(const Pair& pair, const Likeness& like, bool first_is_thin) {
  constexpr double kParallelSine = 0.3;
  // A round group has no direction to speak of.
  const bool parallel = like.sine < kParallelSine || (like.has_round() && like.noise);
  // A thin line that crosses a band must lie deep within it, to its very ends.
  const bool ridge = parallel || like.thin_aspect > kThin
                         ? pair.one_ridge(0.8, 4)
                         : pair.one_ridge(0.95, pair.outnumbers(first_is_thin) ? 2 : 0.5);
  return ridge || (parallel && pair.other_noise_explains());
}

}  // namespace

double distinctness(const Problem& problem, const Mixture& mixture, const Group& a,
                    const Group& b) {
  constexpr double kApart = 3;
  if (!may_join(a, b) || !is_near(a, b, 2)) return 1;
  const Pair pair(problem, mixture, a, b);
  return pair.overlap() > 0.5 || pair.touches() ? std::min(pair.separation() / kApart, 1.0) : 1;
}

Bond bond_between(const Problem& problem, const Mixture& mixture, const Group& a, const Group& b,
                  int rivals) {
  // In noise levels, and as aspects and sines.
  constexpr double kCollinear = 2, kBentAspect = 0.07, kKink = 0.7;
  if (!may_join(a, b)) return Bond::kNone;
  if (a.line->known > 0 && a.line->known == b.line->known) return Bond::kClose;
  if (!is_near(a, b, rivals)) return Bond::kNone;
  const Frame& frame = problem.frame();
  const bool first_is_thin = a.line->blur <= b.line->blur;
  const Pair pair(problem, mixture, a, b);
  const Likeness like(first_is_thin ? *a.line : *b.line, first_is_thin ? *b.line : *a.line, frame);
  // A thin line that runs through a round cloud is no part of it.
  if (like.thick_aspect > kRound && like.thin_aspect < kThin && !like.noise) return Bond::kNone;
  constexpr double kMinor = 0.2, kBuriedShare = 0.6;
  if (std::min(a.count(), b.count()) < kMinor * std::max(a.count(), b.count()) &&
      problem.sample.group.size() == 0 && pair.buried(b.count() < a.count()) > kBuriedShare)
    return Bond::kBuried;
  if (pair.overlap() > 0.5) return one_band(pair, like, first_is_thin) ? Bond::kClose : Bond::kNone;

  const double aspect = pair.both().aspect(frame);
  const bool collinear = pair.separation() < kCollinear;
  const bool bent = aspect < kBentAspect && (like.sine < kKink || like.has_round());
  if ((collinear || bent) && pair.touches()) return Bond::kClose;
  // The more lines there are, the less credible it is that two apart are one.
  constexpr double kFewRivals = 4;
  const double credible = std::min(1.0, kFewRivals / rivals);
  return collinear && aspect < kThin && pair.chance(rivals) < credible ? Bond::kAcrossGap
                                                                       : Bond::kNone;
}

}  // namespace lineclust
