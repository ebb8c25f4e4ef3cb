// The E step: which rows belong to which line. Weights, groups and known labels enter here.
#pragma once

#include "core/model/mixture.h"
#include "core/support/executor.h"

namespace lineclust {

/// Some rows, ascending, and the probability that each belongs to one line.
struct Share {
  RowList rows;
  Vector probability;

  /// The rows' weights, as far as they are the line's.
  Vector weights(const Sample& sample) const;
};

Share operator+(const Share& a, const Share& b);

/// Rows that belong for certain.
inline Share in_full(const RowList& rows) { return {rows, Vector::Ones(size_of(rows))}; }
inline Share all_rows(const Sample& sample) { return in_full(row_range(sample.size())); }

/// What one component makes of the rows in its reach.
struct Claim {
  bool all = true;  ///< whether that is every row; if not, they are listed and `taken`
  RowList rows;
  Rows taken;
  Placement placement;
  Vector probability;

  const Rows& rows_in(const Rows& sample) const { return all ? sample : taken; }

  /// The rows with a probability above `least`.
  Share above(double least) const;

  /// The entries for its rows, times their probabilities.
  Vector part_of(const Vector& values) const;
};

struct Membership {
  std::vector<Claim> claims;  ///< one per component
  Vector outlier;             ///< n: the probability of the background
  Vector log_intensity;       ///< n: of the row, or of its whole group
};

/// The memory of a `spare` one, from the step before, is used again.
Membership expect(const Sample& sample, const std::vector<const Component*>& components,
                  double background, const Executor& executor, Membership spare = {});

Membership expect(const Sample& sample, const Mixture& mixture, const Executor& executor,
                  Membership spare = {});

/// Runs a task for each of `count` lines, on several threads if the sample is worth it.
void for_each_line(const Sample& sample, Index count, const Executor& executor,
                   const Executor::Task& task);

/// Among so few lines, each is near a good share of the rows, and the index would not pay.
constexpr int kFewLines = 6;

}  // namespace lineclust
