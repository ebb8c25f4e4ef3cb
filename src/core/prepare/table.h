// The user's rows, with what the user knows about each.
#pragma once

#include <memory>

#include "core/support/random.h"
#include "core/support/rows.h"

namespace lineclust {

struct Table {
  Eigen::Map<const Matrix> points;  ///< n x p, finite, in the user's units
  Vector weights;                   ///< n, positive; empty for all 1
  Matrix errors;  ///< n x p known standard errors, and for p = 2 any correlation; empty for none
  Labels group;   ///< n, equal within a run of rows that share a line; or empty
  Labels known;   ///< n: each row's class from 1, or 0; empty for none
  std::shared_ptr<const Matrix> owner;  ///< of `points`, unless they are the caller's
  Matrix covariates{};  ///< for the chance of each line, equal within a group; or empty
  Matrix responses{};   ///< what a generalised regression needs of each row; or empty

  Index size() const { return points.rows(); }
  Table part(const RowList& rows) const;

  /// The same rows with other points.
  Table with_points(Matrix others) const;

  /// The same rows with the columns in this order.
  Table with_columns(const RowList& columns) const;

  /// The first row at or after `row` that starts a group.
  Index group_start(Index row) const;
};

/// About `size` of the rows: small groups whole, and some rows from each of many large ones.
RowList thin_groups(const Labels& group, Index size, Random& random);

/// Adds some rows that break any linear relation which holds in these, such as those of a rare
/// level of a factor. Without them a regression would leave its coefficient open. They come last.
void add_rare_rows(const Points& points, RowList& rows);

/// Adds some rows of every known class to these, and sorts them.
void add_known_rows(const Labels& known, RowList& rows);

/// About `size` rows at random, or all if there are no more.
Table draw_rows(const Table& table, Index size, Random& random);

/// Equal rows as one with their summed weight, in an order that does not depend on the table's.
/// Rows in groups stay as they are.
Table distinct_rows(const Table& table);

}  // namespace lineclust
