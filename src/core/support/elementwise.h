// Loops over whole columns, a few entries at a time, which are most of the work in a step of EM.
//
// They use AVX2 where they may, and give the same bits without. Their exp() and log()
// are good to a few units in the last place, and several times as fast as the C library's.
#pragma once

#include <array>

#include "core/support/instructions.h"
#include "core/support/types.h"

/// Marks the lambda that is the body of such a loop.
#define LINECLUST_BODY __attribute__((always_inline))

namespace lineclust {

/// Exponents below this give 0. Products of smaller results would be subnormal, which is slow.
constexpr double kLeastExponent = -200;

/// Unlike Lanes, these keep their natural alignment.
template <int Bytes>
struct Registers {
  typedef double Reals __attribute__((vector_size(Bytes)));
  typedef std::uint64_t Bits __attribute__((vector_size(Bytes)));
};

/// A few entries in a row, and the sums that the loop keeps.
template <int Bytes, std::size_t Sums>
struct Stretch {
  using Reals = typename Registers<Bytes>::Reals;
  using Bits = typename Registers<Bytes>::Bits;
  using Stored = typename Lanes<double, Bytes>::Type;

  Index first = 0;
  Reals sums[Sums + 1] = {};

  LINECLUST_INLINE Stored& operator()(double* column) const {
    return *reinterpret_cast<Stored*>(column + first);
  }

  LINECLUST_INLINE const Stored& operator()(const double* column) const {
    return *reinterpret_cast<const Stored*>(column + first);
  }

  /// exp(x) = 2^n exp(r), with Pade's approximant of degree 6 for the small r. For x up to 700.
  static LINECLUST_INLINE void exp(Stored& x) {
    const auto kept = (Bits)(x > kLeastExponent);
    const Reals shifted = x * 0x1.71547652b82fep0 + kRounder, n = shifted - kRounder;
    const Reals r = x - n * kLog2High - n * kLog2Low, s = r * r;
    const Reals even = ((s + 840) * s + 75600) * s + 665280;
    const Reals odd = ((42 * s + 10080) * s + 332640) * r;
    x = (Reals)(((Bits)((even + odd) / (even - odd)) + ((Bits)shifted << 52)) & kept);
  }

  /// log(2^n m) = n log(2) + 2 atanh((m - 1) / (m + 1)), by its series for m within a factor of
  /// sqrt(2) of 1. For positive, finite x.
  static LINECLUST_INLINE void log(Stored& x) {
    const Bits exponent = ((Bits)x + (bits_of(1.0) - bits_of(0x1.6a09e667f3bcdp-1))) >> 52;
    const auto m = (Reals)((Bits)x - (exponent << 52) + bits_of(1.0));
    const Reals n = (Reals)(exponent + bits_of(kRounder)) - (kRounder + 1023);
    const Reals r = (m - 1) / (m + 1), s = r * r, q = s * s;
    const Reals even = (((q * (2.0 / 19) + 2.0 / 15) * q + 2.0 / 11) * q + 2.0 / 7) * q + 2.0 / 3;
    const Reals odd = ((q * (2.0 / 17) + 2.0 / 13) * q + 2.0 / 9) * q + 2.0 / 5;
    x = n * kLog2High + (r * (2 + s * even + q * odd) + n * kLog2Low);
  }

 private:
  /// log(2) in two parts, the first of which has an exact product with any exponent.
  static constexpr double kLog2High = 0x1.62e42feep-1, kLog2Low = 0x1.a39ef35793c76p-33;
  /// Adding this leaves the nearest whole number in the last bits.
  static constexpr double kRounder = 0x1.8p52;
};

template <std::size_t Sums, typename Body>
LINECLUST_INLINE std::array<double, Sums> run_lanes(Index size, Body body) {
  constexpr int kWidth = 4;
  Stretch<kWidth * sizeof(double), Sums> wide;
  for (; wide.first + kWidth <= size; wide.first += kWidth) body(wide);
  Stretch<sizeof(double), Sums> rest{wide.first};
  for (; rest.first < size; ++rest.first) body(rest);
  std::array<double, Sums> sums{};
#pragma GCC unroll 16
  for (std::size_t s = 0; s != Sums; ++s) {
    const auto part = wide.sums[s];
    sums[s] = (part[0] + part[2]) + (part[1] + part[3]) + rest.sums[s][0];
  }
  return sums;
}

#ifdef LINECLUST_X86
// Without fused multiplication, which would round otherwise.
template <std::size_t Sums, typename Body>
__attribute__((target("avx2"))) std::array<double, Sums> run_avx2(Index size, const Body& body) {
  return run_lanes<Sums>(size, body);
}
#endif

/// Calls body(at) for each Stretch of `size` entries, and gives the totals of its sums. The body
/// should capture pointers and numbers by value, so that they stay in registers.
template <std::size_t Sums = 0, typename Body>
std::array<double, Sums> for_lanes(Index size, const Body& body) {
#ifdef LINECLUST_X86
  if (may_use(InstructionSet::kAvx2)) return run_avx2<Sums>(size, body);
#endif
  return run_lanes<Sums>(size, body);
}

void exp_in_place(Vector& values);
void log_in_place(Vector& values);

inline Vector exp_of(Vector values) {
  exp_in_place(values);
  return values;
}

inline Vector log_of(Vector values) {
  log_in_place(values);
  return values;
}

}  // namespace lineclust
