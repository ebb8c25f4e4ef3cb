#include "core/prepare/box_tree.h"

namespace lineclust {
namespace {

constexpr Index kLeafRows = 32;

/// Rows, each with its value in the column that they are being cut by.
using Keyed = std::vector<std::pair<double, Index>>;

void arrange(const Matrix& points, Keyed::iterator first, Keyed::iterator end) {
  // The order that nth_element() leaves differs between libraries.
  if (end - first <= kLeafRows) return std::sort(first, end);
  Index widest = 0;
  double width = -1;
  for (Index c = 0; c < points.cols(); ++c) {
    const double* column = points.col(c).data();
    double low = column[first->second], high = low;
    for (auto row = first; row != end; ++row) {
      low = std::min(low, column[row->second]);
      high = std::max(high, column[row->second]);
    }
    if (high - low > width) widest = c;
    width = std::max(width, high - low);
  }
  const double* column = points.col(widest).data();
  const auto middle = first + (end - first) / 2;
  for (auto row = first; row != end; ++row) row->first = column[row->second];
  std::nth_element(first, middle, end);
  arrange(points, first, middle);
  arrange(points, middle, end);
}

}  // namespace

RowList spatial_order(const Matrix& points) {
  Keyed keyed(points.rows());
  for (Index i = 0; i < points.rows(); ++i) keyed[i].second = i;
  arrange(points, keyed.begin(), keyed.end());
  RowList order(points.rows());
  for (Index i = 0; i < points.rows(); ++i) order[i] = keyed[i].second;
  return order;
}

BoxTree::BoxTree(const Matrix& points) : size_(points.rows()) {
  Index nodes = 2;
  for (Index rows = size_; rows > kLeafRows; rows = (rows + 1) / 2) nodes *= 2;
  centres_.resize(points.cols(), nodes);
  reaches_.resize(points.cols(), nodes);
  radii_.resize(nodes);
  if (size_ > 0) bound(points, 1, 0, size_);
}

void BoxTree::bound(const Matrix& points, Index node, Index first, Index end) {
  const bool leaf = end - first <= kLeafRows;
  const Index left = 2 * node, right = left + 1;
  if (!leaf) {
    bound(points, left, first, (first + end) / 2);
    bound(points, right, (first + end) / 2, end);
  }
  for (Index c = 0; c < points.cols(); ++c) {
    const auto values = points.col(c).segment(first, end - first);
    const double low = leaf ? values.minCoeff()
                            : std::min(centres_(c, left) - reaches_(c, left),
                                       centres_(c, right) - reaches_(c, right));
    const double high = leaf ? values.maxCoeff()
                             : std::max(centres_(c, left) + reaches_(c, left),
                                        centres_(c, right) + reaches_(c, right));
    centres_(c, node) = (low + high) / 2;
    // The margin covers the rounding of the centre, which a wild value makes large.
    reaches_(c, node) = (high - low) / 2 * (1 + 1e-9);
  }
  radii_[node] = reaches_.col(node).norm();
}

void BoxTree::visit(const Test& test, Index node, Index first, Index end, RowList& rows) const {
  if (!test(centres_.col(node).data(), radii_[node])) return;
  if (end - first <= kLeafRows) {
    for (Index row = first; row < end; ++row) rows.push_back(row);
  } else {
    visit(test, 2 * node, first, (first + end) / 2, rows);
    visit(test, 2 * node + 1, (first + end) / 2, end, rows);
  }
}

RowList BoxTree::rows_near(const Test& test) const {
  RowList rows;
  if (size_ > 0) visit(test, 1, 0, size_, rows);
  return rows;
}

}  // namespace lineclust
