// Keeps the compiler from fusing a product and a sum into one operation, as it would on arm64.
// That rounds once in place of twice, so ties would break otherwise there. CRAN allows no compiler
// flag for this, and so Makevars puts this header before every unit.
#pragma once

#if defined(__clang__)
#pragma clang fp contract(off)
#elif defined(__GNUC__) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif
