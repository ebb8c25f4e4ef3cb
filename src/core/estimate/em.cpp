#include "core/estimate/em.h"

#include "core/estimate/constraint.h"
#include "core/estimate/shared_pile.h"
#include "core/model/kinds.h"

namespace lineclust {
namespace {

/// A piece or a background that expects fewer points than this has faded.
constexpr double kFadedMass = 0.3;
/// The share of a new halo or background.
constexpr double kFoothold = 0.02;

double mass_of(const Sample& sample, const Share& share) {
  return share.rows.empty() ? 0 : share.probability.dot(select(sample.draws, share.rows));
}

/// The known class with the most weight in a share, or 0. A line that only crosses a class holds
/// far fewer of its labelled rows than their share of all the rows.
int commonest_class(const Sample& sample, const Share& share) {
  if (sample.known.size() == 0) return 0;
  Vector weights = Vector::Zero(sample.known.maxCoeff() + 1);
  for (Index i = 0; i < size_of(share.rows); ++i)
    weights[sample.known[share.rows[i]]] += share.probability[i];
  const double total = weights.sum();
  weights[0] = kFadedMass;
  int commonest = 0;
  weights.maxCoeff(&commonest);
  const double rate = (sample.known.array() == commonest).cast<double>().mean();
  return weights[commonest] > rate * total ? commonest : 0;
}

void score(const Problem& problem, const Membership& membership, Mixture& mixture) {
  const Sample& sample = problem.sample;
  double expected = mixture.outliers;
  for (const AnyPiece& piece : mixture.pieces) expected += piece->mass;
  // Outliers in other parts enter by EM's lower bound on their log likelihood.
  const double elsewhere =
      sample.other_outliers * std::log(std::max(mixture.outliers, kTraceOfOutliers));
  mixture.log_likelihood =
      (membership.log_intensity.dot(sample.draws) + elsewhere - expected) / sample.group_weight;
  Vector penalties(mixture.size());
  for_each_piece(sample, mixture, problem.executor, [&](Index j, int) {
    penalties[j] = piece_penalty(*mixture.pieces[j], mixture, sample);
  });
  mixture.score = mixture.log_likelihood - background_penalty(mixture, sample) - penalties.sum();
}

void open_halo(Piece& piece) {
  if (piece.halo.share > 0 || is_cloud(piece)) return;
  piece.halo = {kFoothold, 3 * piece.sigma + kThin / 2 * piece.spread.minCoeff()};
}

/// Among many pieces most are soon done, and wait until something moves their rows.
bool is_at_rest(const Sample& sample, const Membership& membership, double mass, Index j,
                Mixture& mixture) {
  // In rows, and in log likelihood for each row.
  constexpr double kStillMass = 0.05, kStillFit = 0.003;
  constexpr int kManyPieces = 8;
  const Constraint& shared = mixture.constraint;
  if (mixture.size() <= kManyPieces || shared.free_point || shared.precision > 0) return false;
  Piece& piece = *mixture.pieces[j];
  const auto& [rows, probability] = membership.shares[j];
  double fit = 0;
  for (Index i = 0; i < size_of(rows); ++i)
    fit += probability[i] * sample.draws[rows[i]] * membership.log_intensity[rows[i]];
  if (std::abs(fit - piece.last_fit) < kStillFit * mass &&
      std::abs(mass - piece.mass) < kStillMass && (!mixture.halos || piece.halo.share > 0))
    return true;
  piece.last_fit = fit;
  return false;
}

void step(const Problem& problem, const Membership& membership, Mixture& mixture,
          std::vector<Intensity>& intensities) {
  const Sample& sample = problem.sample;
  const bool whole = sample.others.size() == 0;
  std::vector<Members> members(mixture.size());
  Totals totals{std::vector<Sums>(mixture.size()), Vector(mixture.size() + 1)};
  totals.resting.resize(mixture.size());
  for_each_piece(sample, mixture, problem.executor, [&](Index j, int) {
    totals.masses[j] = mass_of(sample, membership.shares[j]);
    totals.resting[j] = is_at_rest(sample, membership, totals.masses[j], j, mixture);
    if (totals.resting[j]) return;
    intensities[j].outliers = -1;
    Piece& piece = *mixture.pieces[j];
    if (mixture.halos) open_halo(piece);
    members[j] = membership.shares[j].members(sample);
    totals.sums[j] = piece.sums(members[j], *sample.frame);
  });
  totals.masses[mixture.size()] = membership.outlier.dot(sample.draws) + sample.other_outliers;
  maximise(totals, *sample.frame, problem.options.outliers, whole, mixture);
  for_each_piece(sample, mixture, problem.executor, [&](Index j, int) {
    Piece& piece = *mixture.pieces[j];
    if (totals.resting[j] || piece.count <= piece.anchors) return;
    piece.reshape(members[j], *sample.frame, false);
    pull_noise(mixture, *sample.frame, piece);
  });
  if (share_piles(mixture)) intensities.assign(intensities.size(), {});
}

}  // namespace

void Totals::add(const Totals& other) {
  if (masses.size() == 0) {
    *this = other;
  } else if (other.masses.size() > 0) {
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j].add(other.sums[j]);
    masses += other.masses;
    log_likelihood += other.log_likelihood;
  }
}

