// Eigen, as every file of the package must first see it.
#pragma once

// Eigen passes the processor's vector types to templates. GCC declares them with an attribute,
// may_alias, that a template argument cannot carry, and says so at each of many thousand uses.
// Inside its own namespace Eigen finds the same types without the attribute, which it does not
// need: it reaches memory through intrinsics, whose parameters keep theirs. No warning is disabled.
#if defined(__GNUC__) && !defined(__clang__) && defined(__SSE2__)
namespace Eigen {
typedef float __m128 __attribute__((vector_size(16)));
typedef double __m128d __attribute__((vector_size(16)));
typedef long long __m128i __attribute__((vector_size(16)));
#ifdef __AVX__
typedef float __m256 __attribute__((vector_size(32)));
typedef double __m256d __attribute__((vector_size(32)));
typedef long long __m256i __attribute__((vector_size(32)));
#endif
}  // namespace Eigen
#endif

#include <Eigen/Core>
