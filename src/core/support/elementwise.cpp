#include "core/support/elementwise.h"

#include "core/support/lanes.h"

namespace lineclust {
namespace {

/// log(2) in two parts, the first of which has an exact product with any exponent.
constexpr double kLog2High = 0x1.62e42feep-1, kLog2Low = 0x1.a39ef35793c76p-33;
/// Adding this leaves the nearest whole number in the last bits.
constexpr double kRounder = 0x1.8p52;

/// exp(x) = 2^n exp(r), with Pade's approximant of degree 6 for the small r.
template <typename Reals, typename Bits>
LINECLUST_INLINE void exp_lanes(Reals& x) {
  const auto kept = (Bits)(x > kLeastExponent);
  const Reals shifted = x * 0x1.71547652b82fep0 + kRounder, n = shifted - kRounder;
  const Reals r = x - n * kLog2High - n * kLog2Low, s = r * r;
  const Reals even = ((s + 840) * s + 75600) * s + 665280;
  const Reals odd = ((42 * s + 10080) * s + 332640) * r;
  x = (Reals)(((Bits)((even + odd) / (even - odd)) + ((Bits)shifted << 52)) & kept);
}

/// log(2^n m) = n log(2) + 2 atanh((m - 1) / (m + 1)), by its series for m within a factor of
/// sqrt(2) of 1.
template <typename Reals, typename Bits>
LINECLUST_INLINE void log_lanes(Reals& x) {
  const Bits exponent = ((Bits)x + (bits_of(1.0) - bits_of(0x1.6a09e667f3bcdp-1))) >> 52;
  const auto m = (Reals)((Bits)x - (exponent << 52) + bits_of(1.0));
  const Reals n = (Reals)(exponent + bits_of(kRounder)) - (kRounder + 1023);
  const Reals r = (m - 1) / (m + 1), s = r * r, q = s * s;
  const Reals even = (((q * (2.0 / 19) + 2.0 / 15) * q + 2.0 / 11) * q + 2.0 / 7) * q + 2.0 / 3;
  const Reals odd = ((q * (2.0 / 17) + 2.0 / 13) * q + 2.0 / 9) * q + 2.0 / 5;
  x = n * kLog2High + (r * (2 + s * even + q * odd) + n * kLog2Low);
}

/// Unlike Lanes, these keep their natural alignment.
template <int Bytes>
struct Registers {
  typedef double Reals __attribute__((vector_size(Bytes)));
  typedef std::uint64_t Bits __attribute__((vector_size(Bytes)));
};

template <bool IsLog, int Bytes>
LINECLUST_INLINE void apply_lanes(double* values, Index size) {
  using Reals = typename Registers<Bytes>::Reals;
  using Bits = typename Registers<Bytes>::Bits;
  constexpr Index width = Bytes / sizeof(double);
  for (Index first = 0; first < size; first += width) {
    Reals x = Reals{} + 1;
    const bool whole = first + width <= size;
    if (whole) std::memcpy(&x, values + first, Bytes);
    for (Index i = first; !whole && i < size; ++i) x[i - first] = values[i];
    IsLog ? log_lanes<Reals, Bits>(x) : exp_lanes<Reals, Bits>(x);
    if (whole) std::memcpy(values + first, &x, Bytes);
    for (Index i = first; !whole && i < size; ++i) values[i] = x[i - first];
  }
}

#ifdef LINECLUST_X86
// Without fused multiplication, which would round otherwise.
template <bool IsLog>
__attribute__((target("avx2"))) void apply_avx2(double* values, Index size) {
  apply_lanes<IsLog, 32>(values, size);
}
#endif

template <bool IsLog>
void apply_to_all(Vector& values) {
#ifdef LINECLUST_X86
  if (__builtin_cpu_supports("avx2")) return apply_avx2<IsLog>(values.data(), values.size());
#endif
  apply_lanes<IsLog, 16>(values.data(), values.size());
}

}  // namespace

void exp_in_place(Vector& values) { apply_to_all<false>(values); }

void log_in_place(Vector& values) { apply_to_all<true>(values); }

}  // namespace lineclust
