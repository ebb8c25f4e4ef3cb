// exp() and log() of whole arrays, which is most of the work in a step of EM.
//
// They are good to a few units in the last place, several times as fast as the C library's, and
// give the same bits with every instruction set.
#pragma once

#include "core/support/types.h"

namespace lineclust {

/// Exponents below this give 0. Products of smaller results would be subnormal, which is slow.
constexpr double kLeastExponent = -200;

/// For values up to 700.
void exp_in_place(Vector& values);

/// For positive, finite values.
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
