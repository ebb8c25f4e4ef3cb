// Short vectors, written once with the vector extension of GCC and Clang. The compiler turns them
// into AVX-512, AVX2, SSE2 or NEON, according to the function that they are inlined into.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

#define LINECLUST_INLINE inline __attribute__((always_inline))

// GCC for Windows does not align the stack for AVX registers.
#if defined(__x86_64__) && !defined(_WIN32)
#define LINECLUST_X86
#endif

namespace lineclust {

/// `Bytes` bytes of T. It may alias, and needs no more alignment than, an array of T.
template <typename T, int Bytes>
struct Lanes {
  typedef T Type __attribute__((vector_size(Bytes), aligned(sizeof(T)), may_alias));
};

/// The unsigned integer as wide as Real.
template <typename Real>
using BitsOf = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;

template <typename Real>
LINECLUST_INLINE BitsOf<Real> bits_of(Real value) {
  BitsOf<Real> bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

enum class Fold { kSum, kMinimum };

/// The sum or the minimum of the lanes, by halving.
template <Fold How, typename T, int Bytes>
LINECLUST_INLINE T fold(const typename Lanes<T, Bytes>::Type& lanes) {
  if constexpr (Bytes == sizeof(T)) {
    return lanes[0];
  } else {
    typename Lanes<T, Bytes / 2>::Type low, high;
    std::memcpy(&low, &lanes, Bytes / 2);
    std::memcpy(&high, reinterpret_cast<const char*>(&lanes) + Bytes / 2, Bytes / 2);
    if constexpr (How == Fold::kSum) {
      low += high;
    } else {
      low = high < low ? high : low;
    }
    return fold<How, T, Bytes / 2>(low);
  }
}

}  // namespace lineclust
