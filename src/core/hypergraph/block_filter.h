// The vector filter for the triples i < j < k whose i lies in one block of rows.
//
// With point j as origin, a = point i, c = point k and S the scatter matrix of the three,
//
//   excess = 3 det(S - t^2 I) = |a ^ c|^2 + 2 t^2 a.c - 2 t^2 |c|^2 - (2 t^2 |a|^2 - 3 t^4).
//
// The triple is a hyperedge when |a|^2 / 2 <= t^2, and otherwise exactly when excess <= 0: when c
// lies between the branches of a hyperbola. The filter adds a bound on its own rounding error, so
// a set sign bit is a sure hyperedge, and only a small positive value leaves doubt.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <mutex>
#include <vector>

#include "core/hypergraph/sweep.h"
#include "core/support/lanes.h"

namespace lineclust {

/// Rows per task. Their counters stay in cache, and the shared counts are touched once per block.
constexpr Index kBlockRows = 64;

/// What every block of one sweep shares.
struct SweepContext {
  const Points& points;
  const Sweep& sweep;
  const Executor& executor;
  double scale;                    ///< brings every distance between points to at most 1
  std::vector<std::mutex>& locks;  ///< one per column of the pair counts
};

/// Zeroed rows that start on cache lines.
template <typename T>
class AlignedRows {
 public:
  AlignedRows(Index rows, Index length)
      // An odd number of lines per row spreads the rows over the cache's sets.
      : stride_(((length + kLine - 1) / kLine | 1) * kLine), storage_(rows * stride_ + kLine) {
    void* start = storage_.data();
    std::size_t space = storage_.size() * sizeof(T);
    first_ = static_cast<T*>(std::align(kLine * sizeof(T), sizeof(T), start, space));
  }
  T* operator[](Index row) const { return first_ + row * stride_; }

 private:
  static constexpr Index kLine = 64 / sizeof(T);
  Index stride_;
  std::vector<T> storage_;
  T* first_;
};

template <typename Real, int Bytes, bool Planar>
class BlockFilter {
 public:
  BlockFilter(const SweepContext& context, Index block, int worker)
      : context_(context),
        n_(context.points.rows()),
        padded_((n_ + kWidth - 1) / kWidth * kWidth),
        columns_(context.points.cols()),
        first_row_(block * kBlockRows),
        worker_(worker),
        t_(std::min(context.sweep.lower * context.scale, 1.0)),
        third_(columns_ + 1, padded_),
        counts_(kBlockRows + 1, padded_),
        excess_(kGroup, padded_),
        first_(kGroup, columns_) {
    const double upper = std::min(context.sweep.upper * context.scale, 1.0);
    margin_ = rounding_bound(upper);
    // A residual in (t, upper] has excess 3 (large - t^2)(small - t^2) <= 3 (upper^2 - t^2).
    doubt_limit_ = bits_of(static_cast<Real>(2 * margin_ + 3.001 * (upper * upper - t_ * t_)));
    close_pair_ = 2 * t_ * (t_ - 16 * std::numeric_limits<double>::epsilon());
  }

  /// Returns the number of triples counted.
  LINECLUST_INLINE std::int64_t run() {
    const Index end_row = std::min(first_row_ + kBlockRows, n_);
    for (Index j = first_row_ + 1; j < n_ - 1; ++j) {
      if (j % kBlockRows == 0 || doubts_ > kDoubtsPerCheckpoint) {
        context_.executor.checkpoint();
        doubts_ = 0;
      }
      centre_on(j);
      for (Index i = first_row_; i < std::min(end_row, j); i += kGroup) filter_group(i, j);
      flush(counts_[kBlockRows], j);
    }
    for (Index i = first_row_; i < end_row; ++i) flush(counts_[i - first_row_], i);
    return total_;
  }

 private:
  using Bits = BitsOf<Real>;
  using Reals = typename Lanes<Real, Bytes>::Type;
  using Words = typename Lanes<Bits, Bytes>::Type;
  static constexpr Index kWidth = Bytes / sizeof(Real);
  static constexpr int kSignShift = 8 * sizeof(Real) - 1;
  /// First points handled at once. They share the loads of c; the limit is the register file.
  static constexpr int kGroup = Bytes == 64 ? 4 : 2;
  static constexpr Index kDoubtsPerCheckpoint = 10000;
  /// Added to the excess of a lane that holds no triple, and taken from that of a close pair.
  static constexpr Real kNever = 1e30F, kAlways = 1e20F;

