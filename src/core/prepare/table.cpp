#include "core/prepare/table.h"

#include <map>

#include "core/geometry/flat.h"
#include "core/geometry/symmetric_eigen.h"

namespace lineclust {
namespace {

/// Enough rows of each class, and enough groups, to tell lines apart.
constexpr Index kLeastKept = 50;

Eigen::Map<const Matrix> view_of(const Matrix& points) {
  return {points.data(), points.rows(), points.cols()};
}

Matrix select_columns(const Points& points, const RowList& columns) {
  Matrix selected(points.rows(), points.cols() > 0 ? columns.size() : 0);
  for (Index c = 0; c < selected.cols(); ++c) selected.col(c) = points.col(columns[c]);
  return selected;
}

}  // namespace

Table Table::with_points(Matrix others) const {
  const auto own = std::make_shared<const Matrix>(std::move(others));
  return {view_of(*own), weights, errors, group, known, own, covariates, responses};
}

Table Table::part(const RowList& rows) const {
  const auto own = std::make_shared<const Matrix>(select_rows(points, rows));
  return {view_of(*own),
          select(weights, rows),
          select_rows(errors, rows),
          select(group, rows),
          select(known, rows),
          own,
          select_rows(covariates, rows),
          select_rows(responses, rows)};
}

Table Table::with_columns(const RowList& columns) const {
  Table arranged = with_points(select_columns(points, columns));
  arranged.errors = select_columns(errors, columns);
  return arranged;
}

Index Table::group_start(Index row) const {
  while (row > 0 && row < group.size() && group[row] == group[row - 1]) ++row;
  return std::min(row, size());
}

RowList thin_groups(const Labels& group, Index size, Random& random) {
  RowList starts;
  for_each_run(group, [&](Index first, Index) { starts.push_back(first); });
  const Index count = std::max(size_of(starts) * size / group.size(), kLeastKept);
  const RowList chosen = random.subset(size_of(starts), count);
  starts.push_back(group.size());
  const Index most = std::max(size / size_of(chosen),
                              group.size() / size_of(starts) < kLeastKept ? kLeastKept : Index{1});
  RowList rows;
  for (const Index g : chosen) {
    for (const Index i : random.subset(starts[g + 1] - starts[g], most))
      rows.push_back(starts[g] + i);
  }
  return rows;
}

void add_known_rows(const Labels& known, RowList& rows) {
  std::map<int, Index> seen;
  for (Index i = 0; i < known.size(); ++i) {
    if (known[i] > 0 && ++seen[known[i]] <= kLeastKept) rows.push_back(i);
  }
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

void add_rare_rows(const Points& points, RowList& rows) {
  constexpr double kUndetermined = 1e-12, kOff = 1e-4;
  constexpr Index kRowsForEach = 10;
  const Index p = points.cols();
  Matrix own = select_rows(points, rows);
  const Vector origin = own.row(0);
  own.rowwise() -= origin.transpose();
  const Vector sizes = own.cwiseAbs().colwise().maxCoeff();
  const Vector shrink = (sizes.array() > kTiny).select(sizes.cwiseInverse(), 1);
  own = own * shrink.asDiagonal();
  Matrix scatter = Matrix(own.transpose()) * own;
  const Vector skipped = eliminate(scatter, p, kUndetermined * scatter.diagonal());
  for (const Index c : rows_above(skipped, 0)) {
    Vector relation = Vector::Unit(p, c);
    relation.head(c) = -coefficients_of(scatter, skipped, c, c);
    Vector off = Vector::Zero(points.rows());
    for (const Index a : rows_above(relation.cwiseAbs(), 0))
      off.array() += relation[a] * shrink[a] * (points.col(a).array() - origin[a]);
    const RowList rare = rows_above(off.cwiseAbs(), sizes[c] > kTiny ? kOff : 0);
    const Index count = std::min(size_of(rare), kRowsForEach);
    for (Index i = 0; i < count; ++i) rows.push_back(rare[i * size_of(rare) / count]);
  }
}

Table draw_rows(const Table& table, Index size, Random& random) {
  if (table.size() <= size) return table;
  RowList rows = table.group.size() > 0 ? thin_groups(table.group, size, random)
                                        : random.subset(table.size(), size);
  add_rare_rows(table.points, rows);
  add_known_rows(table.known, rows);
  return table.part(rows);
}

Table distinct_rows(const Table& table) {
  if (table.group.size() > 0) {
    Table whole = table;
    if (whole.weights.size() == 0) whole.weights = Vector::Ones(table.size());
    return whole;
  }
  const auto before = [&](Index a, Index b) {
    for (Index c = 0; c < table.points.cols(); ++c) {
      if (table.points(a, c) != table.points(b, c)) return table.points(a, c) < table.points(b, c);
    }
    for (const Matrix* more : {&table.errors, &table.responses}) {
      for (Index c = 0; c < more->cols(); ++c) {
        if ((*more)(a, c) != (*more)(b, c)) return (*more)(a, c) < (*more)(b, c);
      }
    }
    return table.known.size() > 0 && table.known[a] < table.known[b];
  };
  RowList order = row_range(table.size()), firsts;
  std::stable_sort(order.begin(), order.end(), before);
  Vector weights = Vector::Zero(table.size());
  for (const Index row : order) {
    if (firsts.empty() || before(firsts.back(), row)) firsts.push_back(row);
    weights[size_of(firsts) - 1] += table.weights.size() > 0 ? table.weights[row] : 1;
  }
  Table distinct = table.part(firsts);
  distinct.weights = weights.head(size_of(firsts));
  return distinct;
}

}  // namespace lineclust
