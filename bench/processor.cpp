// Two loops that measure the processor itself, for machines that expose no cycle counter.
#include <Rcpp.h>

// A chain of dependent 64-bit multiplications, which take three cycles each on x86-64.
// [[Rcpp::export]]
double spin_cycles(double count) {
  unsigned long long value = 3;
  for (long long i = 0; i < static_cast<long long>(count); ++i) {
    value *= value;
    asm volatile("" : "+r"(value));
  }
  return 3 * count;
}

// Independent 512-bit multiply-adds and integer additions, half and half as in the kernel, with no
// memory traffic. Returns how many it did.
__attribute__((target("avx512f"))) static double spin_avx512(double count) {
  using Floats = float __attribute__((vector_size(64)));
  using Ints = unsigned __attribute__((vector_size(64)));
  constexpr int kChains = 12;
  Floats floats[kChains] = {};
  Ints ints[kChains] = {};
  for (long long i = 0; i < static_cast<long long>(count); ++i) {
#pragma GCC unroll 12
    for (int c = 0; c < kChains; ++c) {
      asm volatile("vfmadd231ps %0, %0, %0\n\tvpaddd %1, %1, %1" : "+v"(floats[c]), "+v"(ints[c]));
    }
  }
  return 2 * kChains * count;
}

// [[Rcpp::export]]
double spin_vectors(double count) { return spin_avx512(count); }
