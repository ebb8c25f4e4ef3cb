// Regressions that share the coefficients of some terms, and have their own for the others.
#pragma once

#include "core/model/mixture.h"

namespace lineclust {

/// What is left of one line's scatter once its own terms are regressed out. The sum of these over
/// the lines gives the shared coefficients (Frisch and Waugh).
Matrix beyond_own_terms(Matrix scatter, double precision, const Frame& frame);

/// The scatter whose regression has the shared coefficients of the constraint, and the line's best
/// for the other terms.
Matrix with_shared_terms(const Matrix& scatter, double precision, const Constraint& constraint,
                         const Frame& frame);

}  // namespace lineclust