Totals totals_of(const Sample& sample, const Pieces& pieces, const Membership& membership) {
  Totals totals{{},
                Vector::Constant(static_cast<Index>(pieces.size()) + 1,
                                 membership.outlier.dot(sample.draws))};
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    totals.sums.push_back(pieces[j]->sums(membership.shares[j].members(sample), *sample.frame));
    totals.masses[static_cast<Index>(j)] = mass_of(sample, membership.shares[j]);
  }
  if (membership.log_intensity.size() > 0)
    totals.log_likelihood = membership.log_intensity.dot(sample.draws);
  return totals;
}

void maximise(const Totals& totals, const Frame& frame, Outliers outliers, bool whole,
              Mixture& mixture) {
  if (whole) update_constraint(totals.sums, mixture.pieces, frame, mixture.constraint);
  const bool constrained = mixture.constraint.free_point || mixture.constraint.precision > 0;
  for (int j = 0; j < mixture.size(); ++j) {
    if (totals.resting.size() > 0 && totals.resting[j]) continue;
    Piece& piece = *mixture.pieces[j];
    piece.mass = std::max(totals.masses[j], kFadedMass);
    piece.count = totals.sums[j].count;
    if (piece.count > piece.anchors || constrained)
      place_flat(totals.sums[j], mixture.constraint, frame, piece);
    if (piece.count > piece.anchors) piece.rescale(totals.sums[j], frame);
  }
  if (whole) mixture.typical_sigma = typical_sigma(mixture.pieces);
  if (outliers == Outliers::kNo) return;
  const double mass = totals.masses[mixture.size()];
  mixture.outliers = mass > kFadedMass            ? mass
                     : outliers == Outliers::kYes ? kFadedMass
                                                  : std::min(mixture.outliers, kTraceOfOutliers);
}

AnyPiece fit_piece(const Sample& sample, const Share& share, Index dim, const Mixture& mixture,
                   Detail detail) {
  const Frame& frame = *sample.frame;
  const bool plain = detail != Detail::kFull;
  const Members members = share.members(sample);
  AnyPiece piece = blank_piece(frame, dim);
  Sums sums;
  sums.precision = sums.count = members.weights.sum();
  sums.moments = weighted_moments(members.points, members.weights);
  piece->flat.centre = sums.moments.mean;
  piece->mass = std::max(mass_of(sample, share), kFadedMass);
  piece->count = sums.count;
  piece->known = is_cloud(*piece) ? 0 : commonest_class(sample, share);
  place_flat(sums, mixture.constraint, frame, *piece);
  if (is_cloud(*piece)) return piece;
  const Matrix readout = piece->readout();
  piece->spread = readout.cwiseProduct(sums.moments.covariance * readout)
                      .colwise()
                      .sum()
                      .cwiseAbs()
                      .cwiseSqrt();
  piece->spread.array() += frame.least_sigma;
  // Known errors, and noise that grows, change the weights and so the flat.
  const int rounds = plain && members.errors.size() == 0 ? 1 : 3;
  for (int round = 0; round < rounds; ++round) {
    sums = piece->sums(members, frame);
    if (round > 0) place_flat(sums, mixture.constraint, frame, *piece);
    piece->rescale(sums, frame);
    if (!plain || (detail == Detail::kPlain && round + 1 == rounds))
      piece->reshape(members, frame, plain);
  }
  return piece;
}

State refine(const Problem& problem, Mixture mixture, const Effort& effort) {
  // How many iterations a candidate gets before its pace is judged, and how far it is projected.
  constexpr int kGrace = 3;
  constexpr double kProjection = 10;
  // A profile may change form between iterations, so the score can dip: keep the best.
  State best;
  std::vector<Intensity> intensities(mixture.size());
  for (int iteration = 0, stalls = 0;; ++iteration) {
    problem.executor.checkpoint();
    Membership membership =
        expect(problem.sample, mixture, problem.executor, kSearchDepth, intensities);
    score(problem, membership, mixture);
    const double gain = mixture.score - best.score();
    const bool improved = iteration == 0 || gain > 0;
    if (improved) best = {mixture, std::move(membership)};
    stalls =
        iteration == 0 || gain > effort.tolerance *
                                     std::max(1 - mixture.outliers / problem.sample.total, 0.02)
            ? 0
            : stalls + 1;
    const bool hopeless =
        iteration >= kGrace && best.score() + kProjection * std::max(gain, 0.0) < effort.rival;
    if (iteration == effort.iterations || stalls == 2 || hopeless) return best;
    // NOLINTNEXTLINE(bugprone-use-after-move): it is used only where it was not moved
    step(problem, improved ? best.membership : membership, mixture, intensities);
  }
}

void switch_halos(Mixture& mixture) {
  mixture.halos = !mixture.halos;
  for (AnyPiece& piece : mixture.pieces) {
    piece->halo = {};
    if (mixture.halos) open_halo(*piece);
  }
}

void open_background(const Problem& problem, Mixture& mixture) {
  if (problem.options.outliers == Outliers::kNo) return;
  mixture.outliers = std::max(mixture.outliers, kFoothold * problem.sample.total);
}

}  // namespace lineclust