  /// How far rounding, here and in tls_residual(), can move an excess that is near zero.
  double rounding_bound(double t) const {
    const double epsilon = std::numeric_limits<Real>::epsilon();
    const double exact_epsilon = std::numeric_limits<double>::epsilon();
    if constexpr (!Planar) return (4.0 * columns_ + 64) * epsilon;
    // Near zero |a ^ c| <= sqrt(3) t, and the other terms are at most 6 t^2 in all.
    const double area_error = 2 * epsilon + 6 * exact_epsilon;
    return area_error * (3.5 * t + area_error) + (24 * epsilon + 256 * exact_epsilon) * t * t;
  }

  /// Fills `third_` with c for each k > j, and its last row with |c|^2 (in the plane, 2t^2 |c|^2).
  LINECLUST_INLINE void centre_on(Index j) {
    using Doubles = typename Lanes<double, kWidth * sizeof(double)>::Type;
    const Index start = (j + 1) / kWidth * kWidth, whole = n_ / kWidth * kWidth;
    Real* norm = third_[columns_];
    const Real factor = Planar ? static_cast<Real>(2 * t_ * t_) : 1;
    const double scale = context_.scale;
    for (Index c = 0; c < columns_; ++c) {
      const double* source = context_.points.col(c).data();
      const double origin = source[j];
      Real* target = third_[c];
      for (Index k = whole; k < n_; ++k) target[k] = (source[k] - origin) * scale;
      for (Index k = start; k < padded_; k += kWidth) {
        Reals& lanes = *reinterpret_cast<Reals*>(target + k);
        if (k < whole) {
          lanes = __builtin_convertvector(
              (*reinterpret_cast<const Doubles*>(source + k) - origin) * scale, Reals);
        }
        Reals& sum = *reinterpret_cast<Reals*>(norm + k);
        sum = c == 0 ? factor * lanes * lanes : sum + factor * lanes * lanes;
      }
    }
    std::fill(norm + start, norm + j + 1, -kNever);
    std::fill(norm + n_, norm + padded_, -kNever);
  }

  /// Filters the triples (i .. i + kGroup - 1, j, every k > j).
  // NOLINTNEXTLINE(readability-function-cognitive-complexity): its loops must stay in registers.
  LINECLUST_INLINE void filter_group(Index i, Index j) {
    // The margin covers either way of rounding, and fused operations are faster.
#ifdef __clang__
#pragma clang fp contract(on)
#endif
    Real offset[kGroup], norm[kGroup], x[kGroup], y[kGroup];
    Bits* first_counts[kGroup];
    Real* excess[kGroup];
    const Real twice_t2 = static_cast<Real>(2 * t_ * t_);
    const double shift = 3 * square(t_ * t_) + margin_;
#pragma GCC unroll 4
    for (int g = 0; g < kGroup; ++g) {
      const auto a = [&](Index c) {
        return (context_.points(std::min(i + g, j), c) - context_.points(j, c)) * context_.scale;
      };
      x[g] = static_cast<Real>(a(0));
      y[g] = static_cast<Real>(a(1));
      double length = square(a(0)) + square(a(1));
      if constexpr (!Planar) {
        for (Index c = 0; c < columns_; ++c) first_[g][c] = a(c);
        for (Index c = 2; c < columns_; ++c) length += square(a(c));
      }
      norm[g] = static_cast<Real>(length);
      offset[g] = length < close_pair_ ? -kAlways : static_cast<Real>(shift - twice_t2 * length);
      if (i + g >= j) offset[g] = kNever;
      first_counts[g] = counts_[i + g - first_row_];
      excess[g] = excess_[g];
    }

    const Real *third_x = third_[0], *third_y = third_[1], *third_norm = third_[columns_];
    Bits* middle_counts = counts_[kBlockRows];
    const Index start = (j + 1) / kWidth * kWidth, end = padded_;
    Words pair[kGroup] = {}, least = ~Words{};
    for (Index k = start; k < end; k += kWidth) {
      const Reals cx = *reinterpret_cast<const Reals*>(third_x + k);
      const Reals cy = *reinterpret_cast<const Reals*>(third_y + k);
      const Reals cc = *reinterpret_cast<const Reals*>(third_norm + k);
      Words middle = *reinterpret_cast<Words*>(middle_counts + k);
#pragma GCC unroll 4
      for (int g = 0; g < kGroup; ++g) {
        Reals value;
        if constexpr (Planar) {
          const Reals area = x[g] * cy - y[g] * cx;
          value =
              area * area + ((twice_t2 * x[g]) * cx + ((twice_t2 * y[g]) * cy + (offset[g] - cc)));
        } else {
          Reals dot = {};
          for (Index c = 0; c < columns_; ++c) {
            dot += first_[g][c] * *reinterpret_cast<const Reals*>(third_[c] + k);
          }
          value = (norm[g] - twice_t2) * cc + (twice_t2 - dot) * dot + offset[g];
          value = cc < 0 ? -cc : value;
        }
        *reinterpret_cast<Reals*>(excess[g] + k) = value;
        // As unsigned integers, positive numbers keep their order and lie below negative ones.
        const Words bits = reinterpret_cast<Words>(value);
        least = bits < least ? bits : least;
        const Words edge = bits >> kSignShift;
        pair[g] += edge;
        middle += edge;
        *reinterpret_cast<Words*>(first_counts[g] + k) += edge;
      }
      *reinterpret_cast<Words*>(middle_counts + k) = middle;
    }

#pragma GCC unroll 4
    for (int g = 0; g < kGroup; ++g) {
      const Bits count = fold<Fold::kSum, Bits, Bytes>(pair[g]);
      first_counts[g][j] += count;
      total_ += count;
    }
    if (fold<Fold::kMinimum, Bits, Bytes>(least) <= doubt_limit_) settle_doubts(i, j, start);
  }

