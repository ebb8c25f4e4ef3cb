// The E step: which rows belong to which piece. Weights, groups and known labels enter here.
#pragma once

#include "core/model/mixture.h"
#include "core/support/executor.h"

namespace lineclust {

/// The rows that may belong to one piece or line, ascending, and the probability that each does.
struct Share {
  RowList rows;
  Vector probability;

  /// The rows with a probability above `least`.
  Share above(double least) const;

  Members members(const Sample& sample) const;
  double count(const Sample& sample) const;
};

/// Every row, for certain.
Share whole_share(Index size);

Share operator+(const Share& a, const Share& b);

struct Membership {
  std::vector<Share> shares;  ///< one per piece
  Vector outlier;             ///< n: the probability of the background
  Vector log_intensity;       ///< n: of the row, or of its whole group

  /// Each row's likeliest piece, or -1 for the background.
  Labels owners() const;
};

/// Probabilities below exp(-depth) count as none. A search needs few digits, and a user all.
constexpr double kSearchDepth = 9, kFullDepth = 40;

/// Among so few pieces, each is near a good share of the rows, and the index would not pay.
constexpr int kFewPieces = 4;

/// A piece's log intensity at the rows in its reach. With no rows listed, it is at all or at none.
struct Intensity {
  RowList rows;
  Vector values;
  double outliers = -1;  ///< the mass of the background that set its reach; negative if stale
};

/// Uses the intensities that still hold, one for each piece, and renews the others.
Membership expect(const Sample& sample, const Mixture& mixture, const Executor& executor,
                  double depth, std::vector<Intensity>& intensities);

Membership expect(const Sample& sample, const Mixture& mixture, const Executor& executor,
                  double depth = kSearchDepth);

void for_each_piece(const Sample& sample, const Mixture& mixture, const Executor& executor,
                    const Executor::Task& task);

/// The rows at which a piece, if it were `stretch` times as long, could matter beside a background
/// of this mass.
RowList rows_in_reach(const Sample& sample, const Piece& piece, double outliers, double depth,
                      double stretch = 1);

}  // namespace lineclust
