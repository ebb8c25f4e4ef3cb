// Random numbers that are the same on every platform, which <random>'s distributions are not.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/support/types.h"

namespace lineclust {

/// Steele, Lea and Flood's SplitMix64. It is cheap to seed, so every task can have its own stream.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15ULL;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
    return z ^ (z >> 31);
  }

  /// Uniform on (0, 1).
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

  /// Standard normal, by Box and Muller's method.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * kPi * uniform());
  }

  /// Uniform on 0 .. n - 1.
  Index below(Index n) { return static_cast<Index>(uniform() * static_cast<double>(n)); }

  /// min(count, n) different numbers below n, ascending, by Floyd's method.
  RowList subset(Index n, Index count) {
    RowList sorted;
    sorted.reserve(std::min(count, n));
    // A few are kept in order as they come, and many are marked.
    std::vector<bool> chosen(std::min(count, n) * std::min(count, n) > n ? n : 0, false);
    for (Index top = n - std::min(count, n); top < n; ++top) {
      const Index drawn = below(top + 1);
      if (!chosen.empty()) {
        chosen[chosen[drawn] ? top : drawn] = true;
        continue;
      }
      const auto at = std::lower_bound(sorted.begin(), sorted.end(), drawn);
      const bool again = at != sorted.end() && *at == drawn;
      sorted.insert(again ? sorted.end() : at, again ? top : drawn);
    }
    for (Index i = 0; i < n && !chosen.empty(); ++i) {
      if (chosen[i]) sorted.push_back(i);
    }
    return sorted;
  }

 private:
  std::uint64_t state_;
};

}  // namespace lineclust
