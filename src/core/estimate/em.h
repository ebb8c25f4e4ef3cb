// Weighted expectation-maximisation. It knows no particular kind of piece.
#pragma once

#include "core/estimate/membership.h"

namespace lineclust {

/// What every step of a fit needs.
struct Problem {
  const Sample& sample;
  const Options& options;
  const Executor& executor;

  Problem on(const Sample& other) const { return {other, options, executor}; }
  const Frame& frame() const { return *sample.frame; }
  Index dim() const { return *std::max_element(options.dims.begin(), options.dims.end()); }
};

/// A mixture, with its score, and the probabilities that it gives the rows of a sample.
struct State {
  Mixture mixture;
  Membership membership;

  double score() const { return mixture.score; }
  int size() const { return mixture.size(); }
  const Piece& piece(Index j) const { return *mixture.pieces[j]; }
  const Share& share(Index j) const { return membership.shares[j]; }
};

/// What the M step needs from some rows. Totals over parts of the rows add up.
struct Totals {
  std::vector<Sums> sums;  ///< one per piece
  Vector masses;           ///< one per piece, and then the background's
  double log_likelihood = 0;
  Labels resting = {};  ///< 1 for each piece that stays as it is, and has no sums; empty for none

  void add(const Totals& other);
};

Totals totals_of(const Sample& sample, const Pieces& pieces, const Membership& membership);

/// The M step for masses, flats and noise. Unless the totals are of the `whole` sample, what the
/// pieces share stays as it is.
void maximise(const Totals& totals, const Frame& frame, Outliers outliers, bool whole,
              Mixture& mixture);

enum class Detail {
  kRough,  ///< a flat, a noise level and spreads, with no density yet
  kPlain,  ///< a start for EM, with the same noise throughout
  kFull,   ///< all but a halo
};

/// A piece for a share of the rows, which must not be empty, under the mixture's constraint.
AnyPiece fit_piece(const Sample& sample, const Share& share, Index dim, const Mixture& mixture,
                   Detail detail = Detail::kPlain);

struct Effort {
  int iterations;
  double tolerance;  ///< stop when an iteration adds less than this to the score
  /// Stop early when the score is too far below this to reach it at its present pace.
  double rival = -kInfinity;
};

/// The best state that EM reaches from a mixture.
State refine(const Problem& problem, Mixture mixture, const Effort& effort);

/// Gives every piece a halo, or takes them all away.
void switch_halos(Mixture& mixture);

/// Gives the background a foothold, where outliers are allowed.
void open_background(const Problem& problem, Mixture& mixture);

}  // namespace lineclust