  LINECLUST_INLINE void settle_doubts(Index i, Index j, Index start) {
    for (Index k = start; k < padded_; k += kWidth) {
      Words least = ~Words{};
      for (int g = 0; g < kGroup; ++g) {
        const Words bits = *reinterpret_cast<const Words*>(excess_[g] + k);
        least = bits < least ? bits : least;
      }
      if (fold<Fold::kMinimum, Bits, Bytes>(least) <= doubt_limit_) judge_lanes(i, j, k);
    }
  }

  void judge_lanes(Index first_i, Index j, Index first_k) {
    for (Index i = first_i; i < first_i + kGroup; ++i) {
      for (Index k = first_k; k < first_k + kWidth; ++k) {
        if (bits_of(excess_[i - first_i][k]) > doubt_limit_) continue;
        ++doubts_;
        const Triple triple{static_cast<int>(i), static_cast<int>(j), static_cast<int>(k)};
        if (!context_.sweep.judge(triple, tls_residual(context_.points, triple), worker_)) continue;
        ++counts_[i - first_row_][j];
        ++counts_[i - first_row_][k];
        ++counts_[kBlockRows][k];
        ++total_;
      }
    }
  }

  /// Moves the counts of the pairs (column, k > column) to the shared matrix.
  LINECLUST_INLINE void flush(Bits* counts, Index column) {
    if (context_.sweep.pair_counts == nullptr) return;
    using Ints = typename Lanes<int, kWidth * sizeof(int)>::Type;
    int* target = context_.sweep.pair_counts + column * n_;
    const std::lock_guard<std::mutex> guard(context_.locks[column]);
    Index k = (column + 1) / kWidth * kWidth;
    for (; k + kWidth <= n_; k += kWidth) {
      Words& lanes = *reinterpret_cast<Words*>(counts + k);
      *reinterpret_cast<Ints*>(target + k) += __builtin_convertvector(lanes, Ints);
      lanes = Words{};
    }
    for (; k < n_; ++k) {
      target[k] += static_cast<int>(counts[k]);
      counts[k] = 0;
    }
  }

  const SweepContext& context_;
  Index n_, padded_, columns_, first_row_;
  int worker_;
  double t_;           ///< the lower threshold, scaled
  double margin_;      ///< added to every excess
  double close_pair_;  ///< a pair with |a|^2 below this forms a hyperedge with every point
  Bits doubt_limit_;
  AlignedRows<Real> third_;
  AlignedRows<Bits> counts_;  ///< one row for each i of the block, then one for j
  AlignedRows<Real> excess_;  ///< of the last group, for settling its doubts
  AlignedRows<Real> first_;   ///< a, for each i of the group
  Index doubts_ = 0;
  std::int64_t total_ = 0;
};

}  // namespace lineclust
